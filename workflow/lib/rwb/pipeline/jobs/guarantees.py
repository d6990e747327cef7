"""The rows of the experiment `guarantees`: one file for the coreset, and one for the anchor."""

import logging
from pathlib import Path
from typing import Any

import pandas as pd

from rwb.experiments.guarantees.anchor_ratio import anchor_ratios
from rwb.experiments.guarantees.coreset_error import coreset_errors
from rwb.experiments.guarantees.noisy_sets import noisy_sets
from rwb.experiments.seeds import Seeds
from rwb.io import store
from rwb.io.atomic import write_text

CONSOLE_LEVEL = logging.ERROR  # a weak bound warns; the log and the figure tell of it


def run(measures: Path, grid: dict[str, Any], seed: list[Any], coreset: Path, anchor: Path) -> None:
    seeds, zeta = Seeds(*seed, "guarantees"), grid["zeta"]
    errors, ratios = [], []
    for columns, noisy in noisy_sets(store.read(measures).measures, grid, seeds):
        errors += [columns | row for row in coreset_errors(noisy, zeta, grid["eps"], seeds)]
        ratios += [columns | row for row in anchor_ratios(noisy, zeta, seeds)]
    for path, rows in ((coreset, errors), (anchor, ratios)):
        write_text(path, pd.DataFrame(rows).to_csv(index=False, lineterminator="\n"))
