"""A dataset, and its file measures.npz."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.linalg import det
from numpy.typing import NDArray

from rwb.errors import InputError
from rwb.io.atomic import atomic
from rwb.io.guards.arrays import read_arrays
from rwb.io.guards.errors import naming
from rwb.measures import Measures, as_points, described, freeze, space_of
from rwb.space import Grid, Space

FORMAT_VERSION = 1
# The dtype kind and the number of axes of each array.
_LAYOUT = {
    "points": ("f", 2),
    "weights": ("f", 1),
    "offsets": ("i", 1),
    "measure_weights": ("f", 1),
    "names": ("U", 1),
}
_OPTIONAL = {
    "axes": ("U", 1),
    "grid_shape": ("i", 1),
    "grid_scale": ("f", 0),
    "grid_affine": ("f", 2),
    "grid_world": ("i", 0),
    "grid_unit": ("U", 0),
    "grid_sides": ("f", 1),
}


@dataclass(frozen=True)
class Dataset:
    measures: Measures
    names: list[str]
    axes: tuple[str, ...] = ()  # the names that its tables gave the coordinates
    grid: Grid | None = None  # the grid of pictures or volumes; None if they were normalized
    read_on: Grid | None = None  # the grid before normalizing, to read more inputs on; not stored
    units: Mapping[str, str] | None = None  # axis units, to check more inputs against; not stored
    titles: tuple[str, ...] = ()  # as in `Space`
    advice: str = ""  # as in `Space`; not stored
    totals: Mapping[str, float] | None = None  # as in `Space`

    def __post_init__(self) -> None:
        if len(self.names) != len(self.measures):
            raise ValueError(f"there are {len(self.measures)} measures but {len(self.names)} names")


def as_dataset(measures: Measures) -> Dataset:
    """Convert measures to a `Dataset` with their names and space. Default names count from 0."""
    space, names = space_of(measures), measures.names or map(str, range(len(measures)))
    return Dataset(measures, list(names), space.axes, space.grid, space.grid, titles=space.titles)


def as_measures(dataset: Dataset, reader: str | None) -> Measures:
    space = Space(
        dataset.axes, dataset.grid, reader, dataset.titles, dataset.advice, dataset.totals
    )
    return described(dataset.measures, dataset.names, space)


def save(dataset: Dataset, path: Path) -> None:
    measures, totals = dataset.measures, dataset.totals
    optional = space_arrays(dataset.axes, dataset.grid, dataset.titles)
    if totals:
        optional["totals"] = np.array([totals[name] for name in dataset.names])
    with atomic(path) as scratch, scratch.open("wb") as file:
        np.savez(
            file,
            format_version=FORMAT_VERSION,
            points=measures.flat_points,
            weights=measures.flat_weights,
            offsets=measures.offsets,
            measure_weights=measures.measure_weights,
            names=np.array(dataset.names, dtype=str),
            **optional,
        )


def read(path: Path) -> Dataset:
    with naming(path):
        return from_arrays(read_arrays(path))


def from_arrays(arrays: dict[str, NDArray[Any]]) -> Dataset:
    _check_layout(arrays)
    points, weights, offsets = arrays["points"], arrays["weights"], arrays["offsets"]
    measure_weights = arrays["measure_weights"]
    if not (
        len(offsets) == len(measure_weights) + 1 > 1
        and offsets[0] == 0
        and offsets[-1] == len(points) == len(weights)
        and (np.diff(offsets) > 0).all()
    ):
        raise InputError("the file is damaged: its offsets do not fit its other arrays")
    if (count := len(measure_weights)) != len(arrays["names"]):
        raise InputError(f"there are {count} measures but {len(arrays['names'])} names")
    for masses, starts in ((weights, offsets[:-1]), (measure_weights, [0])):
        if masses.min() < 0 or not np.allclose(np.add.reduceat(masses, starts), 1, 0, 1e-9):
            raise InputError("the file is damaged: its weights are not shares that sum to 1")
    # The constructors would normalise the weights again, which can change their last bit.
    measures = Measures.__new__(Measures)
    freeze(
        measures,
        flat_points=as_points(points, "points"),
        flat_weights=weights.astype(np.float64),
        offsets=offsets.astype(np.int64),
        measure_weights=measure_weights.astype(np.float64),
    )
    axes, grid = space_from(arrays)
    titles = titles_from(arrays)
    if {len(axes), len(titles)} - {0, measures.dim} or (grid and len(grid.shape) > measures.dim):
        raise InputError("the file is damaged: its axes or its grid do not fit its points")
    names = arrays["names"].tolist()
    totals = (
        dict(zip(names, arrays["totals"].tolist(), strict=True)) if "totals" in arrays else None
    )
    return Dataset(measures, names, axes, grid, titles=titles, totals=totals)


def space_arrays(
    axes: tuple[str, ...], grid: Grid | None, titles: tuple[str, ...] = ()
) -> dict[str, Any]:
    """Return the optional arrays for axes, grid and titles, which a reader is free to ignore."""
    fields = {f"grid_{key}": value for key, value in vars(grid).items()} if grid else {}
    if grid and grid.affine is None:
        fields = {key: fields[key] for key in ("grid_shape", "grid_scale")}
    if grid and not grid.sides:
        fields.pop("grid_sides", None)
    names = {"axes": axes, "titles": titles}
    return fields | {key: np.array(its, dtype=str) for key, its in names.items() if its}


def titles_from(arrays: dict[str, NDArray[Any]]) -> tuple[str, ...]:
    return tuple(map(str, np.ravel(arrays.get("titles", ()))))


def space_from(arrays: dict[str, NDArray[Any]]) -> tuple[tuple[str, ...], Grid | None]:
    _check_forms(arrays, {name: form for name, form in _OPTIONAL.items() if name in arrays})
    found = {
        name.removeprefix("grid_"): arrays[name].tolist() for name in arrays.keys() & _OPTIONAL
    }
    axes = tuple(found.pop("axes", ()))
    if "shape" not in found:
        return axes, None
    found |= {"shape": tuple(found["shape"]), "affine": arrays.get("grid_affine")}
    found["sides"] = tuple(found.get("sides", ()))
    grid = Grid(**found)
    form = (len(grid.shape), np.shape(found["affine"]), len(grid.sides))
    forms = ((2, (), 0), (3, (4, 4), 0), (3, (4, 4), 3))
    if form not in forms or min(grid.shape) < 1 or not (grid.steps > 0).all():
        raise InputError("the file is damaged: its grid fits neither a picture nor a volume")
    if grid.affine is not None and not (np.isfinite(grid.affine).all() and det(grid.affine)):
        raise InputError("the file is damaged: its grid's affine is singular")
    return axes, grid


def _check_layout(arrays: dict[str, NDArray[Any]]) -> None:
    if "format_version" not in arrays:
        raise InputError("not a measures file of rwb: it has no format_version")
    if (version := arrays["format_version"].tolist()) != FORMAT_VERSION:
        raise InputError(
            f"its format version is {version}, but this rwb reads version {FORMAT_VERSION}; "
            "update rwb, or make the file again"
        )
    _check_forms(arrays, _LAYOUT)


def _check_forms(arrays: dict[str, NDArray[Any]], forms: dict[str, tuple[str, int]]) -> None:
    for name, form in forms.items():
        if name not in arrays or (arrays[name].dtype.kind, arrays[name].ndim) != form:
            raise InputError(f"the file is damaged: its array {name!r} is missing or malformed")
