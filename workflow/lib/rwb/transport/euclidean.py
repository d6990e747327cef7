"""Euclidean distances in the scalar, vector and table forms that the compiled solvers need.

Coordinates are always subtracted first: expanding the square, as a matrix product does, would lose
all digits far from the origin.
"""

from typing import Any

import numpy as np

from rwb.compiled import compiled, inlined
from rwb.measures import Floats
from rwb.transport.lanes import (
    LANES,
    fused,
    indices,
    load,
    minimum,
    padded,
    root,
    spread,
    store,
    where,
)

ROWS_IN_CACHE = 48  # points per block in `write_costs`, so that they stay in the CPU cache


@inlined
def power(squared: float, z: float) -> Any:
    """Return a length to the power z, given its square."""
    if z == 2:
        return squared
    return np.sqrt(squared) if z == 1 else squared ** (z / 2)


@inlined
def powers(squares: Any, z: float, line: Floats) -> Any:
    """Apply `power` to each lane, using `line` as a scratch buffer."""
    if z == 2:
        return squares
    if z == 1:
        return root(squares)
    store(line, 0, squares)
    for lane in range(LANES):
        line[lane] = line[lane] ** (z / 2)
    return load(line, 0)


@inlined
def square(points: Floats, row: int, atoms: Floats, column: int, stretch: float) -> float:
    """Return one pair's squared distance, scaled first by `stretch` to avoid overflow."""
    total = 0.0
    for axis in range(points.shape[1]):
        total += ((points[np.uint64(row), axis] - atoms[np.uint64(column), axis]) * stretch) ** 2
    return total


@inlined
def squares(points: Floats, row: int, axes: Floats, at: int, dim: int, stretch: float) -> Any:
    """Return `square` for the `LANES` atoms from `at` on. `axes` has a row for each axis."""
    step = (load(axes, at) - points[np.uint64(row), 0]) * stretch
    total = step * step
    for axis in range(1, dim):
        step = (load(axes, axis * axes.shape[1] + at) - points[np.uint64(row), axis]) * stretch
        total = fused(step, step, total)
    return total


@inlined
def squares_to_boxes(points: Floats, row: int, boxes: Floats, at: int, stretch: float) -> Any:
    """Return the squared distances to `LANES` boxes. `boxes` holds the low corners, then high."""
    total, (_, dim, width) = spread(0.0), boxes.shape
    for axis in range(dim):
        place = points[np.uint64(row), axis]
        below = spread(place) - load(boxes, axis * width + at)
        above = load(boxes, (dim + axis) * width + at) - place
        step = minimum(minimum(below, above), spread(0.0)) * stretch
        total = fused(step, step, total)
    return total


def panels_of(atoms: Floats) -> Floats:
    """Rearrange the atoms into the (panels, d, LANES) array that `write_costs` reads."""
    filled = np.zeros((padded(len(atoms)), atoms.shape[1]))
    filled[: len(atoms)] = atoms
    return filled.reshape(-1, LANES, atoms.shape[1]).transpose(0, 2, 1).copy()


@compiled
def write_costs(
    points: Floats, panels: Floats, size: int, z: float, line: Floats, table: Floats
) -> None:
    """Fill `table` with costs, in blocks; in many dimensions at half a matrix product's speed."""
    last, width = len(points) - 1, table.shape[1]
    for first in range(0, len(points), ROWS_IN_CACHE):
        for panel in range(len(panels)):
            at, atoms = panel * LANES, panels[panel]
            for row in range(first, min(first + ROWS_IN_CACHE, len(points)), 3):
                rows = row, min(row + 1, last), min(row + 2, last)
                one, two, three = points[rows[0]], points[rows[1]], points[rows[2]]
                a = b = c = spread(0.0)
                for axis in range(points.shape[1]):
                    places = load(atoms, axis * LANES)
                    u, v, w = places - one[axis], places - two[axis], places - three[axis]
                    a, b, c = fused(u, u, a), fused(v, v, b), fused(w, w, c)
                for each, total in ((rows[0], a), (rows[1], b), (rows[2], c)):
                    costs = where(indices(at) < size, powers(total, z, line), spread(0.0))
                    store(table, each * width + at, costs)
