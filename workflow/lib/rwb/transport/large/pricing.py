"""The c-transform, min_j c(x_i, y_j) + price_j, by branch and bound on a k-d tree.

No matrix of costs is needed. A leaf, or a branch of `LANES` leaves, is passed over if its box and
its lowest price show that it holds nothing cheap.
"""

from typing import Any, NamedTuple

import numpy as np

from rwb.compiled import compiled, inlined
from rwb.measures import Floats, Ints
from rwb.transport.euclidean import power, powers, square, squares, squares_to_boxes
from rwb.transport.ground_cost import STEPS_IN_CALL, CostScale
from rwb.transport.lanes import (
    LANES,
    bits,
    entry,
    indices,
    load,
    lowest,
    lowest_bit,
    minimum,
    spread,
    total,
    where,
)
from rwb.transport.large.kd_tree import KdTree, coarser, kd_tree_of
from rwb.transport.workers import stop_if_abandoned


class CTransform(NamedTuple):
    """A few cheap partners for each point, and the least cost + price over all partners."""

    which: Ints  # (n, count)
    value: Floats  # (n,): cost + price of the cheapest partner


class TreeCosts(NamedTuple):
    """The Euclidean costs between two sides in k-d tree order."""

    rows: KdTree
    columns: KdTree
    scale: CostScale

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows.points), len(self.columns.points)

    def by_rows(self, prices: Floats, count: int) -> CTransform:
        """Return each row's `count` candidate columns by cost + price, the cheapest first."""
        return c_transform(self.rows.points, self.columns, prices, self.scale, count)

    def by_columns(self, prices: Floats, count: int) -> CTransform:
        return c_transform(self.columns.points, self.rows, prices, self.scale, count)

    def of_arcs(self, rows: Ints, columns: Ints) -> Floats:
        """Return the costs of these arcs. The row or column after the last is a free dummy."""
        costs, step = np.empty(len(rows)), STEPS_IN_CALL // self.rows.points.shape[1]
        for part in (slice(first, first + step) for first in range(0, len(rows), step)):
            stop_if_abandoned()
            ends = self.rows.points, rows[part], self.columns.points, columns[part]
            _write_costs(*ends, self.scale, costs[part])
        return costs

    def with_rows_merged(self, masses: Ints) -> tuple["TreeCosts", Ints]:
        points, masses = coarser(self.rows.points, masses)
        return self._replace(rows=kd_tree_of(points)), masses

    def with_columns_merged(self, masses: Ints) -> tuple["TreeCosts", Ints]:
        points, masses = coarser(self.columns.points, masses)
        return self._replace(columns=kd_tree_of(points)), masses


def c_transform(
    points: Floats, tree: KdTree, prices: Floats, scale: CostScale, count: int
) -> CTransform:
    count = min(count, len(prices))
    found = CTransform(np.empty((len(points), count), np.int64), np.empty(len(points)))
    leaves, branches = tree.leaves.shape[2], tree.branches.shape[2]
    levels = tuple(np.full(size, np.inf) for size in (leaves * LANES, leaves, branches))
    levels[0][: len(prices)] = prices
    step, line = max(1, STEPS_IN_CALL // tree.coordinates.size), np.empty(LANES)
    for first in range(0, len(points), step):
        stop_if_abandoned()
        _search(points, tree, levels, scale, line, found, first, min(first + step, len(points)))
    return found


@compiled
def _search(
    points: Floats,
    tree: KdTree,
    levels: tuple[Floats, Floats, Floats],
    scale: CostScale,
    line: Floats,
    found: CTransform,
    first: int,
    end: int,
) -> None:
    """Fill `found` for points `first` to `end`. Each lane keeps its own best, without branching."""
    prices, of_leaves, of_branches = levels
    if first == 0:
        for leaf in range(len(of_leaves)):
            of_leaves[leaf] = lowest(load(prices, leaf * LANES))
        for branch in range(len(of_leaves) // LANES):
            of_branches[branch] = lowest(load(of_leaves, branch * LANES))
    likely = 0  # the leaf that was best for the point before, a neighbour
    for row in range(first, end):
        best = _in_leaf(points, row, tree, likely, scale, line) + load(prices, likely * LANES)
        leaves, limit = spread(float(likely)), total(best) / LANES
        for top in range(0, len(of_branches), LANES):
            branches = 1
            if len(of_leaves) > LANES:
                bounds = _to_boxes(points, row, tree.branches, top, scale, line)
                branches = bits(bounds + load(of_branches, top) < limit)
            while branches:
                at, branches = (top + lowest_bit(branches)) * LANES, branches & (branches - 1)
                bounds = _to_boxes(points, row, tree.leaves, at, scale, line)
                promising = bits(bounds + load(of_leaves, at) < limit)
                while promising:
                    leaf, promising = at + lowest_bit(promising), promising & (promising - 1)
                    values = _in_leaf(points, row, tree, leaf, scale, line)
                    values = values + load(prices, leaf * LANES)
                    best, leaves = minimum(values, best), where(values < best, float(leaf), leaves)
                limit = total(best) / LANES
        write_cheapest(found, row, best, leaves)
        likely = found.which[row, 0] // LANES


@inlined
def write_cheapest(found: CTransform, row: int, best: Any, leaves: Any) -> None:
    """Write a row's cheapest partners, given each lane's best value and the leaf it came from."""
    found.value[row] = lowest(best)
    for rank in range(found.which.shape[1]):
        lane = lowest_bit(bits(best == lowest(best)))
        best = where(indices(0) == lane, np.inf, best)
        found.which[row, rank] = np.int64(entry(leaves, lane)) * LANES + lane


@compiled
def _write_costs(
    points: Floats, rows: Ints, atoms: Floats, columns: Ints, scale: CostScale, costs: Floats
) -> None:
    for arc in range(len(costs)):
        costs[arc] = 0.0
        if rows[arc] < len(points) and columns[arc] < len(atoms):
            squared = square(points, rows[arc], atoms, columns[arc], scale.stretch)
            costs[arc] = min(power(squared, scale.z), scale.top)


@inlined
def _in_leaf(
    points: Floats, row: int, tree: KdTree, leaf: int, scale: CostScale, line: Floats
) -> Any:
    squared = squares(points, row, tree.coordinates, leaf * LANES, points.shape[1], scale.stretch)
    return minimum(powers(squared, scale.z, line), spread(scale.top))


@inlined
def _to_boxes(
    points: Floats, row: int, boxes: Floats, at: int, scale: CostScale, line: Floats
) -> Any:
    squared = squares_to_boxes(points, row, boxes, at, scale.stretch)
    return minimum(powers(squared, scale.z, line), spread(scale.top))
