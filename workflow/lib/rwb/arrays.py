"""Conversion of users' arrays, from any library, to validated NumPy copies."""

import datetime
import re
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rwb.errors import InputError

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]

# The errors of a failed conversion to NumPy, such as of a PyTorch tensor with a gradient.
NO_ARRAY = (TypeError, ValueError, RuntimeError)
_TIMES = (datetime.date, datetime.time, datetime.timedelta, np.datetime64, np.timedelta64)


def as_points(values: ArrayLike, name: str) -> Floats:
    """Return a validated copy of `values` with shape (n, d)."""
    points = as_numbers(values, name)
    if points.size == 0:
        raise InputError(f"{name} is empty: at least one point with one coordinate is needed")
    if points.ndim not in (1, 2):
        raise InputError(f"{name} must have shape (n, d), not {points.shape}")
    return points.reshape(len(points), -1)


def as_weights(values: ArrayLike | None, count: int, name: str) -> Floats:
    """Return a validated copy of `values` that sums to 1, or uniform weights for None."""
    if values is None:
        return np.full(count, 1 / count)
    weights = as_numbers(values, name)
    if weights.shape != (count,):
        raise InputError(f"{name} must have shape ({count},), not {weights.shape}")
    if weights.min() < 0:
        raise InputError(f"{name} must not be negative, but entry {weights.argmin()} is")
    if weights.max() == 0:
        raise InputError(f"{name} are all zero")
    # Scaling by a power of two is exact, and keeps the sum from overflowing.
    weights = np.ldexp(weights, -np.frexp(weights.max())[1])
    return weights / weights.sum()


def as_numbers(values: ArrayLike, name: str) -> Floats:
    """Return a float64 copy of `values`, which must be finite real numbers."""
    check_dense(values, name)
    try:
        given = np.asarray(values)
        if not (has_times := _has_times(values, given)):
            # An unsafe cast would drop imaginary parts in silence.
            array = given.astype(np.float64, "C", "safe" if given.dtype.kind == "c" else "unsafe")
    except NO_ARRAY as error:
        raise InputError(f"{name} must be a rectangular array of real numbers: {error}") from None
    if has_times:
        raise InputError(
            f"{name} has dates or durations (datetime, timedelta or NaT); give numbers in a unit "
            "of your choice, as in (t - start) / np.timedelta64(1, 's')"
        )
    if not np.isfinite(array).all():
        cause = "NaN" if np.isnan(array).any() else "an infinite value"
        raise InputError(f"{name} must be finite, but there is {cause}")
    return array


def check_dense(values: Any, name: str) -> None:
    """Refuse sparse matrices and masked entries, which NumPy would silently misread."""
    if type(values) is np.ndarray:
        return
    parts = values if isinstance(values, list | tuple) else [values]
    if any(hasattr(kind, "toarray") for kind in set(map(type, parts))):
        raise InputError(f"{name} is sparse; give a dense array, as from its toarray()")
    if any(isinstance(part, np.ma.MaskedArray) and np.ma.is_masked(part) for part in parts):
        raise InputError(f"{name} has masked entries; leave those points out, or fill them")


def column_names(values: Any) -> tuple[str, ...]:
    """Return a data frame's column names, or () if pandas or polars generated them."""
    if isinstance(values, np.ndarray):
        return ()
    is_arrow = hasattr(type(values), "column_names")
    names = tuple(values.column_names if is_arrow else getattr(values, "columns", ()))
    if all(isinstance(name, str) and not re.fullmatch(r"column_\d+", name) for name in names):
        return tuple(map(str, names))
    return ()


def _has_times(values: Any, array: NDArray[Any]) -> bool:
    if array.dtype == object:
        return any(issubclass(kind, _TIMES) for kind in set(map(type, array.flat)))
    # Beside a column of numbers, polars has already turned times into their ticks.
    columns = getattr(values, "dtypes", ()) if hasattr(values, "columns") else ()
    return array.dtype.kind in "mM" or any(
        str(kind).lower().startswith(("date", "time", "duration")) for kind in columns
    )
