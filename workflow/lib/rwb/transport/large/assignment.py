"""The assignment of two large samples of equal size and weights, by multiscale column generation.

Nine in ten of the simplex's pivots would move no mass here. The Hungarian method needs a few
dozen passes over the candidates, whatever their number.
"""

from typing import NamedTuple

import numpy as np

from rwb.measures import Floats, Ints
from rwb.progress import report
from rwb.transport.ground_cost import CostScale
from rwb.transport.large import candidates
from rwb.transport.large.hungarian import FREE, Graph, State, augment, new_search
from rwb.transport.large.kd_tree import GROUP
from rwb.transport.large.multiscale import COARSEST, KEPT, PROPOSED_ARCS, REPORTED_FROM, Costs
from rwb.transport.workers import stop_if_abandoned

FEWEST = 1000  # below this many points the simplex is used, as its warm starts matter more
NEARBY = 1000  # most columns that one row searches; if none is free, it waits for a joint search
ROWS_IN_CALL = 10_000  # rows per compiled call, few enough to respond to Ctrl-C


class Assignment(NamedTuple):
    column: Ints  # the column assigned to each row
    price: Ints
    scale: CostScale


def is_assignment(supply: Ints, rows: int, columns: int) -> bool:
    is_square = FEWEST <= rows == columns == len(supply) / 2
    return is_square and bool((np.abs(supply) == supply[-1]).all())


def assigned(costs: Costs, last: Assignment | None = None) -> Assignment:
    n, scale = costs.shape[0], costs.scale
    rows, (column, prices) = np.arange(n), _from_last(last, scale) if last else _from_coarser(costs)
    price, arcs = np.minimum(prices - prices.min(), scale.top).astype(np.int64), rows[:0]
    while True:
        by_rows = costs.by_rows(price.astype(np.float64), PROPOSED_ARCS)
        by_columns = costs.by_columns(-by_rows.value, PROPOSED_ARCS)
        # The last matching stays among the candidates, so that there always is one.
        matched = candidates.coded(rows, column)
        arcs = candidates.joined(
            arcs, matched, candidates.of_rows(by_rows), candidates.of_columns(by_columns)
        )
        tails, heads = candidates.decoded(arcs)
        first, cost = (
            tails.searchsorted(np.arange(n + 1)),
            costs.of_arcs(tails, heads).astype(np.int64),
        )
        values, own = cost + price[heads], arcs.searchsorted(matched)
        stays = values[own] == np.minimum.reduceat(values, first[:-1])
        if stays.all():
            return Assignment(column, price, scale)
        if 2 * n >= REPORTED_FROM:
            report(f"{n - stays.sum()} of {n} points to match")
        state = State(price, np.full(n, FREE), np.where(stays, own, FREE).astype(np.uint32))
        state.row[column[stays]] = rows[stays]
        _complete(Graph(first.astype(np.uint32), heads.astype(np.uint32), cost), state)
        column, price = heads[state.arc], price - price.min()
        reduced = cost + price[heads] - (cost[state.arc] + price[column])[tails]
        count = min(2 * KEPT * n, len(arcs) - 1)
        arcs = arcs[reduced <= np.partition(reduced, count)[count]]


def _complete(graph: Graph, state: State) -> None:
    n, search = len(state.arc), new_search(len(state.arc), len(graph.cost))
    free = np.flatnonzero(state.arc == FREE)
    free = free[candidates.interleaved(len(free))]
    for first in range(0, len(free), ROWS_IN_CALL):
        stop_if_abandoned()
        augment(graph, state, search, free[first : first + ROWS_IN_CALL], 1, NEARBY)
    while len(free := np.flatnonzero(state.arc == FREE)):
        stop_if_abandoned()
        augment(graph, state, search, free, len(free), n)


def _from_last(last: Assignment, scale: CostScale) -> tuple[Ints, Floats]:
    with np.errstate(over="ignore"):
        ratio = min(np.float64(scale.stretch / last.scale.stretch) ** scale.z, scale.top)
    return last.column, last.price.astype(np.float64) * float(ratio)


def _from_coarser(costs: Costs) -> tuple[Ints, Floats]:
    n = costs.shape[0]
    if 2 * n <= COARSEST:
        return np.arange(n), np.zeros(n)
    of_rows, _ = costs.with_rows_merged(ones := np.ones(n, np.int64))
    of_both, _ = of_rows.with_columns_merged(ones)
    column, price, _ = assigned(of_both)
    potentials = of_both.of_arcs(np.arange(len(column)), column) + price[column]
    members = (GROUP * column[:, None] + np.arange(GROUP)).ravel()
    return members[members < n], -of_rows.by_columns(-potentials, 1).value
