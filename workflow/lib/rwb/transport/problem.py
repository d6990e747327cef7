"""One measure's robust transport as an ordinary problem in integers, with two dummy points.

    rows     a / (1 − ζ_μ), then ζ_ν / (1 − ζ_ν) if ζ_ν > 0
    columns  b / (1 − ζ_ν), then ζ_μ / (1 − ζ_μ) if ζ_μ > 0

A dummy is at cost 0 from every real point. The arc of both dummies has a positive cost, which is
enough to keep it empty: its mass and as much from any real arc can go to the dummies for nothing.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable

from rwb.compiled import compiled, inlined
from rwb.measures import Floats, Ints
from rwb.transport.euclidean import powers, squares
from rwb.transport.ground_cost import CostScale, read_only
from rwb.transport.lanes import (
    LANES,
    indices,
    load,
    lowest,
    minimum,
    rounded,
    spread,
    store,
    where,
)
from rwb.transport.simplex import BARRED, FLOOR

SHORTEST_CUTOFF, LONGEST_CUTOFF = 1e-280, 1e300


class Sources(NamedTuple):
    """The measures μ_l, laid out as in `Measures`, and what their problems have in common."""

    points: Floats
    weights: Floats
    offsets: Ints
    z: float
    units: float  # number of integer units in one unit of mass
    shares: Floats  # ζ_μ of each measure
    dummy_row: int  # integer mass of the dummy row, or 0 if there is none
    chunk: int  # number of consecutive measures that one thread processes in order


class Target(NamedTuple):
    """The target measure ν, with integer masses."""

    size: int
    points: Floats
    demand: Ints  # integer mass of each column; each measure sets that of the dummy column


@inlined
def fill_supply(
    supply: Ints, sources: Sources, weights: Floats, share: float, target: Target
) -> None:
    """Write each node's integer supply, which is negative for columns.

    Every node gets some mass, so that it has a useful dual; the heaviest row absorbs the rounding.
    """
    columns = len(target.demand)
    balance, heaviest = sources.dummy_row, columns
    most, units = 0, sources.units / (1 - share)
    dropped: Any = max(1, np.int64(share * units))
    for column in range(columns):
        supply[column] = -(target.demand[column] if column < target.size else dropped)
        balance += supply[column]
    for row in range(len(weights)):
        mass: Any = max(1, np.int64(weights[row] * units))
        supply[np.uint32(columns + row)] = mass
        balance += mass
        heaviest = columns + row if mass > most else heaviest
        most = max(mass, most)
    supply[columns + len(weights)] = sources.dummy_row
    supply[heaviest] -= balance


def supply_of(sources: Sources, weights: Floats, index: int, target: Target) -> Ints:
    """Return the supplies of `fill_supply` for one measure, whose `weights` may be reordered."""
    supply = np.empty(len(target.demand) + len(weights) + 1, np.int64)
    _write_supply(supply, sources, read_only(weights), sources.shares[index], target)
    return supply if sources.dummy_row else supply[:-1]


@compiled
def _write_supply(
    supply: Ints, sources: Sources, weights: Floats, share: float, target: Target
) -> None:
    fill_supply(supply, sources, weights, share, target)


@inlined
def longest_possible(points: Floats, box: Floats) -> float:
    """Return a cheap upper bound on the distance from `points` to any point of a (2, d) box."""
    widest = SHORTEST_CUTOFF
    for axis in range(points.shape[1]):
        low = high = points[0, axis]
        for row in range(len(points)):
            low, high = min(low, points[row, axis]), max(high, points[row, axis])
        widest = max(widest, high - box[0, axis], box[1, axis] - low)
    return float(widest * np.sqrt(points.shape[1]))


def box_of(points: Floats) -> Floats:
    return np.array([points.min(axis=0), points.max(axis=0)])


@compiled
def longest_between(points: Floats, box: Floats) -> float:
    return float(longest_possible(points, box))


def longest_in_table(table: Floats) -> float:
    return float(np.clip(table.max(), SHORTEST_CUTOFF, LONGEST_CUTOFF))


@inlined
def longest_in_rows(table: Floats) -> float:
    """Return the table's largest entry, clipped as by `longest_in_table`, in compiled code."""
    least = spread(-SHORTEST_CUTOFF)
    for at in range(0, table.size, LANES):
        least = minimum(spread(0.0) - load(table, at), least)
    return float(min(-lowest(least), LONGEST_CUTOFF))


@register_jitable
def dust(nodes: int) -> int:
    """Return the largest integer flow that is rounding error: 2^-49 of the mass, or 1 per node."""
    return max(BARRED >> 49, nodes)


@register_jitable
def highest_cost(nodes: int) -> float:
    """Return a cost cap at which no cycle's sum overflows, and floats add a few costs exactly."""
    return min(2.0**50, BARRED / (4 * nodes))


@inlined
def fill_costs(
    cost: Ints,
    line: Floats,
    points: Floats,
    target: Target,
    axes: Floats,
    table: Floats,
    scale: CostScale,
) -> None:
    """Fill `cost` with integer costs, from `table` or, if that is empty, from the coordinates."""
    # With constants, the compiler unrolls the axes and drops the power.
    if scale.z == 2 and points.shape[1] == 2:
        _fill_costs(cost, line, points, target, axes, table, 2, 2.0, scale)
    elif scale.z == 2 and points.shape[1] == 3:
        _fill_costs(cost, line, points, target, axes, table, 3, 2.0, scale)
    else:
        _fill_costs(cost, line, points, target, axes, table, points.shape[1], scale.z, scale)


@inlined
def _fill_costs(
    cost: Ints,
    line: Floats,
    points: Floats,
    target: Target,
    axes: Floats,
    table: Floats,
    dim: int,
    z: float,
    scale: CostScale,
) -> None:
    width, columns = cost.shape[1], len(target.demand)
    for at in range(0, width, LANES):
        highest = where(indices(at) < target.size, scale.top, spread(0.0))
        base = where(indices(at) < columns, FLOOR, spread(FLOOR + BARRED))
        for row in range(len(points)):
            if z == 1 and len(table):
                values = load(table, row * table.shape[1] + at) * scale.stretch
            else:
                values = squares(points, row, axes, at, dim, scale.stretch)
                values = powers(values, z, line)
            store(cost, row * width + at, rounded(minimum(values, highest)) + base)
        if columns > target.size:
            base = where(indices(at) == target.size, FLOOR + 1, base)
        store(cost, len(points) * width + at, base)
