"""Lines of text as a rectangle of cells, whatever separates them."""

import csv
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from rwb.errors import InputError
from rwb.io.guards import limits
from rwb.measures import Ints

_NUMBER = re.compile(r"[-+−]?((\d+[.,]?\d*|[.,]\d+)(e[-+−]?\d+)?|nan|inf(inity)?)", re.IGNORECASE)
_DRESSED_NUMBER = re.compile(
    r"[-+−–－(<>≤≥~'$€£ ]*[.,]?\d[\d.,．'’\s]*([ed][-+]?\d+)?"
    r"([-)*%°$€£]|\s[^\W\d]{1,3}|[nµμcmk]?m)?",
    re.IGNORECASE,
)
_DATE = re.compile(r"\d+\.\d\d?\.\d+")
_UNSPLIT = re.compile(r"[-+.\d]+,[-+.\d]+,")
_MISSING = re.compile(r"n/?a|n\.a\.|nan|null|none|missing|\?|#[A-Z/0]+[!?]?", re.IGNORECASE)


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def is_numeric(cell: str) -> bool:
    """Return whether the cell is meant as a number, even if written like `(1,200)` or `12 mm`."""
    return is_number(cell) or bool(_DRESSED_NUMBER.fullmatch(cell) and not _DATE.fullmatch(cell))


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


@dataclass(frozen=True)
class Cells:
    """Trimmed text in a rectangle, with the place in the file of each row and column."""

    text: NDArray[Any]
    lines: Ints
    columns: Ints

    def take(self, rows: Any = slice(None), columns: Any = slice(None)) -> "Cells":
        return Cells(self.text[rows][:, columns], self.lines[rows], self.columns[columns])

    def above(self, other: "Cells") -> "Cells":
        """Join the rows of both, and fill up the narrower with empty cells."""
        columns = max(self.columns, other.columns, key=len)
        padded = [
            np.pad(each.text, ((0, 0), (0, len(columns) - len(each.columns))), constant_values="")
            for each in (self, other)
        ]
        return Cells(np.vstack(padded), np.r_[self.lines, other.lines], columns)

    def refuse(self, where: NDArray[np.bool_], cause: str) -> NoReturn:
        """Raise an error that locates the first cell for which `where` is true."""
        row, column = np.argwhere(where)[0]
        cell = self.text[row, column]
        shown = repr(cell[:40]) if cell else "an empty cell"
        raise InputError(f"line {self.lines[row]}, column {self.columns[column]}: {shown} {cause}")

    def where(self, test: Callable[[str], object]) -> NDArray[np.bool_]:
        return np.frompyfunc(test, 1, 1)(self.text).astype(bool)


def split(lines: dict[int, str], separator: str | None, width: int = 1) -> Cells:
    """Split numbered lines into at least `width` columns. The separator None means spaces."""
    most = max((cell_count(line, separator) for line in lines.values()), default=0)
    limits.check(most, limits.TABLE_COLUMNS, "columns")
    limits.check(max(most, width) * len(lines), limits.TABLE_CELLS, "cells")
    plain = [line if separator else line.replace("\t", " ").strip() for line in lines.values()]
    # An open quotation mark swallows the next line, so the last one needs one too.
    reader = csv.reader([*plain, ""], delimiter=separator or " ", skipinitialspace=True)
    rows = {}
    for count, number in enumerate(lines, start=1):
        try:
            row = [cell.strip() for cell in next(reader)]
        except csv.Error:
            raise InputError(f"line {number}: a cell or a quotation has no end") from None
        if reader.line_num > count:
            raise InputError(f"line {number}: a quotation mark is not closed on this line")
        if any(row):
            rows[number] = row
    width = max([width, *map(len, rows.values())])
    text = np.array([row + [""] * (width - len(row)) for row in rows.values()], dtype=object)
    return Cells(text.reshape(-1, width), np.array(list(rows), int), np.arange(1, width + 1))


def find_separator(lines: list[str]) -> str | None:
    """Return the separator that delimits numbers in most lines, or None for spaces."""
    plain = [re.sub(r'"([^"]*)"', _mask_quoted, line.strip()[:2000]) for line in lines]
    plain = [re.sub(r",[ \t]+", ",", line) for line in plain]  # a tab after a comma only pads

    def lines_with_numbers(mark: str | None) -> int:
        rows = ([cell.strip() for cell in line.split(mark)] for line in plain)
        split = (row for row in rows if len(row) > 1 and not _is_unsplit(row[0]))
        return sum(any(map(is_numeric, row)) for row in split)

    if all(re.fullmatch(r"[-−]?\d+(,\d+)?( +[-−]?\d+(,\d+)?)+", line) for line in plain[-2:]):
        return None  # decimal commas between spaces
    scores = {mark: lines_with_numbers(mark) for mark in (";", "\t", ",", "|", None)}
    # Titles have spaces too, so a mark on each of the last lines needs no majority.
    for mark in ";\t,|":
        if 2 * scores[mark] > max(scores.values()) or (
            scores[mark] and all(mark in line for line in plain[-2:])
        ):
            return mark
    if scores[None]:
        return None
    return next((mark for mark in ";\t," if mark in "".join(plain[-2:])), None)


def _is_unsplit(cell: str) -> bool:
    return bool(_UNSPLIT.match(cell)) and not is_numeric(cell)


def _mask_quoted(quoted: re.Match[str]) -> str:
    return "0" if is_numeric(quoted[1]) else "text"


def cell_count(line: str, separator: str | None) -> int:
    """Return an upper bound on the number of cells: quoted separators are counted too."""
    return line.count(separator) + 1 if separator else len(line.split())
