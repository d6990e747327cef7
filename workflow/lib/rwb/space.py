"""What a measure's coordinates mean, and how to convert them to those of another measure."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rwb.arrays import Floats
from rwb.errors import InputError

ROUNDING = 2e-3  # tolerance in voxels, as headers store affines in single precision
UNPLACED = "only one says where it lies in space, so voxel indices are compared as they are"
_PLACE = re.compile(r"[xyz](?![a-z])", re.IGNORECASE)  # as in "x", "Y" and "z [nm]"
_MILLIMETRES = {"meter": 1000, "micron": 0.001}


@dataclass(frozen=True, eq=False)
class Grid:
    """A pixel or voxel grid. Its indices times `steps` are a point's first coordinates."""

    shape: tuple[int, ...]
    affine: Floats | None = None  # maps a volume's voxel indices to world coordinates
    world: int = 2  # NIfTI's code of the world space, such as 4 for MNI; 0 if none is given
    unit: str = "unknown"  # the unit of world coordinates, as nibabel names it
    scale: float = 1.0
    sides: tuple[float, ...] = ()  # voxel side lengths relative to the shortest; empty for cubes

    @property
    def steps(self) -> Floats:
        """Return the distance between neighbouring pixels or voxels along each axis."""
        return self.scale * np.array(self.sides or np.ones(len(self.shape)))


@dataclass(frozen=True, eq=False)
class Space:
    """What is known about a measure's coordinates. For a plain array, all fields are empty."""

    axes: tuple[str, ...] = ()  # the coordinates' names in a table or a data frame
    grid: Grid | None = None
    reader: str | None = None  # the reader that loaded the measure; it decides how that is drawn
    titles: tuple[str, ...] = ()  # column names that only number the axes, such as PC1 and PC2
    advice: str = ""  # how to split a table that was read as one input but seems to hold several
    # By the name of each picture or volume: its total mass, in units of its heaviest pixel.
    totals: Mapping[str, float] | None = None

    def names(self, dim: int) -> tuple[str, ...]:
        """Return the axis names in lower case. The defaults are x, y, z, or x1, x2, … above 3-D."""
        named = tuple(folded(self.axes))
        return named or tuple("xyz"[:dim] if dim <= 3 else (f"x{at + 1}" for at in range(dim)))

    def joined(self, other: "Space") -> "Space":
        """Return the space of a set of both measures, once `other` is converted to this one."""
        if other is self or other is UNKNOWN:
            return self
        if self is UNKNOWN:
            return other
        grid = covering(self.grid, other.grid) if self.grid and other.grid else None
        return Space(
            self.axes or other.axes,
            grid or self.grid or other.grid,
            self.reader or other.reader,
            self.titles or other.titles,
        )


UNKNOWN = Space()


def brought(
    points: Floats, own: Space, target: Space, name: str, other: str
) -> tuple[Floats, str | None]:
    """Convert points from the space `own` to `target`; also return a warning if that is a guess."""
    if own.axes and target.axes and own.axes != target.axes:
        mine, wanted = folded(own.axes), folded(target.axes)
        if len(set(wanted)) < len(wanted):  # such as x and X
            mine, wanted = list(own.axes), list(target.axes)
        if sorted(mine) == sorted(set(wanted)):
            return np.take(points, [mine.index(axis) for axis in wanted], axis=1), None
        differ = f"{name} has the columns {list(own.axes)}, but {other} has {list(target.axes)}"
        if not set(mine).isdisjoint(wanted):
            raise InputError(f"{differ}; choose the same, or give arrays to go by position")
        return points, f"{differ}; they are compared by position, as arrays are"
    grid, first = own.grid, target.grid
    if not (grid and first) or grid is first or grid.affine is None or first.affine is None:
        return points, None
    warning, affine = None, None
    if bool(grid.world) == bool(first.world):
        affine = index_map(grid, first)
    else:
        warning = f"of {name} and {other}, {UNPLACED}"
    if affine is None and grid.sides == first.sides:
        return points, warning
    places = points[:, :3] / grid.steps
    if affine is not None:
        places = places @ affine[:3, :3].T + affine[:3, 3]
    # The intensity of a voxel was scaled with its place.
    rest = points[:, 3:] * (first.scale / grid.scale)
    return np.column_stack([places * first.steps, rest]), warning


def folded(axes: tuple[str, ...]) -> list[str]:
    return [axis.lower() for axis in axes]


def voxel_sides(affine: Floats) -> tuple[float, ...]:
    """Return a voxel's rounded side lengths relative to the shortest, or () for a cube."""
    lengths = np.linalg.norm(affine[:3, :3], axis=0)
    sides = np.round(lengths / lengths.min(), 5)
    sides[sides < 1.0001] = 1
    return tuple(sides.tolist()) if sides.max() > 1 else ()


def covering(first: Grid, other: Grid) -> Grid:
    """Return the common grid: the first for volumes, and one that holds both for pictures."""
    if first.affine is not None or first.shape == other.shape:
        return first
    return replace(first, shape=tuple(map(max, first.shape, other.shape)))


def index_map(grid: Grid, target: Grid) -> Floats | None:
    """Return the affine from voxel indices of `grid` to those of `target`; None if they agree."""
    assert grid.affine is not None and target.affine is not None
    units = {grid.unit, target.unit}
    ratio = _MILLIMETRES.get(grid.unit, 1) / _MILLIMETRES.get(target.unit, 1)
    ratio = 1 if "unknown" in units else ratio
    in_units = np.diag([ratio, ratio, ratio, 1]) @ grid.affine
    affine = np.linalg.solve(target.affine, in_units).astype(np.float64)
    return affine if drift(affine, grid.shape) > ROUNDING else None


def drift(affine: NDArray[Any], shape: tuple[int, ...]) -> float:
    """Return a bound on how far a map of indices moves a voxel along an axis."""
    return float((np.abs(affine - np.eye(4)) @ [*shape, 1]).max())


def are_places(axes: Sequence[str]) -> bool:
    """Return whether the names denote distinct spatial axes, such as x, Y and z [nm]."""
    return len({axis[:1].lower() for axis in axes}) == len(axes) and all(map(_PLACE.match, axes))
