"""Validated, immutable discrete measures."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any, SupportsIndex, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rwb.arrays import (
    NO_ARRAY,
    Floats,
    Ints,
    as_numbers,
    as_points,
    as_weights,
    check_dense,
    column_names,
)
from rwb.errors import InputError
from rwb.progress import log
from rwb.space import UNKNOWN, Space, brought
from rwb.state import from_state, to_state


class Immutable:
    """Base class of objects whose arrays, also in tuples, stay read-only when copied or pickled."""

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a {type(self).__name__} cannot be changed; build a new one")

    def __getstate__(self) -> dict[str, Any]:
        return to_state(vars(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        freeze(self, **from_state(state))


def freeze(target: Immutable, /, **fields: Any) -> None:
    """Set fields of an immutable object while it is built, and make their arrays read-only."""
    values = list(fields.values())
    for value in values:
        if isinstance(value, np.ndarray):
            value.setflags(write=False)
        elif isinstance(value, tuple):
            values.extend(value)
    vars(target).update(fields)


class Measure(Immutable):
    """Weighted points in R^d: μ = Σ a_i δ(x_i). The arguments are copied.

    Parameters
    ----------
    points : (n, d) array or data frame, or (n,) array on a line
        The names of a frame's columns become the `axes`, by which it is matched with others.
    weights : (n,) array, optional
        Uniform by default, and normalised to sum to 1.

    Attributes
    ----------
    points : (n, d) array
    weights : (n,) array
    axes : tuple of str
    dim : int

    References
    ----------
    Peyré and Cuturi, Computational Optimal Transport, 2019, section 2.1.

    Examples
    --------
    >>> import rwb
    >>> rwb.Measure([[0, 0], [1, 0], [9, 9]], weights=[2, 2, 1]).weights.tolist()
    [0.4, 0.4, 0.2]
    """

    points: Floats
    weights: Floats
    _space: Space = UNKNOWN

    def __init__(self, points: ArrayLike, weights: ArrayLike | None = None) -> None:
        array = as_points(points, "points")
        freeze(self, points=array, weights=as_weights(weights, len(array), "weights"))
        if axes := column_names(points):
            freeze(self, _space=Space(axes))

    @property
    def axes(self) -> tuple[str, ...]:
        """Return the name of each coordinate, in lower case."""
        return self._space.names(self.dim)

    @property
    def dim(self) -> int:
        return int(self.points.shape[1])

    def __len__(self) -> int:
        return len(self.points)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {len(self)} points in {self.dim}-D>"


class Measures(Immutable):
    """A weighted set of m measures of one dimension, which may differ in size.

    `Q[l]` is a `Measure`. A slice, a list of indices or a mask gives a `Measures`, whose members
    keep their names and their relative weights.

    Parameters
    ----------
    points : (m, n, d) array, or list of (n_l, d) arrays, data frames or `Measure`s
        Members that know their axes or their voxels' grid are brought into those of the first
        that does.
    weights : (m, n) array or list of (n_l,) arrays, optional
        Of the points. Uniform by default, and normalised within each measure.
    measure_weights : (m,) array, optional
        The ω_l. Uniform by default, and normalised.

    Attributes
    ----------
    measure_weights, sizes : (m,) arrays
    names : tuple of str
        Of measures that were read from files.
    axes : tuple of str
    dim : int

    References
    ----------
    Peyré and Cuturi, Computational Optimal Transport, 2019, section 9.2.

    Examples
    --------
    >>> import rwb
    >>> Q = rwb.Measures([[[0, 0], [1, 0]], [[5, 5]]], measure_weights=[3, 1])
    >>> Q.sizes.tolist(), Q.measure_weights.tolist(), Q[1]
    ([2, 1], [0.75, 0.25], <Measure: 1 points in 2-D>)
    """

    measure_weights: Floats
    # Measure l owns the rows offsets[l]:offsets[l + 1] of the two flat arrays.
    flat_points: Floats
    flat_weights: Floats
    offsets: Ints
    names: tuple[str, ...] = ()  # empty unless the measures were read from files
    _space: Space = UNKNOWN

    def __init__(
        self,
        points: ArrayLike | Iterable[ArrayLike | Measure],
        weights: ArrayLike | Iterable[ArrayLike | None] | None = None,
        measure_weights: ArrayLike | None = None,
    ) -> None:
        points, space = _as_block(points), UNKNOWN
        if not (flat := _flat_block(points, weights)):
            members, space = _in_one_space(_members(points, weights))
            flat = _flat_members(members)
        freeze(
            self,
            flat_points=flat[0],
            flat_weights=flat[1],
            offsets=flat[2],
            measure_weights=as_weights(measure_weights, len(flat[2]) - 1, "measure_weights"),
            _space=space,
        )

    def __setstate__(self, fields: dict[str, Any]) -> None:
        fields = dict(fields)
        axes = fields.pop("axes", ())  # of what version 0.2 had read
        if axes and axes != UNKNOWN.names(len(axes)):
            fields["_space"] = Space(axes)
        super().__setstate__(fields)

    @property
    def axes(self) -> tuple[str, ...]:
        """Return the name of each coordinate, in lower case."""
        return self._space.names(self.dim)

    @property
    def dim(self) -> int:
        return int(self.flat_points.shape[1])

    @property
    def sizes(self) -> Ints:
        return self.offsets[1:] - self.offsets[:-1]

    def __len__(self) -> int:
        return len(self.measure_weights)

    @overload
    def __getitem__(self, index: int | np.integer[Any]) -> Measure: ...
    @overload
    def __getitem__(self, index: slice | Sequence[int] | NDArray[Any]) -> "Measures": ...
    def __getitem__(self, index: Any) -> "Measure | Measures":
        if not isinstance(index, int) and (np.ndim(index) or not isinstance(index, SupportsIndex)):
            chosen = _positions(index, len(self))
            return subset(self, chosen, self.measure_weights[chosen])
        if not -len(self) <= (index := index.__index__()) < len(self):
            raise IndexError(f"there is no measure {index} in a set of {len(self)}")
        index %= len(self)
        rows = slice(self.offsets[index], self.offsets[index + 1])
        return _measure(self.flat_points[rows], self.flat_weights[rows], self._space)

    def __iter__(self) -> Iterator[Measure]:
        return (self[index] for index in range(len(self)))

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {len(self)} measures in {self.dim}-D>"


def space_of(measure: Measure | Measures) -> Space:
    """Return what is known of the coordinates: their names, their grid and their reader."""
    return measure._space


def radius(measure: Measure) -> float:
    """Return the root of the mean squared distance from the mean."""
    offsets = measure.points - measure.weights @ measure.points
    return float(measure.weights @ np.square(offsets).sum(axis=1)) ** 0.5


def set_of(measure: Measure) -> Measures:
    """Return a set that contains only this measure, without copying it."""
    one = Measures.__new__(Measures)
    flat = {"flat_points": measure.points, "flat_weights": measure.weights}
    offsets = np.array([0, len(measure)], np.int64)
    freeze(one, **flat, offsets=offsets, measure_weights=np.array([1.0]), _space=measure._space)
    return one


def subset(measures: Measures, indices: ArrayLike, weights: ArrayLike | None = None) -> Measures:
    """Return the measures at `indices`, which may repeat, with new measure weights."""
    indices = np.asarray(indices)
    sizes = measures.sizes[indices]
    offsets = np.concatenate([[0], np.cumsum(sizes)])
    rows = np.arange(offsets[-1]) + np.repeat(measures.offsets[indices] - offsets[:-1], sizes)
    chosen = from_flat(measures.flat_points[rows], measures.flat_weights[rows], offsets, weights)
    names = tuple(measures.names[index] for index in indices) if measures.names else ()
    return described(chosen, names, measures._space)


def with_points(measures: Measures, points: Floats) -> Measures:
    """Return the measures with their points replaced by the flat array `points`."""
    moved = from_flat(points, measures.flat_weights, measures.offsets, measures.measure_weights)
    return described(
        moved, measures.names, measures._space if moved.dim == measures.dim else UNKNOWN
    )


def with_measure_weights(measures: Measures, weights: Floats) -> Measures:
    """Return the measures with new measure weights, without copying their points."""
    return _with(measures, measure_weights=as_weights(weights, len(measures), "measure_weights"))


def described(measures: Measures, names: Iterable[str], space: Space) -> Measures:
    """Return the measures with these names and this space, without copying their points."""
    return _with(measures, names=tuple(names), _space=space)


def from_flat(
    points: Floats, weights: Floats, offsets: Ints, measure_weights: ArrayLike | None = None
) -> Measures:
    """Build a set from flat arrays whose point weights are known to be normalised."""
    measures = Measures.__new__(Measures)
    freeze(
        measures,
        flat_points=as_points(points, "points"),
        flat_weights=np.array(weights, dtype=np.float64),
        offsets=np.array(offsets, dtype=np.int64),
        measure_weights=as_weights(measure_weights, len(offsets) - 1, "measure_weights"),
    )
    return measures


def matched(other: Measure | ArrayLike, like: Measure | Measures, name: str) -> Measure:
    """Convert a measure, data frame or array to the space of `like`, keeping its point order.

    If it does not fit that space, the error refers to it as `name`.
    """
    if not isinstance(other, Measure):
        points = as_points(other, name)
        other = _measure(points, as_weights(None, len(points), name), Space(column_names(other)))
    points, warning = _brought(other, like.dim, like._space, name, "the input")
    if warning:
        log.warning("%s", warning)
    return _measure(points, other.weights, like._space)


def _brought(
    measure: Measure, dim: int, space: Space, name: str, other: str
) -> tuple[Floats, str | None]:
    points, warning = brought(measure.points, measure._space, space, name, other)
    if measure.dim != dim:
        raise InputError(f"{name} has dimension {measure.dim}, but {other} has dimension {dim}")
    return points, warning


def _measure(points: Floats, weights: Floats, space: Space) -> Measure:
    measure = Measure.__new__(Measure)
    freeze(measure, points=points, weights=weights, _space=space)
    return measure


def _with(measures: Measures, **fields: Any) -> Measures:
    changed = Measures.__new__(Measures)
    freeze(changed, **vars(measures) | fields)
    return changed


def _positions(index: Any, count: int) -> Ints:
    if not isinstance(index, slice):
        given, index = index, np.asarray(index)
        is_list = index.ndim == 1 and not isinstance(given, tuple)
        if not is_list or (index.size and index.dtype.kind not in "biu"):
            raise TypeError("measures are chosen by an index, a slice, a list of indices or a mask")
        index = index if index.size else slice(0)
    if not len(chosen := np.arange(count)[index]):
        raise InputError("the selection is empty: at least one measure is needed")
    return chosen


def _as_block(points: Any) -> Any:
    """Convert any library's array to NumPy, and refuse one table of points given as a set."""
    if not isinstance(points, list | tuple | np.ndarray):
        check_dense(points, "points")
    is_frame = hasattr(points, "columns")
    if hasattr(points, "__array__") or is_frame:
        with suppress(*NO_ARRAY):  # a ragged one can still give its members
            points = np.asanyarray(points)
    if isinstance(points, np.ndarray) and points.ndim != 3 and (is_frame or points.dtype != object):
        raise InputError(
            f"an array of measures must have shape (m, n, d), not {points.shape}; "
            "for a set of one measure, put it in a list"
        )
    return points


def _flat_block(points: Any, weights: Any) -> tuple[Floats, Floats, Ints] | None:
    """Flatten a valid (m, n, d) array. Otherwise return None, and `_members` reports any error."""
    if not (isinstance(points, np.ndarray) and points.ndim == 3 and points.size):
        return None
    m, n, dim = points.shape
    try:
        flat = as_numbers(points, "points").reshape(-1, dim)
        masses = np.full((m, n), 1 / n) if weights is None else as_numbers(weights, "weights")
    except InputError:
        return None
    if masses.shape != (m, n) or masses.min() < 0 or not (most := masses.max(axis=1)).all():
        return None
    if weights is not None:
        np.ldexp(masses, -np.frexp(most)[1][:, None], out=masses)
        masses /= masses.sum(axis=1, keepdims=True)
    return flat, masses.ravel(), np.arange(m + 1, dtype=np.int64) * n


def _flat_members(members: list[Measure]) -> tuple[Floats, Floats, Ints]:
    return (
        np.concatenate([member.points for member in members]),
        np.concatenate([member.weights for member in members]),
        np.cumsum([0, *map(len, members)], dtype=np.int64),
    )


def _members(points: Any, weights: Any) -> list[Measure]:
    if not isinstance(weights, list | tuple | np.ndarray):
        check_dense(weights, "weights")
        if hasattr(weights, "columns"):  # a frame would give its columns, and not its rows
            weights = as_numbers(weights, "weights")
    try:
        points = list(points)
        weights = [None] * len(points) if weights is None else list(weights)
    except TypeError:
        raise InputError("points and weights must each hold one entry for each measure") from None
    if not points:
        raise InputError("the set is empty: at least one measure is needed")
    if len(weights) != len(points):
        raise InputError(f"there are {len(points)} measures but weights for {len(weights)}")
    members: list[Measure] = []
    for index, (member, masses) in enumerate(zip(points, weights, strict=True)):
        try:
            if not isinstance(member, Measure):
                member = Measure(member, masses)
            elif masses is not None:
                masses = as_weights(masses, len(member), "weights")
                member = _measure(member.points, masses, member._space)
        except InputError as error:
            raise InputError(f"measure {index}: {error}") from None
        members.append(member)
    return members


def _in_one_space(members: list[Measure]) -> tuple[list[Measure], Space]:
    space, first, warnings = UNKNOWN, 0, []
    for index, member in enumerate(members):
        points, warning = _brought(
            member, members[0].dim, space, f"measure {index}", f"measure {first}"
        )
        if points is not member.points:
            members[index] = _measure(points, member.weights, space)
        if warning:
            warnings.append(warning)
        if not (space.axes or space.grid) and (member._space.axes or member._space.grid):
            first = index
        space = space.joined(member._space)
    if warnings:
        log.warning("%s", warnings[0])
    return members, space
