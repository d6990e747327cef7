"""Gather an experiment's rows in one CSV file, and their barycenters in another file."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from rwb.pipeline.script import run_script

from rwb.experiments.paper.columns import COLUMNS
from rwb.experiments.paper.results import name_of, scored_rows
from rwb.experiments.rows import write_rows
from rwb.io import store
from rwb.io.atomic import write_text
from rwb.measures import Measure, Measures


def main(
    solved: list[Path],
    distances: Path | None,
    measures: Path,
    dataset: str,
    experiment: str,
    configured: str,
    rows: Path,
    record: Path,
    barycenters: Path,
) -> None:
    # Two settings that were cut to fit a small dataset can be the same.
    by_name: dict[str, dict[str, Any]] = {}
    for row in scored_rows(solved, dataset, experiment, distances):
        by_name.setdefault(name_of(row, experiment), row)
    write_rows(by_name.values(), COLUMNS[experiment], rows)
    edges = sorted(
        {(row["method"], key) for row in by_name.values() for key in row.get("edges", [])}
    )
    write_text(record, json.dumps({"configured": configured, "edges": edges}))
    found = {
        name: Measure(**row["barycenter"]) for name, row in by_name.items() if row["barycenter"]
    }
    inputs = store.read(measures)
    stored = replace(inputs, measures=Measures(found.values()), names=list(found), totals=None)
    store.save(stored, barycenters)


run_script(main)
