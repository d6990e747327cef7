"""The rows of an experiment's cells, as one CSV file."""

import json
from pathlib import Path

import pandas as pd

from rwb.experiments.columns import COLUMNS
from rwb.files import write_text


def run(inputs: list[Path], outputs: list[Path], experiment: str) -> None:
    write_text(outputs[0], read_cells(inputs, experiment).to_csv(index=False, lineterminator="\n"))


def read_cells(paths: list[Path], experiment: str) -> pd.DataFrame:
    columns = list(COLUMNS[experiment])
    rows = [row for path in paths for row in json.loads(path.read_bytes())]
    # Two cells that were cut to fit a small dataset can be the same cell.
    return pd.DataFrame(rows, columns=columns).drop_duplicates(columns[: columns.index("seconds")])
