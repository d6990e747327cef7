"""The rows of the experiment `guarantees`: one file for the coreset, and one for the anchor."""

import logging
from pathlib import Path
from typing import Any

from rwb.pipeline.script import run_script

from rwb.experiments.guarantees.anchor_ratio import anchor_ratios
from rwb.experiments.guarantees.coreset_error import coreset_errors
from rwb.experiments.guarantees.noisy_sets import noisy_sets
from rwb.experiments.rows import write_rows
from rwb.experiments.seeds import Seeds
from rwb.io import store


def main(
    measures: Path, grid: dict[str, Any], seed: list[Any], coreset: Path, anchor: Path
) -> None:
    seeds, zeta = Seeds(*seed, "guarantees"), grid["zeta"]
    errors, ratios = [], []
    for columns, noisy in noisy_sets(store.read(measures).measures, grid, seeds):
        errors += [columns | row for row in coreset_errors(noisy, zeta, grid["eps"], seeds)]
        ratios += [columns | row for row in anchor_ratios(noisy, zeta, seeds)]
    for path, rows in ((coreset, errors), (anchor, ratios)):
        write_rows(rows, list(rows[0]), path)


# Keep warnings about a weak bound off the console. The log and the figure show them.
run_script(main, console_level=logging.ERROR)
