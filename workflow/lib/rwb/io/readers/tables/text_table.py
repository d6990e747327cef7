"""A whole table as cells of text, for tables that hold something other than points.

The compression, encoding, separator, quotes, comments and notation are those of a table of points.
"""

import re
from pathlib import Path
from typing import NamedTuple

from rwb.errors import InputError
from rwb.io.formats import WORKBOOKS
from rwb.io.guards import raw
from rwb.io.guards.errors import naming
from rwb.io.guards.notices import notice
from rwb.io.readers.tables.cells import Cells, is_missing, is_numeric, split
from rwb.io.readers.tables.header import counts_up, in_words, with_corner
from rwb.io.readers.tables.names import spelled
from rwb.io.readers.tables.notation import Notation
from rwb.io.readers.tables.rows import TOTAL
from rwb.io.readers.tables.text import COMMENT, Text, numbered
from rwb.measures import Floats

_MARKED_LABEL = re.compile(r"\s*#[^\s#]*[,;\t|]")  # a row that starts with a label such as #12


class TextTable(NamedTuple):
    cells: Cells
    separator: str | None  # None means spaces
    names: tuple[str, ...] = ()  # the header, if it was taken off the cells

    def without_margins(self, place: object) -> Cells:
        """Return a matrix without its titles and totals, and with a whole header if it has one."""
        counts = (self.cells.text != "").sum(axis=1)
        first = int((counts > 1).argmax())
        if first and counts[first] == 2 < counts[-1]:  # the line above is the tip of a triangle
            first -= 1
        if first:
            notice(place, f"left out: {in_words(self.cells.lines[:first], 'title')[0]}")
        cells = self.cells.take(slice(first, None))
        in_rows = cells.take(columns=[0]).where(TOTAL.fullmatch)[:, 0]
        in_columns = cells.take([0]).where(TOTAL.fullmatch)[0]
        if in_rows.any() or in_columns.any():
            notice(place, "its totals are left out")
        cells = cells.take(~in_rows, ~in_columns)
        return with_corner(cells, self.separator, has_bins=True) if cells.text.size else cells

    def numbers(self, column: int) -> Floats | None:
        """Return a column's numbers, or None if it holds text. A gap among numbers is an error."""
        cells = self.cells.take(columns=[column])
        filled = [cell for cell in cells.text.flat if cell and not is_missing(cell)]
        if not filled or not all(map(is_numeric, filled)):
            return None
        return Notation(self.separator).numbers(cells)[:, 0]


def read_with_header(path: Path, name: str) -> TextTable:
    """Read the rows below the first row that has `name` in a cell, in any case."""
    with naming(path):
        content = only_table(path)
        cells, separator, _ = parse_cells(content, path, _separator_beside(name, content))
        is_header = cells.where(lambda cell: spelled(cell) == spelled(name)).any(axis=1)
        if not is_header.any():
            raise InputError(f"it needs a header with a column named {name!r}")
        header = int(is_header.argmax())
        if header + 1 == len(cells.lines):
            raise InputError(f"line {cells.lines[header]}: there are no rows below this header")
        cells = cells.take(slice(header, None))
        if counts_up(cells.text[1:, 0].tolist(), 1):  # These may be the names that R gives to rows.
            cells = with_corner(cells, separator)
        cells = cells.take(columns=(cells.text != "").any(axis=0))
        return TextTable(cells.take(slice(1, None)), separator, tuple(cells.text[0]))


def only_table(path: Path) -> str:
    """Return the text of a table, or of a workbook's first sheet that is not empty."""
    raw.check_is_data(path)
    if not is_workbook(path):
        return raw.decode(raw.read_table_bytes(path))
    from rwb.io.readers.tables.workbook import visible_sheets

    sheets = {name: text for name, (text, _) in visible_sheets(path).items() if text.strip()}
    if len(sheets) > 1:
        notice(path, f"only the first of its {len(sheets)} sheets, {next(iter(sheets))!r}, is read")
    return next(iter(sheets.values()), "")


def is_workbook(path: Path) -> bool:
    """Tell a workbook from the text that instruments save under a workbook's name."""
    return path.suffix.lower() in WORKBOOKS and raw.first_bytes(path, 2) == b"PK"


def parse_cells(content: str, place: object, separator: str | None = None) -> TextTable:
    """Split all rows but comments, at the separator if that is known already."""
    text = Text(content, "", [], None, separator)
    if text.skipped:
        notice(place, f"left out: {', '.join(text.skipped)}")
    top = text.head.take([0])  # which may be a header that stood in a comment
    lines = numbered(text.content, 1)
    rest = {at: line for at, line in lines.items() if at > top.lines[0] and not _is_comment(line)}
    cells = top.above(split(rest, text.separator))
    return TextTable(cells.take(columns=(cells.text != "").any(axis=0)), text.separator)


def _is_comment(line: str) -> bool:
    return bool(COMMENT.match(line)) and not _MARKED_LABEL.match(line)


def _separator_beside(name: str, content: str) -> str | None:
    cell = rf'[ "]*{re.escape(name)}[ "]*'
    found = re.search(rf"(?im)^(?!#){cell}([,;\t|])|([,;\t|]){cell}(?:\2|$)", content)
    return found[1] or found[2] if found else None
