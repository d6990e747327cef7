"""The primal and dual network simplex (Dantzig, 1951), on the tree of `tree.py`.

It minimises Σ cost · flow for given integer supplies and demands. A basis is a spanning tree, and a
pivot exchanges one of its arcs. Dual pivots make a warm start feasible, and primal pivots then
bring in arcs of negative reduced cost until the plan is optimal.

A feasible tree here is strongly feasible: an arc above a column carries mass, and only an arc
above a row may be empty. The primal rule keeps that, and so cannot cycle (Cunningham, 1976).
"""

from typing import Any

import numpy as np

from rwb.compiled import inlined
from rwb.measures import Ints
from rwb.transport.lanes import (
    HIGHEST,
    LANES,
    bits,
    entry,
    indices,
    load,
    lowest,
    lowest_bit,
    minimum,
    positive_minimum,
    spread,
    store,
    where,
)
from rwb.transport.tree import Nodes, Tree, are_below, is_below, pivot

# Added to a cost to rule its arc out. Real reduced costs stay below a quarter of it.
BARRED = 1 << 61
# Added to every cost in the matrix, so that a cost plus a price is positive. It changes no plan.
FLOOR = BARRED // 2
# Rows priced for each primal pivot. Half or twice this is little different, up to 600 points.
BLOCK_ROWS = 8


@inlined
def least_in_row(cost: Ints, row: int, prices: Ints) -> Any:
    """Return, for each lane, the least cost + price among the row's columns in that lane."""
    width = cost.shape[1]
    priced = load(cost, row * width) + load(prices, 0)
    for at in range(LANES, width, LANES):
        priced = positive_minimum(load(cost, row * width + at) + load(prices, at), priced)
    return priced


@inlined
def column_at(cost: Ints, row: int, prices: Ints, least: Any, value: int) -> Any:
    """Return a column whose cost + price is `value`, the minimum of the lanes `least`."""
    found = lane = lowest_bit(bits(least == value))
    for column in range(lane, cost.shape[1], LANES):
        at = np.uint32(column)
        found = column if cost[np.uint32(row), at] + prices[at] == value else found
    return np.uint32(found)


@inlined
def entering_arc(tree: Tree, cost: Ints, count: int, prices: Ints) -> tuple[Any, Any, Any]:
    """Return (row node, column, reduced cost) of the best arc of `count` rows in `tree.scratch`."""
    best, found = spread(HIGHEST), spread(tree.scratch[0])
    for index in range(count):
        row = tree.scratch[index]
        priced = least_in_row(cost, row, prices) - tree.potential[np.uint32(tree.columns + row)]
        found = where(priced < best, row, found)
        best = minimum(priced, best)
    reduced = lowest(best)
    row = entry(found, lowest_bit(bits(best == reduced)))
    own = tree.potential[np.uint32(tree.columns + row)]
    column = column_at(cost, row, prices, best + own, reduced + own)
    return np.uint32(tree.columns + row), column, reduced


@inlined
def start_greedily(tree: Tree, order: Nodes, cost: Ints, supply: Ints, prices: Ints) -> None:
    """Fill `tree.parent` and `order`: each row in turn takes the cheapest columns still open."""
    wanted = tree.surplus
    for column in range(len(prices)):
        prices[column] = 0
    for column in range(tree.columns):
        wanted[column] = -supply[column]
    rank, still_open = tree.nodes - 1, tree.columns
    for row in range(tree.columns, tree.nodes):
        left = supply[row]
        while True:
            least = least_in_row(cost, row - tree.columns, prices)
            column = column_at(cost, row - tree.columns, prices, least, lowest(least))
            if wanted[column] > left or still_open == 1:
                break
            left -= wanted[column]
            prices[column] = BARRED
            tree.parent[column], order[rank] = row, column
            rank, still_open = rank - 1, still_open - 1
        wanted[column] -= left
        tree.parent[row], order[rank] = column, row
        rank -= 1
    tree.parent[column], order[0] = column, column


@inlined
def primal_simplex(tree: Tree, cost: Ints) -> None:
    """Take primal pivots from a feasible tree until it is optimal."""
    rows = tree.nodes - tree.columns
    block = min(rows, BLOCK_ROWS)
    cursor = unimproved = 0
    while unimproved < rows:
        for index in range(block):
            tree.scratch[index] = cursor
            cursor = cursor + 1 if cursor + 1 < rows else 0
        row, column, reduced_cost = entering_arc(tree, cost, block, tree.potential)
        if reduced_cost < 0:
            pivot(tree, ratio_test(tree, row, column), row, column, reduced_cost)
            unimproved = 0
        else:
            unimproved += block


@inlined
def ratio_test(tree: Tree, row: int, column: int) -> Any:
    """Return the leaving edge: the one that empties first as the arc (row, column) fills.

    Ties go to the highest edge on the column's side, or else to the lowest on the row's side.
    """
    least, leaving, apex = HIGHEST, row, row
    while not is_below(tree, column, apex):
        flow = tree.surplus[apex] if apex >= tree.columns else HIGHEST
        leaving = apex if flow < least else leaving
        least = min(flow, least)
        apex = tree.parent[apex]
    node = column
    while node != apex:
        flow = -tree.surplus[node] if node < tree.columns else HIGHEST
        leaving = node if flow <= least else leaving
        least = min(flow, least)
        node = tree.parent[node]
    return leaving


@inlined
def dual_simplex(tree: Tree, cost: Ints, prices: Ints) -> bool:
    """Take dual pivots from a nearly optimal tree, and return whether it became feasible.

    Ties in the costs can make the pivots cycle, so it gives up once a fresh start is cheaper.
    """
    for _ in range(tree.nodes):
        leaving = most_infeasible_arc(tree)
        if leaving == tree.nodes:
            return True
        # Mass must leave the subtree of a column, or enter the subtree of a row.
        outwards = leaving < tree.columns
        for at in range(0, cost.shape[1], LANES):
            free, below = load(tree.potential, at), are_below(tree, at, leaving)
            barred = free + BARRED
            store(
                prices, at, where(below, barred, free) if outwards else where(below, free, barred)
            )
        count = 0
        for node in range(tree.columns, tree.nodes):
            tree.scratch[np.uint32(count)] = node - tree.columns
            count += is_below(tree, np.uint32(node), leaving) == outwards
        if count == 0:
            break
        row, column, reduced_cost = entering_arc(tree, cost, count, prices)
        if reduced_cost > BARRED // 2:
            break
        pivot(tree, leaving, row, column, reduced_cost)
    return False


@inlined
def most_infeasible_arc(tree: Tree) -> Any:
    """Return the edge with the most negative flow, or `tree.nodes` if the tree is feasible.

    An empty arc above a column counts as infeasible too.
    """
    best, found = spread(0), spread(tree.nodes)
    for at in range(0, tree.nodes, LANES):
        nodes, surplus = indices(at), load(tree.surplus, at)
        slack = where(nodes < tree.columns, spread(-1) - surplus, surplus)
        slack = where(nodes < tree.nodes, slack, spread(HIGHEST))
        found = where(slack < best, nodes, found)
        best = minimum(slack, best)
    return np.uint32(entry(found, lowest_bit(bits(best == lowest(best)))))
