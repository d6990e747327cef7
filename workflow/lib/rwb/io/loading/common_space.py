"""The space that a dataset's measures share: its dimension, its named axes and its grid."""

from collections.abc import Iterable, Mapping

from rwb.errors import InputError
from rwb.io.guards.errors import naming
from rwb.io.guards.notices import notice
from rwb.io.guards.origin import check_origin
from rwb.io.loading import regrid
from rwb.io.loading.selection import Selected
from rwb.io.readers.item import Item
from rwb.io.readers.tables import units
from rwb.io.store import Dataset
from rwb.measures import Measure, space_of
from rwb.space import UNPLACED, Grid, covering, folded, index_map
from rwb.spelling import option


class CommonSpace:
    """The space that items are read into. The first item with named axes or a grid sets them.

    The dataset `like` takes precedence over all items. A job that reads only some items must also
    pass all of them as `whole`. Set `are_moved` if the items will be aligned or normalized later,
    to omit the warning about pictures of different sizes.
    """

    def __init__(
        self, like: Dataset | None, whole: Iterable[Selected] = (), are_moved: bool = False
    ) -> None:
        self._first = (like.names[0], like.measures.dim) if like else None
        self._named = (like.names[0], like.axes) if like and like.axes else None
        self._gridded = (like.names[0], like.read_on) if like and like.read_on else None
        self._stated = (like.names[0], like.units) if like and like.units else None
        self._whole, self._are_moved = whole, are_moved
        self.grid: Grid | None = None  # a grid that covers all items read so far
        # The grid of a measures.npz, whose points are already on it.
        self.stored: Grid | None = None

    @property
    def axes(self) -> tuple[str, ...]:
        return self._named[1] if self._named else ()

    @property
    def units(self) -> Mapping[str, str] | None:
        return self._stated[1] if self._stated else None

    def align(self, item: Item, place: str) -> Measure:
        """Read the item into this space."""
        measure = item.read()
        other, dim = self._first = self._first or (place, measure.dim)
        check_dimension(measure, dim, other)
        if item.units:
            stated = ((each.place, each.item.units) for each in self._whole if each.item.units)
            self._stated = self._stated or next(stated, (place, item.units))
            units.check_same(item.units, place, *self._stated)
        self.stored = space_of(measure).grid
        if not (item.grid or self.stored):
            check_origin(measure.points[measure.weights > 0], place)
        if item.axes:
            return self._in_order(measure, item.axes, place)
        return self._on_grid(measure, item.grid(), place) if item.grid else measure

    def _in_order(self, measure: Measure, own: tuple[str, ...], place: str) -> Measure:
        if not self._named:
            named = ((each.place, each.item.axes) for each in self._whole if each.item.axes)
            self._named = next(named, (place, own))
        other, axes = self._named
        mine, wanted = folded(own), folded(axes)
        if mine == wanted:
            return measure
        if set(mine) != set(wanted):
            raise InputError(
                f"its columns are {list(own)}, but {list(axes)} in {other}; choose columns that "
                f"both have with {option('columns')}, or give them the same names"
            )
        return Measure(measure.points[:, [mine.index(axis) for axis in wanted]], measure.weights)

    def _on_grid(self, measure: Measure, own: Grid, place: str) -> Measure:
        other, grid = self._gridded = self._gridded or self._first_grid() or (place, own)
        self.grid = covering(self.grid or grid, own)
        if own.affine is None or grid.affine is None:
            if own.shape != grid.shape and not self._are_moved:
                notice(
                    place,
                    f"its size differs from that of {other}; pictures are laid on each other at "
                    "their top left corners, and not resized, unless they are aligned",
                )
        elif bool(own.world) != bool(grid.world):
            notice(place, f"it is compared with {other}, but {UNPLACED}")
        elif (affine := index_map(own, grid)) is not None:
            notice(place, f"it is brought into the grid of {other}, whose affine differs")
            measure = regrid.moved(measure, affine)
        if not grid.sides:
            return measure
        return Measure(measure.points * [*grid.sides, 1][: measure.dim], measure.weights)

    def _first_grid(self) -> tuple[str, Grid] | None:
        for each in self._whole:
            if each.item.grid:
                with naming(each.place):
                    return each.place, each.item.grid()
        return None


def check_dimension(measure: Measure, dim: int, other: str) -> None:
    if measure.dim != dim:
        raise InputError(f"its points have dimension {measure.dim}, but {dim} in {other}")
