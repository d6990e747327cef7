"""The c-transform on a table of all costs, for a metric that boxes cannot bound."""

from typing import NamedTuple

import numpy as np

from rwb.compiled import compiled
from rwb.measures import Floats, Ints
from rwb.transport.ground_cost import CostScale, empty_table
from rwb.transport.lanes import LANES, load, minimum, spread, store, where
from rwb.transport.large.kd_tree import GROUP, group_masses
from rwb.transport.large.pricing import CTransform, write_cheapest


class TableCosts(NamedTuple):
    """Costs that are read from a table, with the same interface as `TreeCosts`."""

    table: Floats  # laid out as by `GroundCost.table`
    shape: tuple[int, int]
    scale: CostScale

    def by_rows(self, prices: Floats, count: int) -> CTransform:
        (n, k), filled = self.shape, np.full(self.table.shape[1], np.inf)
        found, filled[:k] = CTransform(np.empty((n, min(count, k)), np.int64), np.empty(n)), prices
        _scan_rows(self.table, filled, self.scale, found)
        return found

    def by_columns(self, prices: Floats, count: int) -> CTransform:
        """Return each column's cheapest row in each residue class modulo `count`, unsorted."""
        shape, k = (min(count, len(prices)), self.table.shape[1]), self.shape[1]
        best, which = np.full(shape, np.inf), np.zeros(shape, np.int64)
        _scan_columns(self.table, np.array(prices), self.scale, best, which)
        return CTransform(which.T[:k], best[:, :k].min(axis=0))

    def of_arcs(self, rows: Ints, columns: Ints) -> Floats:
        with np.errstate(over="ignore"):
            return np.minimum(self.table[rows, columns] * self.scale.stretch, self.scale.top)

    def with_rows_merged(self, masses: Ints) -> tuple["TableCosts", Ints]:
        return self._merged(0), group_masses(masses)

    def with_columns_merged(self, masses: Ints) -> tuple["TableCosts", Ints]:
        return self._merged(1), group_masses(masses)

    def _merged(self, axis: int) -> "TableCosts":
        """Merge each `GROUP` consecutive rows (axis 0) or columns, by averaging their costs."""
        costs = self.table[: self.shape[0], : self.shape[1]]
        n, k = (-(-size // GROUP) if at == axis else size for at, size in enumerate(costs.shape))
        table = empty_table(n, k)
        costs, means = costs.swapaxes(0, axis), table[:n, :k].swapaxes(0, axis)
        with np.errstate(over="ignore"):
            for member in range(GROUP):
                part = costs[member::GROUP]
                means[: len(part)] += part
        means[:-1] /= GROUP
        means[-1] /= len(costs) - GROUP * (len(means) - 1)
        return TableCosts(table, (n, k), self.scale)


@compiled
def _scan_rows(table: Floats, prices: Floats, scale: CostScale, found: CTransform) -> None:
    width = table.shape[1]
    for row in range(len(found.value)):
        best, leaves = spread(np.inf), spread(0.0)
        for at in range(0, width, LANES):
            values = minimum(load(table, row * width + at) * scale.stretch, spread(scale.top))
            values = values + load(prices, at)
            best, leaves = minimum(values, best), where(values < best, float(at // LANES), leaves)
        write_cheapest(found, row, best, leaves)


@compiled
def _scan_columns(
    table: Floats, prices: Floats, scale: CostScale, best: Floats, which: Ints
) -> None:
    width = table.shape[1]
    for row in range(len(prices)):
        first = row % len(best) * width
        for at in range(0, width, LANES):
            values = minimum(load(table, row * width + at) * scale.stretch, spread(scale.top))
            values, old = values + prices[row], load(best, first + at)
            store(which, first + at, where(values < old, row, load(which, first + at)))
            store(best, first + at, minimum(values, old))
