"""The solver for measures with far more points than the target, or far fewer.

Prices come from the last solve or, if those misplace much mass, from a sample of the many points.
"""

import math
from functools import cached_property

import numpy as np

from rwb.measures import Floats, Ints
from rwb.transport.ground_cost import CostScale
from rwb.transport.plans import Coupling, scored
from rwb.transport.problem import Sources, Target, dust, longest_in_table, supply_of
from rwb.transport.semidiscrete.cells import (
    BLOCK,
    TOP,
    LaguerreCells,
    Pool,
    assign,
    balance,
    empty_cells,
    empty_pool,
)
from rwb.transport.solver import EVERYTHING, Solver
from rwb.transport.workers import stop_if_abandoned

COARSER = 6  # a sample has this many times fewer rows than the problem that it starts
PATHS_IN_CALL = 5000  # augmenting paths per compiled call, few enough to respond to Ctrl-C


class SemidiscreteSolver(Solver):
    @cached_property
    def _prices(self) -> dict[int, Floats]:
        return {}

    def solve(self, sources: Sources, target: Target, changed: int) -> None:
        if changed == EVERYTHING:
            self._prices.clear()
        self._workers.map(
            lambda index: self._solve_one(sources, target, index), self._indices.tolist()
        )

    def _solve_one(self, sources: Sources, target: Target, index: int) -> None:
        own = slice(*sources.offsets[index : index + 2])
        points, plan = sources.points[own], self._plans.of(index)
        supply = supply_of(sources, sources.weights[own], index, target)
        wanted, given = -supply[: len(target.demand)], supply[len(target.demand) :]
        if is_turned := len(points) < target.size:  # the many are the table's rows
            table, masses, demand = (
                self._ground.transposed_table(points, target.points),
                wanted,
                given,
            )
            plan, shape = Coupling(plan.column, plan.row, plan.flow), (target.size, len(points))
        else:
            table, masses, demand = self._ground.table(points, target.points), given, wanted
            shape = len(points), target.size

        prices = self._prices.get(index, np.zeros(len(demand)))
        cutoff, finer = None, longest_in_table(table[:-1])
        while finer != cutoff:
            cutoff, scale = finer, CostScale(1.0, TOP / finer, TOP)
            start = np.rint(np.minimum(prices - prices.min(), cutoff) * scale.stretch)
            cells, pool = _balanced(table, scale, np.arange(len(masses)), masses, demand, start)
            slots, prices = np.flatnonzero(pool.mass), cells.price[: len(demand)] / scale.stretch
            rows, columns, mass = pool.row[slots], pool.owner[slots // BLOCK], pool.mass[slots]
            plan.row[: len(rows)], plan.column[: len(rows)], plan.flow[len(rows) :] = (
                rows,
                columns,
                0,
            )
            plan.flow[: len(rows)] = mass * (mass > dust(len(supply))) / sources.units
            sides = (np.empty((count, 0)) for count in shape)
            self._plans.costs[index], finer = scored(plan, *sides, table, 1.0, cutoff)
        self._prices[index] = prices
        if is_turned:
            self._plans.duals[index, rows] = (
                np.minimum(table[rows, columns], cutoff) + prices[columns]
            )
        else:
            self._plans.duals[index] = prices[demand[: target.size].argmax()] - prices


def _balanced(
    table: Floats, scale: CostScale, rows: Ints, masses: Ints, demand: Ints, prices: Floats
) -> tuple[LaguerreCells, Pool]:
    def assigned(prices: Floats) -> tuple[LaguerreCells, Pool]:
        cells, pool = empty_cells(prices, demand, len(rows), table.shape[1])
        assign(cells, pool, table, scale, rows, masses)
        return cells, pool

    cells, pool = assigned(prices)
    n, k, total = len(rows), len(demand), int(demand.sum())
    misplaced = n * (np.maximum(cells.excess, 0).sum() / total)
    # A sample's prices misplace about half as many rows, by chance alone.
    if n > 2 * COARSER * k and misplaced > math.sqrt(COARSER * n * k):
        count = n // COARSER
        levels = total // count * np.arange(count) + total // (2 * count)
        drawn, times = np.unique(masses.cumsum().searchsorted(levels), return_counts=True)
        shares = times * (total // count)
        shares[0] += total % count
        coarse = _balanced(table, scale, rows[drawn], shares, demand, prices)[0].price[:k]
        cells, pool = assigned(coarse - coarse.min())
    while not balance(cells, pool, table, scale, PATHS_IN_CALL):
        stop_if_abandoned()
        if cells.free[-1] + k > len(pool.owner):
            more = empty_pool(len(pool.owner), table.shape[1])
            pool = Pool._make(map(np.concatenate, zip(pool, more, strict=True)))
    return cells, pool
