"""The sheets of an Excel workbook, each as the text of a table."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import IO, Any, NamedTuple

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange

from rwb.errors import InputError
from rwb.io.guards import limits
from rwb.io.guards.notices import log, notice
from rwb.io.readers.tables.cells import is_numeric
from rwb.spelling import option

_BREAKS = str.maketrans("\t\n\r", "   ")
_VIEW_TAG = re.compile(rb"<(?:\w+:)?(row|col|mergeCell)\b([^<>]*)")
_ATTRIBUTE = re.compile(rb"""\s(r|hidden|min|max|ref)=["']([^"']*)""")
_SHEET_COLUMNS = 2**14
_SLOW_BYTES = 30_000_000  # warn above this size of XML, which parses at a few MB a second


def sheets(path: Path, are_columns_asked: bool) -> dict[str, str]:
    """Return the text of each sheet that has rows of numbers, by the sheet's name."""
    found = visible_sheets(path, are_columns_asked)
    if not (most := max((rows for _, rows in found.values()), default=0)):
        raise InputError(
            "no sheet has rows of numbers; if it has formulas, open and save it once, "
            "so that their values are stored"
        )
    kept = {name: text for name, (text, rows) in found.items() if rows >= min(most, 2)}
    for name, (text, _) in found.items():
        if name not in kept and text.strip():
            notice(path, f"left out the sheet {name!r}, which has no rows of numbers")
    if len(kept) > 1:
        notice(path, f"each of its {len(kept)} sheets with numbers is read as an input")
    return kept


def visible_sheets(path: Path, are_columns_asked: bool = True) -> dict[str, tuple[str, int]]:
    """Return each sheet's text and its count of rows with numbers. Formulas give saved values."""
    _check_size(path)
    with warnings.catch_warnings(action="ignore"), path.open("rb") as file:
        reader = ExcelReader(file, read_only=True, data_only=True, keep_links=False)
        reader.read()
        members = {sheet.name: link.target for sheet, link in reader.parser.find_sheets()}
        size, found = _TextSize(), {}
        for sheet in reader.wb.worksheets:
            if sheet.sheet_state != "visible":
                notice(path, f"left out the hidden sheet {sheet.title!r}")
                continue
            sheet.reset_dimensions()  # some programs state them wrongly
            with reader.archive.open(members[sheet.title]) as stream:
                view = _view(stream)
            text, rows, columns = _text(sheet.values, view.merged, size)
            found[sheet.title] = text, len(rows)
            place = f"{path}, sheet {sheet.title!r}"
            if hidden := len(rows & view.hidden_rows):
                notice(
                    place,
                    f"hidden rows are read too, {hidden:,} of them; "
                    "to leave them out, copy the visible rows to a new file",
                )
            letters = [get_column_letter(at) for at in sorted(columns & view.hidden_columns)]
            if letters and not are_columns_asked:
                notice(
                    place,
                    f"hidden columns are read too: {', '.join(letters[:12])}; "
                    f"choose others with {option('columns')}",
                )
    return found


class _View(NamedTuple):
    """How a sheet is shown. Rows and columns count from 1."""

    hidden_rows: set[int]
    hidden_columns: set[int]
    merged: dict[int, list[tuple[int, int]]]  # by the top row: the column, and the bottom row


def _view(stream: IO[bytes]) -> _View:
    """Scan a sheet's XML for hidden and merged cells. openpyxl would need to load it whole."""
    view, row, rest = _View(set(), set(), {}), 0, b""
    while piece := stream.read(250_000):
        whole, _, rest = (rest[-1000:] + piece).rpartition(b">")
        for tag, attributes in _VIEW_TAG.findall(whole):
            said = {key.decode(): value.decode() for key, value in _ATTRIBUTE.findall(attributes)}
            is_hidden = said.get("hidden") in ("1", "true")
            if tag == b"row":
                row = int(float(said.get("r", row + 1)))
                if is_hidden:
                    view.hidden_rows.add(row)
            elif tag == b"col" and is_hidden:
                first = max(int(said["min"]), max(view.hidden_columns, default=0) + 1)
                view.hidden_columns.update(range(first, min(int(said["max"]), _SHEET_COLUMNS) + 1))
            elif tag == b"mergeCell":
                span = CellRange(said["ref"])
                view.merged.setdefault(span.min_row, []).append((span.min_col, span.max_row))
    return view


class _TextSize:
    """The text's size so far, checked against the limits, as a tiny workbook can expand a lot."""

    def __init__(self) -> None:
        self.lines = self.cells = self.bytes = 0

    def take(self, cells: list[str]) -> None:
        self.lines += 1
        self.cells += len(cells)
        self.bytes += sum(map(len, cells))
        limits.check(self.lines, limits.TABLE_LINES, "lines")
        limits.check(self.cells, limits.TABLE_CELLS, "cells")
        limits.check(self.bytes, limits.TEXT_BYTES, "unpacked bytes")


def _text(
    rows: Iterable[tuple[Any, ...]], merged: dict[int, list[tuple[int, int]]], size: _TextSize
) -> tuple[str, set[int], set[int]]:
    """Return the sheet as text, the rows with numbers, and the columns filled in those rows."""
    text, with_numbers, columns = io.StringIO(), set[int](), set[int]()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    above: dict[int, tuple[str, int]] = {}  # by column: a merged cell, and its bottom row
    for number, row in enumerate(rows, start=1):
        limits.check(number, limits.SHEET_ROWS, "rows")
        # No number is so long, and a name or a label is told from others by less.
        cells = ["" if value is None else str(value)[:200].translate(_BREAKS) for value in row]
        if any(cells):
            above |= {
                at: (cells[at - 1], end) for at, end in merged.get(number, ()) if cells[at - 1 :]
            }
            above = {at: its for at, its in above.items() if its[1] >= number}
            cells += [""] * (max(above, default=0) - len(cells))
            for at, (cell, _) in above.items():  # it holds for each row that it spans
                cells[at - 1] = cell
        size.take(cells)
        if not any(cells):
            text.write("\n")
            continue
        writer.writerow([*cells, ""])  # the last tab marks a row of one cell as tab-separated too
        if any(map(is_numeric, cells)):
            with_numbers.add(number)
            columns.update(at for at, cell in enumerate(cells, start=1) if cell)
    return text.getvalue(), with_numbers, columns


def _check_size(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
        if not any(member.filename.startswith("xl/") for member in members):
            raise InputError("this is an archive, but not an Excel workbook; unpack it")
        size = sum(member.file_size for member in members)
        limits.check(size, limits.TEXT_BYTES, "unpacked bytes")
        for member in members:
            if not member.filename.endswith("calcChain.xml"):  # which is never parsed
                with archive.open(member) as stream:
                    _check_elements(stream, "worksheets/" in member.filename)
    if size > _SLOW_BYTES:
        # Not a notice, which would be held until the reading is over.
        log.warning("%s: a workbook of this size takes a while to read; CSV is much faster", path)


def _check_elements(stream: IO[bytes], is_sheet: bool) -> None:
    """Limit the XML that openpyxl holds at once: one row of a sheet, or any other part whole."""
    held = rows = cells = 0
    while piece := stream.read(250_000):
        if is_sheet and b"row>" in piece:
            held = 0
        held += piece.count(b"<") - piece.count(b"</")
        limits.check(held, limits.WORKBOOK_ELEMENTS, "XML elements")
        rows, cells = rows + piece.count(b"</row>"), cells + piece.count(b"</c>")
        limits.check(rows, limits.SHEET_ROWS, "rows")
        limits.check(cells, limits.TABLE_CELLS, "cells")
