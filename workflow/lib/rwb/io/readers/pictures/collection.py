"""Many pictures of one kind, such as those of an IDX file."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial

import numpy as np

from rwb.io.readers.item import Item
from rwb.io.readers.pictures import ink
from rwb.io.readers.pictures.ground import WHITE, Grey, border
from rwb.io.readers.source import Source
from rwb.measures import Measure
from rwb.space import Grid

# The number of pictures that decide a collection's ink. One could mislead if ink fills it.
_PICTURES_TO_JUDGE = 100


def pictures(
    place: object, grey: Callable[[int], Grey], count: int, selected: Iterable[int], source: Source
) -> Iterator[Item]:
    """Yield an item for each `selected` index, whose grey levels `grey(index)` returns."""
    settled = _settled(map(grey, range(count)[:_PICTURES_TO_JUDGE]), source)

    def read(picture: Callable[[], Grey], index: int) -> Measure:
        if settled:
            return ink.above_threshold(picture(), settled)
        return ink.inked_pixels(picture(), source, f"{place}, image {index}")

    def grid(picture: Callable[[], Grey]) -> Grid:
        return Grid(picture().shape)

    for index in selected:
        picture = cache(partial(grey, index))
        yield Item(partial(read, picture, index), "image", index, grid=partial(grid, picture))


def _settled(first: Iterable[Grey], source: Source) -> Source | None:
    """Return `source` with one ink for all pictures, or None if each needs its own background."""
    rims, plain = [], []
    for grey in first:
        rims.append(border(grey))
        plain.append(source.threshold is not None or ink.is_on_black_or_white(grey, source))
    rim = np.concatenate(rims)
    has_ground = (
        source.threshold is not None or source.ink != "auto" or np.median(rim) in (0, WHITE)
    )
    return ink.by_border(rim, source) if has_ground and np.mean(plain) >= 0.25 else None
