"""The distance from each point to the nearest of a few atoms, which needs no transport."""

from typing import Any

import numpy as np

from rwb.compiled import compiled, inlined
from rwb.measures import Floats
from rwb.transport.euclidean import squares
from rwb.transport.ground_cost import read_only
from rwb.transport.lanes import LANES, minimum, padded, spread, store

ARCS_IN_CALL = 100_000_000  # work per compiled call, little enough to respond to Ctrl-C


def nearest_distances(points: Floats, atoms: Floats) -> Floats:
    least, lines = np.empty(padded(len(points))), np.empty((points.shape[1], LANES))
    step, points, atoms = padded(1 + ARCS_IN_CALL // atoms.size), read_only(points), atoms.copy()
    for first in range(0, len(points), step):
        _write_squares(points[first : first + step], atoms, lines, least[first : first + step])
    return np.sqrt(least, out=least)[: len(points)]


@compiled
def _write_squares(points: Floats, atoms: Floats, lines: Floats, least: Floats) -> None:
    for at in range(0, len(points), LANES):
        lay_out(lines, points[at : at + LANES])
        store(least, at, nearest_squares(lines, 0, atoms))


@inlined
def lay_out(lines: Floats, points: Floats) -> None:
    """Write each axis to a row of `lines`. The last point fills the last lanes."""
    for row in range(padded(len(points))):
        for axis in range(points.shape[1]):
            lines[axis, row] = points[np.uint64(min(row, len(points) - 1)), axis]


@inlined
def nearest_squares(lines: Floats, at: int, atoms: Floats) -> Any:
    """Return the squared distance to the nearest atom, for the `LANES` points from `at` on."""
    least = spread(np.inf)
    for atom in range(len(atoms)):
        least = minimum(squares(atoms, atom, lines, at, atoms.shape[1], 1.0), least)
    return least
