"""The two figures of the experiment `guarantees`, each beside its rows."""

from pathlib import Path
from typing import Any

import pandas as pd

from rwb.experiments.paper.report.dataset_info import DatasetInfo
from rwb.experiments.paper.report.guarantees import write_anchor_figure, write_error_figure
from rwb.io.guards.errors import parsed


def run(coreset: Path, anchor: Path, dataset: dict[str, Any], out: list[Path]) -> None:
    for rows, write in ((coreset, write_error_figure), (anchor, write_anchor_figure)):
        write(parsed(rows, pd.read_csv), DatasetInfo(**dataset), out[0].with_name(rows.stem))
