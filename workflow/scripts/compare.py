"""Write a table that compares our numbers with those that the paper prints."""

from pathlib import Path
from typing import Any

from rwb.pipeline.script import run_script

import pandas as pd

from rwb.experiments.paper.report.comparison import compare
from rwb.experiments.rows import read_rows
from rwb.io.atomic import write_text
from rwb.report.dataset_info import DatasetInfo


def main(printed: Path, ours: list[Path], about: dict[str, Any], out: Path) -> None:
    frames = {path.stem: read_rows(path) for path in ours}
    compared = compare(frames, pd.read_csv(printed), about["paper"], DatasetInfo(**about).caveat)
    write_text(out, compared.to_csv(index=False, lineterminator="\n"))


run_script(main)
