"""The barycenter's linear program by column generation: each restart prices all arcs.

Whatever the columns' potentials are, they prove a lower bound on all arcs: shift each atom's so
that their ω-mean is 0, and give each row the highest potential that no arc forbids.
"""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from rwb.barycenter.first_order import pdhg
from rwb.barycenter.first_order.block import Block
from rwb.barycenter.moves import preconditioner
from rwb.measures import Floats, Ints, Measure
from rwb.transport.batch import AtomTerms, Batch
from rwb.transport.large import candidates
from rwb.transport.large.kd_tree import kd_order, kd_tree_of
from rwb.transport.large.multiscale import Costs
from rwb.transport.workers import Workers

T = TypeVar("T")

NO_MASS = 1e-15
ARCS_FOR_A_THREAD = 20_000  # blocks with fewer arcs are priced faster than a thread wakes up
FEWEST_NEW = 200  # a round may add this many atoms, or as many as are in use if that is more
OVER_RELAXATION = 1.5  # atoms move this multiple of the step to their mean, as the flows adapt


class Program:
    """The linear program, started from a `batch` that was just solved on the atoms `solved`."""

    def __init__(self, batch: Batch, points: Floats, weights: Floats, solved: Ints) -> None:
        measures, (_, zeta_nu, _, threads, _) = batch.measures, batch.settings
        k, counted = len(points), np.flatnonzero(measures.measure_weights)
        self._omega, self._kept = measures.measure_weights[counted], 1 - zeta_nu
        is_small = measures.sizes.max() * k < ARCS_FOR_A_THREAD
        self.unit, self._workers = (
            float(batch.mean(batch.costs)),
            Workers(1 if is_small else threads),
        )
        self._ground = batch.settings.ground
        self._order = kd_order(points)
        self._atoms, self._demand = (
            kd_tree_of(points[self._order]),
            weights[self._order] / self._kept,
        )
        self._primal_weight = float(
            np.mean(self._demand[self._demand > 0])
        )  # size of the primal steps relative to the dual ones

        columns = np.append(self._order.argsort()[solved], k)
        self._blocks = []
        for index in counted.tolist():
            measure = measures[index]
            order = kd_order(measure.points)
            ordered = Measure(measure.points[order], measure.weights[order])
            block = Block(ordered, batch.shares[index], zeta_nu, k)
            row, column, block.flow = batch.arcs(index)
            rows = np.append(order.argsort(), len(order))
            block.arcs = block.feasible = candidates.coded(rows[row], columns[column])
            duals = batch.all_duals[index, : len(solved) + bool(block.dropped)] / self.unit
            block.columns[columns[: len(duals)]] = duals - duals[: len(solved)] @ weights[solved]
            block.columns[:-1][self._demand == 0] = -np.inf  # until `reprice` finds theirs
            block.rows, _ = block.tight_rows(self._costs(block))
            self._blocks.append(block)
        self.estimate = self.unit  # estimate of the optimal cost
        self.reprice()

    @property
    def weights(self) -> Floats:
        return self._demand[self._order.argsort()] / self._demand.sum()

    @property
    def points(self) -> Floats:
        return self._atoms.points[self._order.argsort()]

    def reprice(self) -> None:
        """Price all arcs, for the next candidates and a `bound`."""
        blocks, unused = self._blocks, np.flatnonzero(self._demand == 0)
        by_columns = self._each(lambda block: block.tight_columns(self._costs(block)))
        for block, (tight, _) in zip(blocks, by_columns, strict=True):
            block.columns[unused] = tight[unused]
        mean = np.einsum("l,lk->k", self._omega, [block.columns[:-1] for block in blocks])
        for block in blocks:
            block.columns[:-1] -= mean
        by_rows = self._each(lambda block: block.tight_rows(self._costs(block)))
        values = [each.dual_value(rows) for each, (rows, _) in zip(blocks, by_rows, strict=True)]
        self.bound = float(np.sum(self._omega * values)) * self.unit
        self._proved_rows = [rows for rows, _ in by_rows]

        self._open = np.append(self._demand > 0, True)
        for block, (_, arcs) in zip(blocks, by_rows, strict=True):
            self._open[candidates.decoded(np.append(arcs[:, :2], block.feasible))[1]] = True
        self._candidates = []
        for block, (_, first), (_, second) in zip(blocks, by_rows, by_columns, strict=True):
            own = block.arcs, block.feasible, block.dummy_arcs()
            arcs = candidates.joined(first.ravel(), second, *own)
            self._candidates.append(arcs[self._open[candidates.decoded(arcs)[1]]])

    def advance(self, steps: int) -> None:
        """Run PDHG on the candidate arcs for one restart of `steps` steps."""
        program, first = self._gathered()
        now, self._primal_weight, value = pdhg.restart(program, first, self._primal_weight, steps)
        self.estimate = value * self.unit
        self._scatter(now)

    def move_atoms(self) -> None:
        """Step each atom toward the power mean of the mass that it now receives."""
        z, atoms = self._ground.z, self._atoms.points
        sums = np.einsum(
            "l,lkd->kd", self._omega, self._each(lambda each: each.atom_terms(atoms, z))
        )
        terms = AtomTerms(sums[:, 0], sums[:, 0], sums[:, 1:])
        self._atoms = kd_tree_of(
            atoms - OVER_RELAXATION * preconditioner(terms, z) * terms.gradient
        )

    def at_means(self) -> tuple[Measure, float]:
        """Return the used atoms moved to their means, and the estimated cost (for z = 2)."""
        atoms, used = self._atoms.points, self._demand > 0
        sums = np.einsum(
            "l,lkd->kd", self._omega, self._each(lambda each: each.atom_terms(atoms, 2))
        )
        steps = np.divide(sums[:, 1:], sums[:, :1], out=np.zeros_like(atoms), where=sums[:, :1] > 0)
        gain = float(np.sum(self._demand[:, None] * steps**2))
        return Measure((atoms - steps)[used], self._demand[used]), self.estimate - gain

    def row_potentials(self) -> tuple[list[Floats], list[Floats], Floats]:
        """Return each block's points, its unscaled row potentials that prove `bound`, and ω."""
        values = [rows[:-1] * self.unit for rows in self._proved_rows]
        return [block.cloud.points for block in self._blocks], values, self._omega

    def exchange_atoms(
        self, new: Floats, most: int, reduced_costs: Callable[[Floats], Floats], dear: float
    ) -> bool:
        """Add `new` atoms, and drop unused ones whose reduced cost is at least `dear`.

        Return whether the limit of `most` atoms kept any new ones out.
        """
        pinned = np.append(self._demand > 0, True)
        for block in self._blocks:
            pinned[candidates.decoded(np.append(block.arcs, block.feasible))[1]] = True
        reduced = np.where(pinned[:-1], -np.inf, reduced_costs(self._atoms.points))
        wanted = min(len(new), max(FEWEST_NEW, pinned.sum()))
        count = int(np.clip(most - pinned.sum(), 0, wanted))
        room = max(min(np.count_nonzero(reduced < dear), most - count), pinned.sum() - 1)
        kept = np.sort(reduced.argsort(kind="stable")[:room])
        points = np.concatenate([self._atoms.points[kept], new[:count]])
        order = kd_order(points)
        places = np.full(len(pinned), len(points))  # new index of each old column and the dummy
        places[kept] = order.argsort()[: len(kept)]
        self._order, self._atoms = np.arange(len(points)), kd_tree_of(points[order])
        self._demand = np.append(self._demand[kept], np.zeros(count))[order]
        for block in self._blocks:
            block.renumber(kept, places, len(points))
        self.reprice()
        return count < wanted

    def _costs(self, block: Block) -> Costs:
        return block.costs(self._atoms, self._ground, self.unit)

    def _each(self, work: Callable[[Block], T]) -> list[T]:
        return self._workers.map(work, self._blocks)

    def _gathered(self) -> tuple[pdhg.Constraints, pdhg.Iterate]:
        """Assemble the blocks for `pdhg`, numbering the nodes column by column, then all rows."""
        m, place = len(self._blocks), self._open.cumsum() - 1
        first_row, parts = self._open.sum() * m, []
        for index, (block, arcs) in enumerate(zip(self._blocks, self._candidates, strict=True)):
            rows, columns = candidates.decoded(arcs)
            cost = self._costs(block).of_arcs(rows, columns)
            flow, kept = np.zeros(len(arcs)), self._open[candidates.decoded(block.arcs)[1]]
            flow[arcs.searchsorted(block.arcs[kept])] = block.flow[kept]
            parts.append((first_row + rows, place[columns] * m + index, cost, flow))
            first_row += len(block.rows)
        row, column, cost, flow = map(np.concatenate, zip(*parts, strict=True))
        columns = np.column_stack([block.columns[self._open] for block in self._blocks])
        potential = np.concatenate([columns.ravel(), *(block.rows for block in self._blocks)])
        dropped = np.array([block.dropped for block in self._blocks])
        mass = [np.zeros(columns.size - m), dropped, *(block.supply for block in self._blocks)]
        sizes = [len(block.rows) for block in self._blocks]
        omega = np.append(np.tile(self._omega, len(columns)), self._omega.repeat(sizes))
        return (
            pdhg.Constraints(row, column, cost, np.concatenate(mass), omega, m),
            pdhg.Iterate(flow, self._demand[self._open[:-1]], np.nan_to_num(potential, neginf=0)),
        )

    def _scatter(self, now: pdhg.Iterate) -> None:
        m, atoms = len(self._blocks), self._open[:-1]
        if now.weights.max() > NO_MASS:
            self._demand[atoms] = np.where(now.weights > NO_MASS, now.weights, 0)
        first_row, first_arc = self._open.sum() * m, 0
        for index, (block, arcs) in enumerate(zip(self._blocks, self._candidates, strict=True)):
            flow = now.flow[first_arc : first_arc + len(arcs)]
            block.arcs, block.flow = arcs[flow > NO_MASS], flow[flow > NO_MASS]
            block.columns[self._open] = now.potential[index : self._open.sum() * m : m]
            block.rows = now.potential[first_row : first_row + len(block.rows)]
            block.columns[-1] = block.columns[-1] if block.dropped else -np.inf
            block.rows[-1] = block.rows[-1] if block.supply[-1] else -np.inf
            first_row, first_arc = first_row + len(block.rows), first_arc + len(arcs)
