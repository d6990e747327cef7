"""The solver for large measures: the simplex or the Hungarian method, on candidate arcs."""

from functools import cached_property

import numpy as np

from rwb.measures import Floats, Ints
from rwb.transport.ground_cost import LARGEST_TABLE, NO_TABLE, CostScale
from rwb.transport.large.assignment import Assignment, assigned, is_assignment
from rwb.transport.large.kd_tree import kd_order, kd_tree_of
from rwb.transport.large.multiscale import Basis, Costs, LargeTransport
from rwb.transport.large.pricing import TreeCosts
from rwb.transport.large.tabulated import TableCosts
from rwb.transport.plans import scored
from rwb.transport.problem import (
    Sources,
    Target,
    box_of,
    dust,
    highest_cost,
    longest_between,
    longest_in_table,
    supply_of,
)
from rwb.transport.solver import EVERYTHING, Solver


class LargeSolver(Solver):
    @cached_property
    def _orders(self) -> dict[int, Ints]:
        """Return the cache of each measure's k-d tree order."""
        return {}

    def solve(self, sources: Sources, target: Target, changed: int) -> None:
        if changed == EVERYTHING:
            self._atom_order = kd_order(target.points)
            self._bases: dict[int, Basis | Assignment] = {}
        columns = np.append(self._atom_order, np.arange(target.size, len(target.demand)))
        ordered = target._replace(
            points=target.points[self._atom_order], demand=target.demand[columns]
        )
        orders = self._orders
        self._workers.map(
            lambda index: self._solve_one(sources, ordered, index, orders, columns),
            self._indices.tolist(),
        )

    def _solve_one(
        self, sources: Sources, target: Target, index: int, orders: dict[int, Ints], columns: Ints
    ) -> None:
        own = slice(*sources.offsets[index : index + 2])
        if index not in orders:
            orders[index] = kd_order(sources.points[own])
        rows, atoms, plan = orders[index], target.points, self._plans.of(index)
        points: Floats = sources.points[own][rows]
        supply = supply_of(sources, sources.weights[own][rows], index, target)
        shape, top = (len(points), len(atoms)), highest_cost(len(supply) + 1)
        costs: Costs
        if self._ground.metric or (self._tabulates and shape[0] * shape[1] <= LARGEST_TABLE):
            table, z = self._ground.table(points, atoms), 1.0
            costs, finer = (
                TableCosts(table, shape, CostScale(z, 1, top)),
                longest_in_table(table[:-1]),
            )
        else:
            table, z, finer = NO_TABLE, sources.z, longest_between(points, box_of(atoms))
            costs = TreeCosts(kd_tree_of(points), kd_tree_of(atoms), CostScale(z, 1, top))

        cutoff, assigns = None, is_assignment(supply, *shape)
        while finer != cutoff:
            cutoff, scale = finer, CostScale(z, top ** (1 / z) / finer, top)
            prices = self._write_plan(
                index, costs._replace(scale=scale), supply, sources.units, assigns
            )
            self._plans.costs[index], finer = scored(plan, points, atoms, table, z, cutoff)

        # Back to the caller's numbering.
        plan.row[:] = np.append(rows, len(rows)).take(plan.row, mode="clip")
        plan.column[:] = columns.take(plan.column, mode="clip")
        with np.errstate(over="ignore", invalid="ignore"):  # the batch reports an overflow
            unit = np.float64(cutoff) ** z / top
            heaviest = prices[target.demand[: target.size].argmax()]
            self._plans.duals[index, columns] = (heaviest - prices) * unit

    def _write_plan(
        self, index: int, costs: Costs, supply: Ints, units: float, assigns: bool
    ) -> Ints:
        """Solve one measure's transport, write its plan, and return the columns' prices."""
        plan, last, n = self._plans.of(index), self._bases.get(index), costs.shape[0]
        if assigns:
            found = self._bases[index] = assigned(
                costs, last if isinstance(last, Assignment) else None
            )
            plan.row[:n], plan.column[:n] = np.arange(n), found.column
            plan.flow[:n], plan.flow[n:] = supply[-1] / units, 0
            return found.price
        transport = LargeTransport(costs, supply)
        self._bases[index] = transport.solve(last if isinstance(last, Basis) else None)
        tree, nodes = transport.tree, np.arange(len(supply))
        parents, mass = tree.parent[: len(supply)], np.abs(tree.surplus[:-1])
        plan.row[:] = np.maximum(nodes, parents) - tree.columns
        plan.column[:] = np.minimum(nodes, parents)
        plan.flow[:] = mass * (mass > dust(len(supply))) / units  # the root's arcs are empty
        return tree.potential[: tree.columns]
