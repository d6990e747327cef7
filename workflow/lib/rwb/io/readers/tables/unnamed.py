"""Guessing the roles of columns from their values, for tables whose names do not tell."""

import numpy as np

from rwb.errors import InputError
from rwb.io.readers.tables.header import counts_up
from rwb.measures import Floats
from rwb.spelling import option

_CLOUDS = (".xyz", ".pts", ".asc")
_ENOUGH_ROWS = 8  # the fewest rows to judge by; fewer may count up or be integers by chance
_ENOUGH_BINS = 4
_MIN_IN_ORDER = 0.75  # the least share of rows in bin order; each input restarts at its first bin


def look_alikes(columns: dict[int, list[str]], suffix: str) -> dict[int, str]:
    """Return the kind of each column that follows the x, y and z of a point cloud."""
    further = list(columns)[3:]
    if not further:
        return {}
    values = rough_values(columns)
    if suffix not in _CLOUDS:
        kind = "" if len(further) > 9 or _is_whole(values[:, :3]) else _attributes(values)
        return dict.fromkeys(further, kind) if kind else {}
    count = 0 if _attributes(values[:, :6]) else _leading_labels(columns)
    if count := count or int(_is_counter(next(iter(columns.values())))):
        numbers = [at + 1 for at in columns]
        raise InputError(
            f"column {numbers[0]} has whole numbers, which may label the points; choose the "
            f"coordinates, as in {option('columns', numbers[count : count + 3])}"
        )
    return dict.fromkeys(further, f"after x, y and z in a {suffix} file")


def _attributes(values: Floats) -> str:
    """Return "with colours" or "with normals" if three columns after the third look so, or ""."""
    for start in range(3, values.shape[1] - 2) if len(values) >= 3 else ():
        triple = values[:, start : start + 3]
        if _is_whole(triple) and triple.min() >= 0 and 31 < triple.max() <= 255:
            return "with colours"
        if np.allclose(np.linalg.norm(triple, axis=1), 1, atol=0.01):
            return "with normals"
    return ""


def _leading_labels(columns: dict[int, list[str]]) -> int:
    """Count the leading integer columns, such as ids or atomic numbers, before three others."""
    as_written = [all(map(str.isdigit, column)) for column in columns.values()]
    by_value = [_is_whole(values) and values.min() >= 0 for values in rough_values(columns).T]
    for are_whole in (as_written, by_value):
        if 0 < (count := [*are_whole, False].index(False)) <= len(columns) - 3:
            return count
    return 0


def doubt(columns: dict[int, list[str]], titles: dict[int, str], is_unnamed: bool) -> str:
    """Return a warning about suspicious coordinates, or "".

    Raise an error if a row counter precedes two or more columns that are not all integers.
    """
    first, last = min(columns), max(columns)
    if len(columns) < 2 or len(columns[first]) < _ENOUGH_ROWS:
        return ""
    values = rough_values(columns)
    if _is_counter(columns[first]):
        if len(columns) > 2 and not _is_whole(values):
            raise InputError(
                f"column {titles[first]} counts the rows, so it may not be a coordinate; "
                f"choose the coordinates with {option('columns')}"
            )
        return f"column {titles[first]} counts the rows, so it may not be a coordinate"
    if is_unnamed and len(columns) > 3 and _leading_labels(columns):
        return f"column {titles[first]} has whole numbers, and may label the points"
    is_count = _is_whole(values[:, -1]) and values[:, -1].min() >= 0 and np.ptp(values[:, -1]) > 0
    if is_unnamed and is_count and not _is_whole(values[:, :-1]):
        return (
            f"column {titles[last]} has whole numbers; if they are counts, "
            f"give {option('weight_column', last + 1)}"
        )
    return ""


def are_edges(starts: list[str], ends: list[str], must_touch: bool) -> bool:
    """Tell whether two columns bound intervals that follow each other, as a histogram's bins do."""
    low, high = np.sort(values := rough_values({0: starts, 1: ends}), axis=1).T
    if len(low) < _ENOUGH_BINS or abs(np.sign(np.diff(values, axis=1)).mean()) < _MIN_IN_ORDER:
        return False
    follows = np.equal if must_touch else np.greater_equal
    rising, falling = follows(low[1:], high[:-1]), follows(low[:-1], high[1:])
    return bool(max(rising.mean(), falling.mean()) >= _MIN_IN_ORDER)


def by_names(asked: list[str], columns: dict[int, list[str]], suffix: str) -> list[int] | None:
    """Return the columns that the names must mean in a table without a header, or else None."""
    if set(asked) <= set("xyz"[: len(columns)]) and (suffix in _CLOUDS or len(columns) <= 3):
        look_alikes(columns, suffix)  # which refuses a cloud that may not start with x
        return [list(columns)["xyz".index(name)] for name in asked]
    return list(columns) if len(asked) == len(columns) else None


def _is_counter(column: list[str]) -> bool:
    return len(column) >= _ENOUGH_ROWS and (counts_up(column, 0) or counts_up(column, 1))


def rough_values(columns: dict[int, list[str]]) -> Floats:
    """Parse the columns leniently: a cell that is not a plain number becomes NaN."""
    return np.array([[_value(cell) for cell in column] for column in columns.values()]).T


def _value(cell: str) -> float:
    try:
        value = float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        return np.nan
    return value if abs(value) < 1e100 else np.nan


def _is_whole(values: Floats) -> bool:
    return bool((values == np.round(values)).all())
