"""Evaluation of G(y) = Σ ω_l min_i (‖x_li − y‖² − f_li), the reduced cost of an atom at y."""

from typing import NamedTuple

import numpy as np

from rwb.compiled import compiled
from rwb.measures import Floats, Ints
from rwb.transport.euclidean import square, squares
from rwb.transport.lanes import LANES, load, minimum, store
from rwb.transport.workers import Workers

TILE = 8 * LANES  # neighbouring places handled together, so that most points can be ruled out
PAIRS_IN_TASK = 200_000_000  # point-place pairs per task, few enough to respond to Ctrl-C


class Potentials(NamedTuple):
    """The points and row potentials of all inputs, laid out as in `Measures`."""

    points: Floats
    values: Floats  # the potential f of each point
    offsets: Ints
    omega: Floats


def reduced_costs(potentials: Potentials, places: Floats, workers: Workers) -> Floats:
    """Return G at each of `places`. This is fastest if consecutive places are close together."""
    filled = np.minimum(np.arange(-(-len(places) // TILE) * TILE), len(places) - 1)
    tiles = places[filled].reshape(-1, TILE, places.shape[1])
    centres = (tiles.min(axis=1) + tiles.max(axis=1)) / 2
    radii = 1.001 * np.linalg.norm(tiles - centres[:, None], axis=2).max(axis=1)
    axes, totals = tiles.transpose(0, 2, 1).copy(), np.zeros((len(tiles), TILE))
    step = 1 + PAIRS_IN_TASK // (TILE * len(potentials.points))

    def work(part: slice) -> None:
        _add(potentials, axes[part], centres[part], radii[part], np.empty(TILE), totals[part])

    workers.map(work, [slice(first, first + step) for first in range(0, len(tiles), step)])
    return totals.ravel()[: len(places)]


@compiled
def _add(
    of: Potentials, axes: Floats, centres: Floats, radii: Floats, least: Floats, totals: Floats
) -> None:
    """Add G at the places of each tile to `totals`.

    Two points' values differ by a linear function of y, so a point is skipped if it cannot beat,
    anywhere in the tile, the one that is best at the tile's centre.
    """
    for tile in range(len(totals)):
        for index in range(len(of.omega)):
            rows, best, lowest = range(of.offsets[index], of.offsets[index + 1]), 0, np.inf
            for row in rows:
                value = square(of.points, row, centres, tile, 1.0) - of.values[np.uint64(row)]
                best, lowest = row if value < lowest else best, min(value, lowest)
            for place in range(TILE):
                least[place] = np.inf
            for row in rows:
                own = of.values[np.uint64(row)]
                behind = square(of.points, row, centres, tile, 1.0) - own - lowest
                if behind**2 <= square(of.points, row, of.points, best, 2 * radii[tile]):
                    for at in range(0, TILE, LANES):
                        values = squares(of.points, row, axes[tile], at, axes.shape[1], 1.0) - own
                        store(least, at, minimum(values, load(least, at)))
            for place in range(TILE):
                totals[tile, place] += of.omega[index] * least[place]
