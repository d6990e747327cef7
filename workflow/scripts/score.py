"""Gather an experiment's rows in one CSV file, and their barycenters in another file."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from rwb.pipeline.script import run_script

from rwb.experiments.paper.columns import COLUMNS
from rwb.experiments.paper.results import name_of, scored_rows
from rwb.experiments.rows import write_rows
from rwb.io import store
from rwb.measures import Measure, Measures


def main(
    solved: list[Path],
    distances: Path | None,
    measures: Path,
    dataset: str,
    experiment: str,
    rows: Path,
    barycenters: Path,
) -> None:
    # Two settings that were cut to fit a small dataset can be the same.
    by_name: dict[str, dict[str, Any]] = {}
    for row in scored_rows(solved, dataset, experiment, distances):
        by_name.setdefault(name_of(row, experiment), row)
    write_rows(by_name.values(), COLUMNS[experiment], rows)
    found = {
        name: Measure(**row["barycenter"]) for name, row in by_name.items() if row["barycenter"]
    }
    stored = replace(store.read(measures), measures=Measures(found.values()), names=list(found))
    store.save(stored, barycenters)


run_script(main)
