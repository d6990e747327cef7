"""Telling a table's header from the titles above it, the units below it, and the data."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from rwb.errors import InputError
from rwb.io.readers.tables.cells import Cells, is_missing, is_number, is_numeric
from rwb.io.readers.tables.names import is_prose, is_telling, spelled
from rwb.measures import Ints
from rwb.spelling import option

_BRACKETS = ("(", "[")
_INDEX_NAME = re.compile(r"unnamed: \d+(\.\d+)?")


class Layout(NamedTuple):
    names: list[str] | None  # as written, and empty where the header has none
    sample: Cells  # the first rows of data
    header_line: int = 0
    skipped: tuple[str, ...] = ()  # descriptions of the lines that are left out
    below_header: Sequence[list[str]] = ()  # the rows of units or further names
    aliases: Sequence[Sequence[str]] = ()  # further names that select each column
    known: dict[int, str] | None = None  # the columns to leave out, if the format tells them


def find_layout(head: Cells, separator: str | None) -> Layout:
    rows = head.text.tolist()
    start = _first_data_row(rows)
    if start == len(rows):
        raise InputError(f"line {head.lines[0]}: there are no rows of numbers below this header")
    if separator is None:
        is_single = not head.text[start:, 1:].any()
        rows[:start] = [_with_words_joined(row, is_single) for row in rows[:start]]
    # pandas numbers the columns that have no names; the gap above its index gives it away.
    if not rows[start][0] and counts_up(_filled(rows[start]), 0) and head.text[start:, 0].any():
        header, first = start, start + 1
    elif all(map(_is_bad_data, rows[:start])):
        return _without_header(head, 0)
    elif all(_is_title(row, rows[start], separator) for row in rows[:start]):
        return _without_header(head, start)
    else:
        header = _header_row(rows, start, head.lines, separator)
        first = header + 1
        while first < start and _is_units(rows[first], rows[start], separator):
            first += 1
    sample = _sample(head, first)
    names = [unicodedata.normalize("NFC", name).strip("'\"").strip() for name in rows[header]]
    names = ["" if _INDEX_NAME.fullmatch(spelled(name)) else name for name in names]
    below = rows[header + 1 : first]
    if _lacks_corner(names, sample, separator):
        names, *below = (["", *row[:-1]] for row in (names, *below))
    skipped = in_words(head.lines[:header], "above the header")
    skipped += in_words(head.lines[header + 1 : first], "units or further names")
    return Layout(names, sample, head.lines[header], skipped, below)


def counts_up(cells: list[str], start: int) -> bool:
    return cells == [str(number) for number in range(start, start + len(cells))]


def _without_header(head: Cells, first: int) -> Layout:
    sample = _sample(head, first)
    _check_first_row_is_data(sample)
    return Layout(None, sample, skipped=in_words(head.lines[:first], "title"))


def _sample(head: Cells, first: int) -> Cells:
    further = range(first + 1, len(head.lines))
    return head.take([first, *(row for row in further if any(map(is_numeric, head.text[row])))])


def _first_data_row(rows: list[list[str]]) -> int:
    """Return the first row that resembles the end of the longest run of rows with numbers."""
    groups = groupby(range(len(rows)), lambda index: any(map(is_numeric, rows[index])))
    if not (runs := [list(run) for has_numbers, run in groups if has_numbers]):
        return len(rows)
    run = max(reversed(runs), key=len)
    last = [rows[index] for index in run[-9:]]
    held = np.array([list(map(is_numeric, row)) for row in last]).sum(axis=0)
    columns, widths = np.flatnonzero(2 * held > held.max()), {len(_filled(row)) for row in last}

    def is_data(index: int) -> bool:
        row = rows[index]
        numbers = sum(
            is_numeric(row[at]) and _has_unit(row[at]) <= _has_unit(last[-1][at]) for at in columns
        )
        fits = index >= run[0] or len(_filled(row)) in widths
        return (fits and 2 * numbers > len(columns)) or all(map(is_number, _filled(row)))

    return next(filter(is_data, range(len(rows))), 0)


def _with_words_joined(row: list[str], is_single: bool) -> list[str]:
    """Rejoin names that were split at spaces: `x (mm)`, or all words above a single column."""
    names: list[str] = []
    for cell in row:
        is_unit = cell.startswith(_BRACKETS) and not row[0].startswith(_BRACKETS)
        if names and (is_unit or (is_single and sum(map(is_telling, row)) < 2)):
            names[-1] = f"{names[-1]} {cell}".strip()
        else:
            names.append(cell)
    return names + [""] * (len(row) - len(names))


def _has_unit(cell: str) -> bool:
    """Return whether the cell ends in a unit. Above plain numbers, `488 nm` is a column name."""
    return not is_number(cell) and (cell[-1:].isalpha() or cell.endswith(("%", "°")))


def _is_bad_data(row: list[str]) -> bool:
    """Return whether the row is faulty data, rather than a row of names."""
    cells = _filled(row)
    has_number = any(map(is_number, cells)) and sum(map(is_telling, cells)) < 2
    return has_number or all(map(is_missing, cells))


def _is_title(row: list[str], data: list[str], separator: str | None) -> bool:
    """Return whether the row is prose, and not a space-separated or single-column header."""
    if separator is None:
        return is_prose(row)
    words = row[0].split()
    is_wider = len(_filled(data)) > 1 and is_numeric(data[0]) and not _may_be_one(data, separator)
    return is_wider and not any(row[1:]) and len(words) > 1 and not any(map(is_telling, words))


def _may_be_one(data: list[str], separator: str | None) -> bool:
    """Return whether a comma-separated row such as 1,5 could be one number with a decimal comma."""
    return separator == "," and is_number(",".join(_filled(data)))


def _header_row(rows: list[list[str]], start: int, lines: Ints, separator: str | None) -> int:
    data = np.array(rows[start:], object) != ""
    width, always = int(data.any(axis=0).sum()), int(data[-2:].all(axis=0).sum())
    above = {at: _filled(row) for at, row in enumerate(rows[:start]) if not _is_bad_data(row)}

    def fits(at: int) -> bool:
        if len(above[at]) > width:  # a named column may be empty
            return bool(separator) and (at == start - 1 or _repeats(rows[at + 1], rows[at]))
        over_index = rows[at].index(above[at][0]) - np.argmax(data.any(axis=0))
        return len(above[at]) >= always - max(1, int(over_index))

    def likeness(at: int) -> tuple[int, bool, bool, bool]:
        row = above[at]
        # Rows of further names may have more telling ones, and two are enough.
        telling = -1 if not separator and is_prose(row) else min(2, sum(map(is_telling, row)))
        is_near = all(below in above for below in range(at, start))
        return telling, len(row) >= width, is_near, len(set(row)) == len(row)

    if not (fitting := list(filter(fits, above))):
        raise InputError(
            f"line {lines[start - 1]}: this text does not name the {width} columns below it"
        )
    return max(fitting, key=likeness)


def _repeats(below: list[str], row: list[str]) -> bool:
    """Return whether the row `below` names the same columns again, with units or in other words."""
    pairs = [(name, other) for name, other in zip(row, below, strict=True) if other]
    is_alike = any(
        other.startswith(_BRACKETS) or other.lower() == at.lower() for at, other in pairs
    )
    return is_alike and all(name for name, _ in pairs)


def _is_units(row: list[str], data: list[str], separator: str | None) -> bool:
    over_numbers = [cell for cell, below in zip(row, data, strict=True) if is_numeric(below)]
    if not any(row[1:]) and _may_be_one(data, separator):
        return False
    return any(over_numbers) and not any(is_numeric(at) or is_missing(at) for at in over_numbers)


def _check_first_row_is_data(head: Cells) -> None:
    first, rest = head.text[0].tolist(), head.text[1:]
    numbers = [column for column, cell in enumerate(first) if is_number(cell)]
    if not rest.size or len(numbers) < 2:
        return
    is_whole = all(first[column].isdigit() for column in numbers)
    over_decimals = any(all("." in cell for cell in rest[:, column]) for column in numbers)
    if over_decimals and counts_up(_filled(first), start=0):
        cause = "pandas' column numbers"
    elif len(numbers) < len(_filled(first)) and (
        (is_whole and over_decimals) or any(is_telling(cell) for cell in first if len(cell) > 1)
    ):
        cause = "a header with numbers for names"
    else:
        return
    raise InputError(
        f"line {head.lines[0]}: this may be a point or {cause}; give the table a header such as "
        f"x,y, or if each row is an input and this line holds the bins, give {option('wide', True)}"
    )


def with_corner(cells: Cells, separator: str | None, has_bins: bool = False) -> Cells:
    """Give the first row an empty corner if it is a header that lacks one, and drop its repeats.

    If the table `has_bins`, its rows may be named by any numbers.
    """
    header, text = cells.text[0].tolist(), cells.text.copy()
    if is_numeric(header[0]) and all(header):
        return cells
    is_new = np.r_[True, (text[1:] != text[0]).any(axis=1)]
    rows = cells.take(is_new).take(slice(1, None))
    if rows.text.size and _lacks_corner(header, rows, separator, has_bins):
        text[0] = ["", *header[:-1]]
    return Cells(text, cells.lines, cells.columns).take(is_new)


def is_index(column: list[str]) -> bool:
    """Tell whether a column, with its name first, is the row counter of pandas or R."""
    is_unnamed = not column[0] or _INDEX_NAME.fullmatch(spelled(column[0]))
    return bool(is_unnamed) and (counts_up(column[1:], 0) or counts_up(column[1:], 1))


def _lacks_corner(
    names: list[str], sample: Cells, separator: str | None, has_bins: bool = False
) -> bool:
    """Detect a header that is one cell short because the rows have names, as R writes it."""
    count, first = len(_filled(names)), sample.text[:, 0].tolist()
    are_names = counts_up(first, start=1) or not any(map(is_number, first))
    return (
        count < len(names)
        and all(names[:count])
        and bool((sample.text[:, count] != "").all())
        and (are_names or (has_bins and count == len(names) - 1))
        and (count > 1 or separator != ",")
    )


def _filled(row: list[str]) -> list[str]:
    return [cell for cell in row if cell]


def in_words(lines: Ints | list[int], what: str) -> tuple[str, ...]:
    if len(lines) > 1:
        return (f"lines {lines[0]} to {lines[-1]} ({what})",)
    return tuple(f"line {line} ({what})" for line in lines)
