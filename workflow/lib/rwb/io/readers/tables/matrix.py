"""A matrix of costs, from NumPy's files or from a table with or without labels."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from rwb.arrays import Floats
from rwb.errors import InputError
from rwb.io.guards import foreign
from rwb.io.guards.arrays import read_arrays
from rwb.io.guards.errors import naming
from rwb.io.guards.notices import notice
from rwb.io.readers.tables.bins import Bins
from rwb.io.readers.tables.cells import Cells, is_missing, is_numeric
from rwb.io.readers.tables.header import counts_up
from rwb.io.readers.tables.notation import Notation
from rwb.io.readers.tables.text_table import only_table, parse_cells


class CostMatrix:
    """A matrix of costs with optional labels. NumPy converts it to the array of costs.

    If rows and columns have the same labels, they share one `Bins`, and so one order.
    """

    def __init__(self, values: Floats, rows: Bins | None, columns: Bins | None) -> None:
        self.values, self.shape, self.rows, self.columns = values, values.shape, rows, columns

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.array(self.values, dtype, copy=copy)


class _Labelled(NamedTuple):
    values: Floats
    rows: list[str]
    columns: list[str]


def read_matrix(path: Path) -> CostMatrix:
    with naming(path), foreign.explaining(path):
        is_array = path.suffix.lower() in (".npy", ".npz")
        matrix = _matched(_from_arrays(path) if is_array else _from_table(path), path)
    values = matrix.values
    is_square = values.dtype.kind in "iuf" and len(values) == len(values.T)
    if is_square and np.tril(values, -1).any() != np.triu(values, 1).any():
        notice(
            path,
            "one triangle of the matrix is all 0, so moving that way is free; if the costs are "
            "symmetric, fill in that triangle or leave its cells empty",
        )
    return matrix


def _from_arrays(path: Path) -> _Labelled:
    """Read a matrix from a NumPy file, with the labels in `names` that `rwb pairwise` writes."""
    arrays = read_arrays(path)
    matrices = [array for array in arrays.values() if array.ndim == 2]
    if len(matrices) != 1:
        raise InputError(f"it must hold one matrix, not {len(matrices)}")
    has_names = "names" in arrays and arrays["names"].shape == matrices[0].shape[:1]
    return _Labelled(matrices[0], arrays["names"].astype(str).tolist() if has_names else [], [])


def _from_table(path: Path) -> _Labelled:
    table = parse_cells(only_table(path), path)
    cells = table.without_margins(path)
    if not cells.text.size:
        raise InputError("it holds no matrix")
    top, left = map(int, _edges(cells))
    body = cells.take(slice(top, None), slice(left, None))
    if not body.text.size:
        raise InputError("it holds no matrix")
    columns = cells.text[0, left:].tolist() if top else []
    values = Notation(table.separator).numbers(_mirrored(body, path))
    return _Labelled(values, cells.text[top:, 0].tolist() if left else [], columns)


def _edges(cells: Cells) -> tuple[bool, bool]:
    """Tell whether the first row holds labels, and whether the first column does."""
    text = cells.text
    corner, across, down = text[0, 0], text[0, 1:].tolist(), text[1:, 0].tolist()
    if not (across and down):
        return bool(down) and _are_words([corner]), False
    if _are_words(down):
        return not corner or _are_words(across) or _are_labels(across, text[1:, 1:]), True
    if _are_words(across):
        return True, not corner or _are_labels(down, text[1:, 1:])
    if _are_words([corner]) or (not corner and (any(text.diagonal()) or _are_counted(down))):
        return True, True
    return _are_labels([corner, *across], text[1:]), _are_labels([corner, *down], text[:, 1:])


def _are_words(edge: list[str]) -> bool:
    filled = [cell for cell in edge if not _is_gap(cell)]
    return 2 * sum(map(is_numeric, filled)) < len(filled)


def _are_counted(edge: list[str]) -> bool:
    return counts_up(edge, 0) or counts_up(edge, 1)


def _are_labels(numbers: list[str], rest: Any) -> bool:
    """Tell whether the numbers along one edge are labels of the rest, and not further costs."""
    if rest.shape[0] == rest.shape[1] and len(set(numbers)) == len(numbers):
        return _are_counted(numbers) or all(map(_is_zero, rest.diagonal()))
    return _are_counted(numbers) and not any(map(str.isdigit, rest.flat))


def _is_zero(cell: str) -> bool:
    return bool(cell) and not cell.strip("+-0.,e")


def _is_gap(cell: str) -> bool:
    return cell in ("", "-", "–", "—") or is_missing(cell)


def _mirrored(body: Cells, path: Path) -> Cells:
    """Fill a triangle that was left empty from the other, and an empty diagonal with 0."""
    size, corners = len(body.lines), body.text[[0, 0, -1], [0, -1, 0]]
    if size != len(body.columns) or not any(map(_is_gap, corners)):
        return body
    is_gap, text = body.where(_is_gap), body.text.copy()
    if is_gap.diagonal().all():
        np.fill_diagonal(text, "0")
    if not all(map(_is_zero, text.diagonal())):
        return body
    for half in (np.tri(size, k=-1, dtype=bool), np.tri(size, k=-1, dtype=bool).T):
        if size > 1 and is_gap[half].all() and not is_gap.T[half].any():
            text[half] = text.T[half]
            notice(path, "only one triangle of the matrix is given, so it is taken as symmetric")
    return Cells(text, body.lines, body.columns)


def _matched(found: _Labelled, path: Path) -> CostMatrix:
    """Put the columns into the order of the rows, if their labels are the same."""
    values = found.values
    rows, columns = (Bins(labels, path) if labels else None for labels in found[1:])
    if len(values) != len(values.T):
        return CostMatrix(values, rows, columns)
    if not (rows and columns):
        return CostMatrix(values, rows or columns, rows or columns)
    order = [columns.place(label) for label in rows.labels]
    if None not in order:
        return CostMatrix(values[:, np.array(order)], rows, rows)
    if not values.diagonal().any():  # the same bins, under other names or under numbers
        by_rows = rows.are_names or not columns.are_names
        shared, other = (rows, columns) if by_rows else (columns, rows)
        if shared.are_names and not counts_up(list(other.labels), 0):
            shared.numbers = other.numbers
        return CostMatrix(values, shared, shared)
    if any(place is not None for place in order):
        odd = rows.labels[order.index(None)]
        notice(path, f"its row {odd!r} has no column, so rows and columns are different bins")
    return CostMatrix(values, rows, columns)
