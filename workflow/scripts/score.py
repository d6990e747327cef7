"""Gather an experiment's rows in one CSV file, and their barycenters in another file."""

from dataclasses import replace
from pathlib import Path

from rwb.pipeline.script import run_script

from rwb.experiments.paper.columns import COLUMNS, inputs_path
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
    scored = scored_rows(solved, experiment, distances)
    for row in scored:
        row["inputs"] = inputs_path(dataset, experiment, row["setting"], row["trial"])
    write_rows(scored, [*COLUMNS[experiment], "inputs"], rows)
    succeeded = [row for row in scored if row["barycenter"]]
    found = Measures([Measure(**row["barycenter"]) for row in succeeded])
    names = [name_of(row, experiment) for row in succeeded]
    store.save(replace(store.read(measures), measures=found, names=names), barycenters)


run_script(main)
