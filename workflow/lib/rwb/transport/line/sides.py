"""The sides of a transport on a line. A point's *level* is the integer mass up to and with it."""

from typing import Any, NamedTuple

import numpy as np

from rwb.compiled import inlined
from rwb.measures import Floats, Ints

HUGE = 1e300  # a cost that still leaves room for sums
BEYOND = 1 << 62  # all levels


class SortedSide(NamedTuple):
    """Point i has the levels from edges[i + 1] to edges[i + 2]. The outer two edges are ∓BEYOND."""

    order: Ints
    place: Floats
    edges: Ints
    potential: Floats


@inlined
def line_cost(x: float, y: float, z: float) -> Any:
    length = abs(x - y)
    return min(length * length if z == 2 else length if z == 1 else length**z, HUGE)


@inlined
def located(edges: Ints, level: int, guess: int) -> Any:
    """The j with edges[j] ≤ level < edges[j + 1], by galloping from a guess."""
    low, high, step = guess, guess + 1, 1
    while level < edges[np.uint64(low)]:
        low, high, step = max(low - step, 0), low, 2 * step
    while level >= edges[np.uint64(high)]:
        low, high, step = high, min(high + step, len(edges) - 1), 2 * step
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (low, middle) if level < edges[np.uint64(middle)] else (middle, high)
    return low
