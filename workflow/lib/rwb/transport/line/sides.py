"""The sorted sides of a transport on a line. A point's *level* is the cumulative integer mass."""

from typing import Any, NamedTuple

import numpy as np

from rwb.compiled import inlined
from rwb.measures import Floats, Ints

HUGE = 1e300  # cap on costs, low enough that their sums do not overflow
BEYOND = 1 << 62  # a sentinel that is greater than every level


class SortedSide(NamedTuple):
    """Sorted points: i spans the levels edges[i + 1] to edges[i + 2]. Outer edges are ∓BEYOND."""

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
    """Return the j with edges[j] ≤ level < edges[j + 1], by galloping search from `guess`."""
    low, high, step = guess, guess + 1, 1
    while level < edges[np.uint64(low)]:
        low, high, step = max(low - step, 0), low, 2 * step
    while level >= edges[np.uint64(high)]:
        low, high, step = high, min(high + step, len(edges) - 1), 2 * step
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (low, middle) if level < edges[np.uint64(middle)] else (middle, high)
    return low
