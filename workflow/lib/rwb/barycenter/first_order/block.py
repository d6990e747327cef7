"""One measure's block of the barycenter's linear program: its flows and its potentials.

Both include the dummies, as row n and column k. A dummy with no mass has the potential −∞, so that
none of its arcs is ever cheap.
"""

import numpy as np

from rwb.measures import Floats, Ints, Measure
from rwb.transport.ground_cost import CostScale, GroundCost
from rwb.transport.large import candidates
from rwb.transport.large.kd_tree import KdTree, kd_tree_of
from rwb.transport.large.multiscale import Costs
from rwb.transport.large.pricing import TreeCosts
from rwb.transport.large.tabulated import TableCosts

# Number of cheapest arcs that each row, and each column, proposes as candidates.
ROW_ARCS, COLUMN_ARCS = 6, 2
HIGHEST_COST = 1e12  # cap on costs, relative to the objective; capping can only lower the bound


class Block:
    def __init__(self, measure: Measure, zeta: float, zeta_nu: float, size: int) -> None:
        """Set up an empty block for `measure`, whose points must be in k-d tree order."""
        self.cloud = kd_tree_of(measure.points)
        self.supply = np.append(measure.weights / (1 - zeta), zeta_nu / (1 - zeta_nu))
        self.dropped = zeta / (1 - zeta)
        self.rows, self.columns = np.full(len(measure) + 1, -np.inf), np.full(size + 1, -np.inf)
        # The arcs in use, and their flows.
        self.arcs, self.flow = np.empty(0, np.int64), np.empty(0)
        self.feasible = self.arcs  # an exact plan's arcs, which keep the program feasible

    def costs(self, atoms: KdTree, ground: GroundCost, unit: float) -> Costs:
        """Return the costs from this measure's points to `atoms`, in multiples of `unit`."""
        if not ground.metric:
            return TreeCosts(
                self.cloud, atoms, CostScale(ground.z, unit ** (-1 / ground.z), HIGHEST_COST)
            )
        table, shape = (
            ground.table(self.cloud.points, atoms.points),
            (len(self.cloud.points), len(atoms.points)),
        )
        return TableCosts(table, shape, CostScale(1.0, 1 / unit, HIGHEST_COST))

    def tight_rows(self, costs: Costs) -> tuple[Floats, Ints]:
        """Return the highest feasible row potentials, and each row's cheapest arcs."""
        found = costs.by_rows(-self.columns[:-1], ROW_ARCS)
        of_dummy = -self.columns[:-1].max() if self.supply[-1] else -np.inf
        rows = np.append(np.minimum(found.value, -self.columns[-1]), of_dummy)
        return rows, candidates.of_rows(found).reshape(found.which.shape)

    def tight_columns(self, costs: Costs) -> tuple[Floats, Ints]:
        """Return the highest feasible potentials of the atoms, and each atom's cheapest arcs."""
        found = costs.by_columns(-self.rows[:-1], COLUMN_ARCS)
        return np.minimum(found.value, -self.rows[-1]), candidates.of_columns(found)

    def atom_terms(self, atoms: Floats, z: float) -> Floats:
        """Return each atom's Weiszfeld weight and gradient (see `AtomTerms`), as (k, 1 + d)."""
        rows, columns = candidates.decoded(self.arcs)
        real = (rows < len(self.cloud.points)) & (columns < len(atoms))
        columns, flow = columns[real], self.flow[real]
        offsets = atoms[columns] - self.cloud.points[rows[real]]
        if z != 2:
            lengths = np.linalg.norm(offsets, axis=1)
            apart = lengths > 1e-7 * lengths.mean()
            flow = flow * np.power(lengths, z - 2, out=np.zeros_like(flow), where=apart)
        parts = flow, *(flow * offsets.T)
        return np.column_stack([np.bincount(columns, part, len(atoms)) for part in parts])

    def renumber(self, kept: Ints, places: Ints, size: int) -> None:
        """Renumber the columns for `size` atoms, where old column j becomes places[j]."""
        columns = np.full(size + 1, -np.inf)
        columns[places[kept]], columns[-1] = self.columns[kept], self.columns[-1]
        self.columns, self.arcs, self.feasible = (
            columns,
            *(
                candidates.coded(rows, places[old])
                for rows, old in map(candidates.decoded, (self.arcs, self.feasible))
            ),
        )

    def dual_value(self, rows: Floats) -> float:
        """Return Σ mass · potential over the rows and the dummies, leaving out the atoms."""
        masses, potentials = np.append(self.supply, self.dropped), np.append(rows, self.columns[-1])
        return float(np.sum(masses[masses > 0] * potentials[masses > 0]))

    def dummy_arcs(self) -> Ints:
        n, k = len(self.rows) - 1, len(self.columns) - 1
        return candidates.of_dummies(n, k, bool(self.supply[-1]), bool(self.dropped))
