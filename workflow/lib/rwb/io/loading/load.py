"""Reading files into a dataset of measures."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

from rwb.io.guards import foreign
from rwb.io.guards.errors import FileError, naming
from rwb.io.loading import kmeans
from rwb.io.loading.common_space import CommonSpace
from rwb.io.loading.normalize import into_unit_ball
from rwb.io.loading.parts import LoadedItem, LoadedPart, Room, assemble, normalizes
from rwb.io.loading.selection import Selected, Selection
from rwb.io.readers.source import Source
from rwb.io.readers.tables.bins import bins_of
from rwb.io.store import Dataset
from rwb.measures import Measure

# A function that transforms a loaded measure, given the names of its axes.
Change = Callable[[Measure, tuple[str, ...]], Measure]


def load(
    files: Sequence[Path],
    source: Source,
    seed: int = 0,
    progress: Callable[[], object] | None = None,
    like: Dataset | None = None,
    change: Change | None = None,
    are_aligned_later: bool = False,
) -> Dataset:
    """Load one measure for each item that `source` selects, and call `progress` once for each.

    The items must fit the dimension and the named axes of `like`, and are brought into its grid.
    """
    selection = Selection(files, source, seed)
    space = CommonSpace(like, are_moved=are_aligned_later or normalizes(source))
    whole = _read(selection, files, space, source, seed, progress, change)
    return replace(assemble(whole, files, source, selection.drawn), units=space.units)


def load_one(
    files: Sequence[Path],
    source: Source,
    seed: int = 0,
    like: Dataset | None = None,
    are_aligned_later: bool = False,
) -> Dataset:
    """Load files that must hold a single measure. See `load`."""
    two = replace(source, count=2)
    dataset = load(files, two, seed, like=like, are_aligned_later=are_aligned_later)
    if len(dataset.measures) > 1:
        place = files[0] if len(files) == 1 else files[0].parent
        raise FileError(f"{place}: it holds several measures, where one is needed")
    return dataset


def load_part(
    files: Sequence[Path], source: Source, seed: int, own: range, share: tuple[int, int] = (0, 1)
) -> LoadedPart:
    """Load the selected items of `files[own]`; with `share` (i, n), every nth from the ith.

    The other files matter only through the first item with a grid or named axes and, if `count` is
    set, through how many items each holds.
    """
    selection = Selection(files, source, seed)
    mine = islice(selection.within({files[index] for index in own}), share[0], None, share[1])
    return _read(mine, files, CommonSpace(None, selection, normalizes(source)), source, seed)


def _read(
    items: Iterable[Selected],
    files: Sequence[Path],
    space: CommonSpace,
    source: Source,
    seed: int,
    progress: Callable[[], object] | None = None,
    change: Change | None = None,
) -> LoadedPart:
    loaded, room, bins = [], Room(), bins_of(source)
    titles: tuple[str, ...] = ()
    for selected in items:
        path, number, item, copies = selected
        with naming(place := selected.place), foreign.explaining(path):
            if bins and item.axes:  # the matrix says what the bins are, whatever the header does
                item = item._replace(axes=space.axes if len(space.axes) == 1 else item.axes)
            measure = space.align(item, place)
            total = float(1 / measure.weights.max())
            measure = _discretize(
                bins.numbered(measure, place) if bins else measure, place, source, seed
            )
            titles = titles or item.titles
            if change:
                measure = change(measure, space.axes or titles or measure.axes)
            room.reserve(measure, copies)
        suffix = f":{item.part}" if item.kind else ""
        loaded.append(LoadedItem(str(path), number, suffix, item.weight, total, measure))
        for _ in range(copies):
            if progress:
                progress()
    grid = space.grid and replace(space.grid, scale=float(source.scale))
    if space.stored and len(files) == 1:  # other files may lie on other grids, or on none
        grid = replace(space.stored, scale=space.stored.scale * source.scale)
    advice = item.advice() if len(loaded) == len(files) == 1 else ""
    return LoadedPart(loaded, space.axes, grid, titles, advice)


def _discretize(measure: Measure, place: str, source: Source, seed: int) -> Measure:
    if normalizes(source):
        measure = into_unit_ball(measure, place)
    if source.k is not None:
        measure = kmeans.reduce(measure, source.k, seed)
    if source.scale != 1:
        measure = Measure(measure.points * source.scale, measure.weights)
    return measure
