"""Estimates of each measure's cost at an anchor, as if every point went to its nearest atom."""

from typing import Any

import numpy as np

from rwb.compiled import compiled, inlined
from rwb.measures import Floats, Ints, Measures
from rwb.transport.euclidean import powers
from rwb.transport.lanes import LANES, aligned, load, minimum, padded, spread, store, total, where
from rwb.transport.nearest import lay_out, nearest_squares
from rwb.transport.workers import Workers

ARCS_IN_TASK = 20_000_000
SPLITS = 30  # most steps in the search for the distance beyond which mass is dropped


def estimates(measures: Measures, atoms: Floats, shares: Floats, z: float, threads: int) -> Floats:
    """Return an (m, 1 + d) array: the mean cost and mean position of each measure's kept mass."""
    m, largest = len(measures), int(measures.sizes.max())
    found, step = np.zeros((m, 1 + measures.dim)), max(1, ARCS_IN_TASK // (largest * len(atoms)))
    flat, atoms = (measures.flat_points, measures.flat_weights), atoms.copy()

    def work(first: int) -> None:
        offsets, part = measures.offsets[first : first + step + 1], slice(first, first + step)
        lines = aligned((measures.dim + 3, padded(largest)))
        _estimate(*flat, offsets, shares[part], atoms, z, lines, found[part])

    Workers(threads).map(work, range(0, m, step))
    return found


@compiled
def _estimate(
    points: Floats,
    weights: Floats,
    offsets: Ints,
    shares: Floats,
    atoms: Floats,
    z: float,
    lines: Floats,
    found: Floats,
) -> None:
    """Write the estimates to `found`. `lines` is scratch: a row for each axis, and three more."""
    dim = points.shape[1]
    for index in range(len(found)):
        first, count, kept = offsets[index], offsets[index + 1] - offsets[index], 1 - shares[index]
        width = padded(count)
        masses, squares = lines[dim][:width], lines[dim + 1][:width]
        lay_out(lines, points[first : first + count])
        for row in range(width):
            masses[row] = weights[first + row] if row < count else 0.0
        for at in range(0, width, LANES):
            store(squares, at, nearest_squares(lines, at, atoms))
        low, high, part = _last_kept(squares, masses, kept)
        for at in range(0, width, LANES):
            square = load(squares, at)
            share = where(spread(low) < square, part, spread(1.0))
            mass = where(spread(high) < square, 0.0, share * load(masses, at) * (1 / kept))
            found[index, 0] += total(
                mass * powers(minimum(square, spread(high)), z, lines[dim + 2])
            )
            for axis in range(dim):
                found[index, 1 + axis] += total(mass * load(lines[axis], at))


@inlined
def _last_kept(squares: Floats, masses: Floats, kept: float) -> tuple[Any, Any, Any]:
    """Return (low, high, part): keep all mass with squares up to low, and part of it up to high."""
    low, high = -1.0, np.inf
    to_low, to_high, sum_to_low, sum_to_high = 0.0, 1.0, 0.0, _up_to(squares, masses, high)[1]
    for _ in range(SPLITS if kept < 1 else 0):
        middle = (sum_to_high - sum_to_low) / (to_high - to_low)
        mass, summed = _up_to(squares, masses, middle)
        if not to_low < mass < to_high - 1e-12:
            break
        if mass <= kept + 1e-12:
            low, to_low, sum_to_low = middle, mass, summed
        else:
            high, to_high, sum_to_high = middle, mass, summed
        if to_low >= kept - 1e-12:
            break
    return low, high, max(0.0, kept - to_low) / (to_high - to_low)


@inlined
def _up_to(squares: Floats, masses: Floats, limit: float) -> tuple[float, float]:
    """Return the mass with squared distance up to `limit`, and its weighted sum of squares."""
    mass = summed = spread(0.0)
    for at in range(0, len(masses), LANES):
        counted = where(spread(limit) < load(squares, at), 0.0, load(masses, at))
        mass, summed = mass + counted, summed + counted * load(squares, at)
    return total(mass), total(summed)
