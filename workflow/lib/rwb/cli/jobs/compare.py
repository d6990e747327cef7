"""Our numbers beside the printed ones."""

from pathlib import Path

import pandas as pd

from rwb.files import write_text
from rwb.report.comparison import compare


def run(inputs: list[Path], outputs: list[Path], paper: str) -> None:
    printed, *ours = inputs
    frames = {path.stem: pd.read_csv(path) for path in ours}
    compared = compare(frames, pd.read_csv(printed), paper)
    write_text(outputs[0], compared.to_csv(index=False, lineterminator="\n"))
