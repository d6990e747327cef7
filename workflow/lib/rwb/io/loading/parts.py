"""The parts of a dataset that separate jobs have loaded: their files, and joining them."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from typing import NamedTuple

import numpy as np

from rwb.errors import InputError
from rwb.io.atomic import atomic
from rwb.io.formats import READERS
from rwb.io.guards import limits
from rwb.io.guards.arrays import read_arrays
from rwb.io.guards.errors import FileError, naming
from rwb.io.loading.common_space import check_dimension
from rwb.io.loading.selection import Selection
from rwb.io.readers.source import Source
from rwb.io.store import Dataset, space_arrays, space_from, titles_from
from rwb.measures import Measure, Measures, from_flat
from rwb.space import Grid, covering, folded

_COLUMNS = ("path", "number", "suffix", "weight", "total")


class LoadedItem(NamedTuple):
    path: str
    number: int  # its index among the items of its file
    suffix: str  # appended to the file's name, such as ":3" for frame 3
    weight: float
    total: float  # its mass before k-means, in units of its heaviest point
    measure: Measure


@dataclass(frozen=True)
class LoadedPart:
    """The items that one job loaded, possibly none. An item drawn several times appears once."""

    items: list[LoadedItem]
    axes: tuple[str, ...]
    grid: Grid | None
    titles: tuple[str, ...] = ()
    advice: str = ""  # as in `Space`, if one file gave one item; not saved


class Room:
    """A running count of a dataset's measures and coordinates, checked against the limits."""

    def __init__(self) -> None:
        self._measures = self._coordinates = 0

    def reserve(self, measure: Measure, copies: int) -> None:
        self._measures += copies
        self._coordinates += copies * measure.points.size
        limits.check(self._measures, limits.MEASURES, "measures")
        limits.check(self._coordinates, limits.DATASET_COORDINATES, "coordinates in all")


def join(parts: Iterable[LoadedPart], files: Sequence[Path], source: Source, seed: int) -> Dataset:
    """Join parts that hold each item once into the dataset that `load` would return."""
    position = {str(path): index for index, path in enumerate(files)}
    drawn = Selection(files, source, seed).drawn
    whole, room = LoadedPart([], (), None), Room()
    for part in parts:
        for item in part.items:
            with naming(item.path):
                if item.path not in position or not _same_space(whole, part):
                    raise InputError(
                        "the files have changed since this one was read; run again to read them all"
                    )
                room.reserve(item.measure, 1)
        whole.items.extend(part.items)
        grids = [grid for grid in (whole.grid, part.grid) if grid]
        whole = LoadedPart(
            whole.items,
            whole.axes or part.axes,
            reduce(covering, grids) if grids else None,
            whole.titles or part.titles,
        )
    whole.items.sort(key=lambda item: (position[item.path], item.number))
    return assemble(whole, files, source, drawn)


def _same_space(one: LoadedPart, other: LoadedPart) -> bool:
    if one.grid and other.grid:
        return np.array_equal(one.grid.affine, other.grid.affine)  # type: ignore[arg-type]
    return not (one.axes and other.axes) or folded(one.axes) == folded(other.axes)


def assemble(
    whole: LoadedPart, files: Sequence[Path], source: Source, drawn: list[int] | None
) -> Dataset:
    if not (items := whole.items):
        raise FileError(f"{files[0]}: there are no items in it")
    first, room = items[0], Room()
    if drawn:
        items = [items[rank] for rank in np.unique(drawn, return_inverse=True)[1]]
    for item in items:
        with naming(item.path + item.suffix):
            check_dimension(item.measure, first.measure.dim, first.path + first.suffix)
            room.reserve(item.measure, 1)
    folder = os.path.commonpath([os.path.abspath(path.parent) for path in files])  # noqa: PTH100
    names = {str(path): Path(os.path.relpath(path, folder)).as_posix() for path in files}
    weights = [item.weight for item in items]
    item_names = [names[item.path] + item.suffix for item in items]
    totals = {name: item.total for name, item in zip(item_names, items, strict=True)}
    return Dataset(
        Measures(
            [item.measure for item in items], None, weights if len(set(weights)) > 1 else None
        ),
        item_names,
        whole.axes,
        None if normalizes(source) else whole.grid,  # each item was then moved in its own way
        whole.grid,
        titles=() if whole.axes else whole.titles,
        advice=whole.advice,
        totals=totals if source.format.holds != "tables" and whole.grid else None,
    )


def normalizes(source: Source) -> bool:
    return READERS[source.reader].normalize if source.normalize is None else source.normalize


def save_part(part: LoadedPart, path: Path) -> None:
    arrays = space_arrays(part.axes, part.grid, part.titles)
    if part.items:
        *columns, measures = zip(*part.items, strict=True)
        flat = Measures(measures)
        arrays |= dict(zip(_COLUMNS, map(np.array, columns), strict=True))
        arrays |= {"points": flat.flat_points, "weights": flat.flat_weights}
        arrays |= {"offsets": flat.offsets}
    with atomic(path) as scratch, scratch.open("wb") as file:
        np.savez(file, **arrays)


def read_part(path: Path) -> LoadedPart:
    with naming(path):
        arrays, items = read_arrays(path), []
        if "points" in arrays:
            measures = from_flat(arrays["points"], arrays["weights"], arrays["offsets"])
            items = list(map(LoadedItem, *(arrays[name].tolist() for name in _COLUMNS), measures))
        return LoadedPart(items, *space_from(arrays), titles_from(arrays))
