"""Writing an experiment's table."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from rwb.experiments.paper.report.dataset_info import DatasetInfo
from rwb.experiments.paper.report.latex import to_latex
from rwb.experiments.paper.report.layout import ReportTable, lay_out
from rwb.experiments.paper.report.markdown import to_markdown
from rwb.io.atomic import write_text


def write_tables(
    frame: pd.DataFrame,
    experiment: str,
    protocol: str,
    info: DatasetInfo,
    stem: Path,
    compared: Sequence[Mapping[str, Any]] = (),
) -> None:
    """Write `stem`.md and `stem`.tex for `fixed`, `free` or `instability`."""
    write_table(lay_out(frame, experiment, protocol, info, compared), stem)


def write_table(table: ReportTable, stem: Path) -> None:
    """Write any table as `stem`.md and `stem`.tex."""
    write_text(Path(f"{stem}.md"), to_markdown(table))
    write_text(Path(f"{stem}.tex"), to_latex(table))
