"""The two figures of the experiment `guarantees`, each beside its rows."""

from pathlib import Path
from typing import Any

from rwb.pipeline.script import run_script

import pandas as pd

from rwb.experiments.guarantees.figures import write_anchor_figure, write_error_figure
from rwb.io.guards.errors import parsed
from rwb.report.dataset_info import DatasetInfo


def main(coreset: Path, anchor: Path, about: dict[str, Any], out: list[Path]) -> None:
    for rows, write in ((coreset, write_error_figure), (anchor, write_anchor_figure)):
        write(parsed(rows, pd.read_csv), DatasetInfo(**about), out[0].with_name(rows.stem))


run_script(main)
