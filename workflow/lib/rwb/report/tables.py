"""A table as plain cells, ready to be written in Markdown, LaTeX or HTML."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from rwb.plot.numbers import scientific

FAILED = "#"
PARTLY_FAILED = "‡"


@dataclass(frozen=True)
class Cell:
    text: str
    spread: str = ""
    bold: bool = False
    marks: str = ""


Row = list[Cell]


@dataclass(frozen=True)
class ReportTable:
    """Blocks of rows, with a rule between blocks.

    The first `labels` columns name a row and the others hold values. `groups`, if there are any,
    head equal shares of the value columns. A LaTeX document refers to the table as `tab:<key>`.
    """

    caption: str
    header: Sequence[str]
    labels: int
    blocks: Sequence[Sequence[Row]]
    groups: Sequence[str] = ()
    notes: Sequence[str] = ()
    key: str = ""

    @property
    def group_width(self) -> int:
        return (len(self.header) - self.labels) // len(self.groups)


def format_number(value: float, like: float | None = None) -> str:
    """Format a value with two decimals as the paper does, unless that hides digits or runs long.

    A standard deviation is written to the precision of its mean, given as `like`.
    """
    if math.isnan(value):
        return FAILED
    size = abs(like or value)
    if size == 0 or 0.1 <= size < 1e6:
        return f"{value:.2f}"
    if 1e-3 <= size < 0.1:
        return f"{value:.{1 - math.floor(math.log10(size))}f}"
    return scientific(value, 2 if like is None else 1) if value else "0"
