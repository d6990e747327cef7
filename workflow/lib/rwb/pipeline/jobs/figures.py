"""The coreset figures of one dataset and protocol: one for each setting of shifts."""

from pathlib import Path
from typing import Any

import pandas as pd

from rwb.experiments.paper.report.dataset_info import DatasetInfo
from rwb.experiments.paper.report.figure_names import coreset_figure
from rwb.experiments.paper.report.figures import write_coreset_figure
from rwb.io.guards.errors import parsed, read_json


def run(
    rows: Path, solved: list[Path], protocol: str, dataset: dict[str, Any], out: list[Path]
) -> None:
    frame = parsed(rows, pd.read_csv, float_precision="round_trip")
    # A setting's name may be in radii and shares; its rows say what those came to.
    shifts = {
        row["setting"]: (row["shift_std"], row["shifted"])
        for path in solved
        for row in read_json(path)
    }
    for setting, (std, count) in shifts.items():
        own = frame[(frame["shift_std"] == std) & (frame["shifted"] == count)]
        stem = out[0].with_name(coreset_figure(setting))
        write_coreset_figure(own, protocol, DatasetInfo(**dataset), stem)
