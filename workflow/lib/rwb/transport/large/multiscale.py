"""One large transport, by multiscale column generation (Schmitzer, 2016).

The simplex runs on candidates. All other arcs are then priced, the cheapest join the candidates,
and the simplex goes on, until no arc gains. A first solve starts from the plan of the same
problem with a quarter of the points, and a later one from the last basis.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from rwb.measures import Floats, Ints
from rwb.progress import report
from rwb.transport.large import candidates
from rwb.transport.large.network import Arcs, Ring, pivot_on_candidates, restore_basis
from rwb.transport.large.pricing import CTransform, TreeCosts
from rwb.transport.large.refine import rooted, split_arcs
from rwb.transport.large.tabulated import TableCosts
from rwb.transport.tree import Nodes, Tree
from rwb.transport.workers import stop_if_abandoned

PROPOSED_ARCS = 6  # candidate arcs that each point proposes in a round
KEPT = 3  # arcs per node that remain candidates from one round to the next
COARSEST = 300  # a problem with at most this many nodes is solved without a coarser one
VISITS_IN_CALL = 200_000_000  # arc and node visits per compiled call, few enough for Ctrl-C
REPORTED_FROM = 5000  # a solve with at least this many nodes reports its progress


Costs: TypeAlias = TreeCosts | TableCosts


class Basis(NamedTuple):
    """The spanning tree and candidate arcs from which a later solve is warm-started."""

    parent: Nodes
    order: Nodes
    arcs: Ints


class LargeTransport:
    """One large transport. `supply` has the integer masses of all tree nodes but the root."""

    def __init__(self, costs: Costs, supply: Ints) -> None:
        self._costs = costs
        self._supply = np.append(supply, 0)
        nodes, width = len(self._supply), int(np.count_nonzero(supply < 0))
        parent, start, size, scratch = np.zeros((4, nodes), np.uint32)
        self._ring = Ring(*np.zeros((5, nodes), np.uint32))
        surplus, potential = np.zeros((2, nodes), np.int64)
        self.tree = Tree(width, nodes, parent, start, size, surplus, potential, scratch)
        n, k = costs.shape
        self._row_nodes, self._column_nodes = slice(width, width + n), slice(k)
        self._dummy_arcs = candidates.of_dummies(n, k, width + n < len(supply), k < width)

    def solve(self, start: Basis | None = None) -> Basis:
        tree = self.tree
        if start is None:
            arcs = self._start_from_coarser()
        else:
            tree.parent[:], self._ring.node[:], arcs = start
        self._restore(self._supply)
        arcs, _ = self._optimise(arcs)
        while True:
            potential = tree.potential.astype(np.float64)
            by_rows = self._by_rows(potential)
            if (by_rows.value >= potential[self._row_nodes]).all():
                break
            arcs, pivots = self._optimise(np.append(arcs, self._proposed(potential, by_rows)))
            if not pivots:  # the gain was rounding error
                break
        return Basis(tree.parent, self._ring.node, arcs)

    def _restore(self, supply: Ints) -> None:
        tree, (n, k) = self.tree, self._costs.shape
        nodes, parents = np.arange(tree.nodes), tree.parent[: tree.nodes]
        rows = np.minimum(np.maximum(nodes, parents) - tree.columns, n)
        tree.potential[:] = self._costs.of_arcs(rows, np.minimum(np.minimum(nodes, parents), k))
        restore_basis(tree, self._ring, supply, int(self._costs.scale.top))

    def _optimise(self, arcs: Ints) -> tuple[Ints, int]:
        """Run the simplex on `arcs`; return those that are still cheap, and the pivot count."""
        arcs = candidates.joined(arcs, self._dummy_arcs)
        arcs = arcs[candidates.interleaved(len(arcs))]
        priced = self._priced(arcs)
        pivots, is_done = 0, False
        while not is_done:
            stop_if_abandoned()
            taken, is_done = pivot_on_candidates(self.tree, self._ring, priced, VISITS_IN_CALL)
            pivots += taken
            if self.tree.nodes >= REPORTED_FROM:
                report(f"{pivots} pivots on {self.tree.nodes} points")
        potential, count = self.tree.potential, min(KEPT * self.tree.nodes, len(priced.cost) - 1)
        reduced = priced.cost - potential[priced.row] + potential[priced.column]
        return arcs[reduced <= np.partition(reduced, count)[count]], pivots

    def _by_rows(self, potential: Floats) -> CTransform:
        prices = potential[self._column_nodes]
        return self._costs.by_rows(prices, PROPOSED_ARCS)

    def _proposed(self, potential: Floats, by_rows: CTransform) -> Ints:
        prices = -potential[self._row_nodes]
        by_columns = self._costs.by_columns(prices, PROPOSED_ARCS)
        return np.append(candidates.of_rows(by_rows), candidates.of_columns(by_columns))

    def _priced(self, arcs: Ints) -> Arcs:
        rows, columns = candidates.decoded(arcs)
        costs = self._costs.of_arcs(rows, columns)
        nodes = (rows + self.tree.columns).astype(np.uint32), columns.astype(np.uint32)
        return Arcs(*nodes, costs.astype(np.int64))

    def _start_from_coarser(self) -> Ints:
        """Set the tree's parents and order, and return the first candidates."""
        tree, supply, potential = self.tree, self._supply, np.zeros(self.tree.nodes)
        if tree.nodes <= COARSEST:
            tree.parent[:] = tree.nodes - 1
            self._ring.node[: tree.nodes] = np.arange(tree.nodes)[::-1]
            return self._proposed(potential, self._by_rows(potential))
        rows, columns = self._row_nodes, self._column_nodes
        of_rows, given = self._costs.with_rows_merged(supply[rows])
        of_both, wanted = of_rows.with_columns_merged(supply[columns])
        masses = [wanted, supply[columns.stop : rows.start], given, supply[rows.stop : -1]]
        coarse = LargeTransport(of_both, np.concatenate(masses))
        coarse.solve()

        row, column = split_arcs(coarse.tree, supply[tree.columns : -1], -supply[: tree.columns])
        forest = rooted(row + tree.columns, column, tree.nodes)
        tree.parent[: tree.nodes], self._ring.node[: tree.nodes] = forest
        # Each column gets the potential at which its best coarse arc is tight, and then each row.
        known = -coarse.tree.potential[coarse._row_nodes].astype(np.float64)
        found = of_rows.by_columns(known, 1)
        potential[columns] = -found.value
        if rows.stop < tree.nodes - 1:
            potential[columns] = np.maximum(potential[columns], coarse.tree.potential[-2])
        by_rows = self._by_rows(potential)
        potential[rows] = by_rows.value
        if columns.stop < tree.columns:
            potential[rows] = np.minimum(potential[rows], coarse.tree.potential[len(wanted)])
        return self._proposed(potential, by_rows)
