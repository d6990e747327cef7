"""A user's own distance: by name, as a function, or as a matrix."""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from rwb.arrays import NO_ARRAY, check_dense
from rwb.errors import InputError
from rwb.measures import Floats, Measure, Measures, set_of
from rwb.transport.named_metrics import named_metric

GivenMetric: TypeAlias = str | Callable[[Floats, Floats], ArrayLike] | ArrayLike | None

LARGEST_MATRIX = 400_000_000  # most entries in a metric's matrix (3.2 GB)
REMEMBERED = 100_000_000  # most table entries that a barycenter solve caches between steps
ROUNDING = 1e-7  # tolerance of the symmetry check, relative to the largest distance; about √eps


class Metric:
    """A user's metric, whose values are checked as computed; an error names the two points."""

    def __init__(self, function: Callable[..., Any], rows: Measures, columns: Measures) -> None:
        self._function, self._sides = function, (rows, columns)
        self._tables: dict[tuple[bytes, bytes], Floats] = {}
        self.room = 0  # number of table entries that may still be cached

    def between(self, points: Floats, atoms: Floats) -> Floats:
        values = _as_matrix(self._function(points.copy(), atoms.copy()), "the metric's result")
        if values.shape != (shape := (len(points), len(atoms))):
            raise InputError(
                f"for {shape[0]} and {shape[1]} points the metric must return their matrix, of "
                f"shape {shape}, not {values.shape}"
            )
        if place := _first_wrong(values):
            first, second = map(_named, self._sides, (points[place[0]], atoms[place[1]]))
            raise InputError(f"the metric from {first} to {second} is {_fault(values[place])}")
        return np.maximum(values, 0)

    def remembered(self, points: Floats, atoms: Floats, compute: Callable[[], Floats]) -> Floats:
        """Return the cached table for these points, or compute it. Shared bins share a table."""
        if not (self.room or self._tables):
            return compute()
        if (table := self._tables.get(key := (points.tobytes(), atoms.tobytes()))) is None:
            table = compute()
            if table.size <= self.room:
                self._tables[key], self.room = table, self.room - table.size
        return table

    def check_symmetric(self, points: Floats) -> None:
        values = self.between(points, points)
        slack = ROUNDING * values.max()
        for wrong in (np.abs(values - values.T) > slack, np.diag(np.diag(values) > slack)):
            if wrong.any():
                i, j = np.unravel_index(wrong.argmax(), wrong.shape)
                there, back = (", ".join(f"{x:g}" for x in points[at]) for at in (i, j))
                raise InputError(
                    "pairwise needs a symmetric metric with a zero diagonal, but from "
                    f"({there}) to ({back}) it is {values[i, j]:g}"
                    + (f", and back {values[j, i]:g}" if i != j else "")
                )


def checked_metric(
    given: GivenMetric, rows: Measures, columns: Measure | Measures
) -> Metric | None:
    """Return the `Metric` from the points of `rows` to those of `columns`, or None if Euclidean."""
    if is_euclidean(given):
        return None
    others = columns if isinstance(columns, Measures) else set_of(columns)
    if isinstance(given, str):
        return Metric(named_metric(given, rows, others), rows, others)
    return Metric(given if callable(given) else _by_matrix(given, rows, others), rows, others)


def is_euclidean(given: GivenMetric) -> bool:
    return given is None or (isinstance(given, str) and given.lower() == "euclidean")


def check_fits(rows: int, columns: int) -> None:
    if rows * columns > LARGEST_MATRIX:
        raise InputError(
            f"the metric's matrix of {rows:,} × {columns:,} is too large for memory: "
            f"{rows * columns * 8e-9:,.0f} GB, where the limit is {LARGEST_MATRIX * 8e-9:g} GB; "
            "use fewer points, or the Euclidean distance, which needs no matrix"
        )


def _by_matrix(given: Any, rows: Measures, columns: Measures) -> Callable[..., Any]:
    if len(shape := getattr(given, "shape", ())) == 2:
        check_fits(*shape)
    if hasattr(given, "columns") and hasattr(given, "index"):
        by_row, by_column = list(given.index), list(given.columns)
        if by_row != by_column and len(by_row) == len(by_column) and {*by_row} == {*by_column}:
            given = given[by_row]  # a point's number must mean one label on both sides
    matrix = _as_matrix(given, "metric")
    if matrix.ndim != 2 or not matrix.size:
        raise InputError(
            f"metric must be a name, a function or a matrix, not of shape {matrix.shape}"
        )
    if place := _first_wrong(matrix):
        raise InputError(f"metric[{place[0]}, {place[1]}] is {_fault(matrix[place])}")
    for side, count, kind in zip((rows, columns), matrix.shape, ("row", "column"), strict=True):
        if side.dim != 1:
            raise InputError(
                f"with a matrix as the metric, points are its {kind} numbers, "
                f"but these have {side.dim} coordinates"
            )
        numbers = side.flat_points[:, 0]
        if (wrong := (numbers < 0) | (numbers >= count) | (numbers != np.floor(numbers))).any():
            raise InputError(
                f"{_named(side, side.flat_points[wrong.argmax()])} is no {kind} number of the "
                f"metric, whose shape is {matrix.shape}"
            )

    def look_up(points: Floats, atoms: Floats) -> Floats:
        row, column = points[:, 0].astype(np.intp), atoms[:, 0].astype(np.intp)
        return matrix[:, column][row] if len(row) > len(matrix) else matrix[np.ix_(row, column)]

    return look_up


def _as_matrix(values: Any, name: str) -> Floats:
    check_dense(values, name)
    try:
        given = np.asarray(values)
        return given.astype(
            np.float64, casting="unsafe" if given.dtype == object else "same_kind", copy=False
        )
    except NO_ARRAY as error:
        raise InputError(f"{name} must be a rectangular array of real numbers: {error}") from None


def _first_wrong(values: Floats) -> tuple[Any, ...]:
    """Return the index of the first non-finite or negative value, or () if there is none.

    A tiny negative value, as from 1 − cos, counts as rounding error.
    """
    low, high = values.min(), values.max()
    if math.isfinite(high) and low >= (least := -1e-12 * high):
        return ()
    least = least if math.isfinite(high) else 0
    return np.unravel_index(np.argmin(np.isfinite(values) & (values >= least)), values.shape)


def _fault(value: float) -> str:
    kind = "missing (NaN)" if math.isnan(value) else "negative" if value < 0 else "infinite"
    shown = f" ({value:g})" if kind == "negative" else ""
    return f"{kind}{shown}; a distance must be a finite number, 0 or more"


def _named(measures: Measures, point: Floats) -> str:
    flat = int((measures.flat_points == point).all(axis=1).argmax())
    index = int(measures.offsets.searchsorted(flat, "right")) - 1
    owner = f" of measure {index}" if len(measures) > 1 else ""
    place = ", ".join([f"{x:g}" for x in point[:4]] + ["…"] * (len(point) > 4))
    return f"point {flat - measures.offsets[index]}{owner} at ({place})"
