"""An experiment's table, in Markdown and LaTeX."""

from pathlib import Path
from typing import Any

import pandas as pd

from rwb.experiments.paper.report.dataset_info import DatasetInfo
from rwb.experiments.paper.report.tables import write_tables
from rwb.io.guards.errors import parsed


def run(
    rows: Path, protocol: str, experiment: str, dataset: dict[str, Any], out: list[Path]
) -> None:
    stem = out[0].with_suffix("")
    write_tables(parsed(rows, pd.read_csv), experiment, protocol, DatasetInfo(**dataset), stem)
