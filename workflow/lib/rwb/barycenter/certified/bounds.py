"""Lower bounds on the objective that hold for every measure. docs/method.md has the proofs."""

from functools import partial

import numpy as np

from rwb.barycenter.certified.oracle import minimum_of
from rwb.barycenter.certified.reduced_costs import Potentials, reduced_costs
from rwb.barycenter.first_order.program import Program
from rwb.barycenter.quantiles import SortedMeasures
from rwb.measures import Measure, Measures, subset
from rwb.progress import Stop, report
from rwb.transport.batch import Batch
from rwb.transport.distance import solved
from rwb.transport.settings import Settings
from rwb.transport.workers import Workers

MOST_AXES = 3  # most dimensions for branch and bound, whose boxes multiply with each dimension
FIRST_STEPS, GROWTH, MOST_STEPS = 60, 1.1, 3000  # PDHG steps per round: first, growth factor, cap
MOST_COLUMNS = 3_000_000  # limit on inputs times atoms in the linear program (about 2 GB)
PATIENCE, PATIENCE_WHEN_FULL = 12, 2  # rounds of little gain before stopping; fewer at MOST_COLUMNS
MOST_PAIRS = 200_000


class Bound:
    """A lower bound `value` on the cost of any measure, and a good measure `rich` of any size."""

    value: float
    rich: Measure
    estimate: float  # estimated cost of `rich`

    def tighten(self, gap: float, enough: float, max_iter: int) -> Stop:
        """Raise the bound until `rich` is within about `gap` of it, or `value` is `enough`."""
        return Stop.WEAK_BOUND


def bound_for(batch: Batch, measure: Measure) -> Bound:
    """Choose the bound that suits the problem. `batch` must have just been solved on `measure`."""
    if batch.measures.dim == 1 and not batch.shares.any():
        return QuantileBound(batch.measures, batch.settings)
    if batch.measures.dim > MOST_AXES:
        return PairwiseBound(batch.measures, batch.settings, measure)
    return DualBound(batch, measure)


class QuantileBound(Bound):
    """The exact optimum as the bound, for inputs on a line with no mass dropped."""

    def __init__(self, measures: Measures, settings: Settings) -> None:
        self.rich, _ = SortedMeasures(measures).barycenter(measures.flat_weights, 2, 0)
        batch = solved(measures, self.rich, settings)
        self.value = self.estimate = float(batch.mean(batch.costs))

    def tighten(self, gap: float, enough: float, max_iter: int) -> Stop:
        return Stop.STALLED  # the bound is exact, so only rounding error can remain


class PairwiseBound(Bound):
    """The bound Σ ω_l ω_l' W₂²(μ_l, μ_l') over pairs, where both sides drop their shares.

    A large set is bounded group by group, since each group alone could only do better.
    """

    def __init__(self, measures: Measures, settings: Settings, measure: Measure) -> None:
        omega, shares = measures.measure_weights, settings.shares(len(measures))
        counted, self.value, self.rich = np.flatnonzero(omega), 0.0, measure
        groups = min(-(-(len(counted) ** 2) // (2 * MOST_PAIRS)), len(counted) // 10)
        for group in (counted[first :: max(groups, 1)] for first in range(max(groups, 1))):
            for rank, index in enumerate(group[:-1]):
                others = group[rank + 1 :]
                own = settings._replace(zeta_mu=shares[others], zeta_nu=float(shares[index]))
                costs = solved(subset(measures, others), measures[index], own).costs
                self.value += float(
                    omega[index] * np.sum(omega[others] * costs) / omega[group].sum()
                )
                report(f"the pairwise bound is {self.value:.6g} so far")


class DualBound(Bound):
    """The dual bound, by column generation in which any point of space can become an atom.

    The row potentials of the linear program on some atoms prove a bound once the oracle has found
    their least reduced cost. The places where that is negative become atoms.
    """

    def __init__(self, batch: Batch, measure: Measure) -> None:
        measures = batch.measures
        self._program = Program(batch, measure.points, measure.weights, np.arange(len(measure)))
        self._low, self._high = [
            batch.mean(end.reduceat(measures.flat_points, measures.offsets[:-1]))
            for end in (np.minimum, np.maximum)
        ]
        self._most_atoms = MOST_COLUMNS // int(np.count_nonzero(measures.measure_weights))
        self._steps, self._workers = float(FIRST_STEPS), Workers(batch.settings.threads)
        self._gaps: list[float] = []
        self.value, self.rich = 0.0, measure

    def tighten(self, gap: float, enough: float, max_iter: int) -> Stop:
        program, gaps = self._program, self._gaps
        while len(gaps) < max_iter:
            program.advance(int(self._steps))
            program.reprice()
            self._steps = min(GROWTH * self._steps, MOST_STEPS)
            self.rich, estimate = program.at_means()
            self.estimate = estimate
            points, values, omega = program.row_potentials()
            offsets = np.cumsum([0, *map(len, values)])
            potentials = Potentials(np.concatenate(points), np.concatenate(values), offsets, omega)
            reduced = partial(reduced_costs, potentials, workers=self._workers)
            lowest = minimum_of(reduced, self._low, self._high, gap * abs(estimate) / 4)
            self.value = max(self.value, program.bound + lowest.bound)
            gaps.append(abs(estimate - self.value))
            report("estimated ", estimate, self.value)
            if gaps[-1] <= gap * estimate or self.value >= enough:
                return Stop.CONVERGED
            is_full = program.exchange_atoms(
                lowest.places, self._most_atoms, reduced, -lowest.bound
            )
            rounds = PATIENCE_WHEN_FULL if is_full else PATIENCE
            if len(gaps) > rounds and min(gaps[-rounds:]) > 0.9 * min(gaps[:-rounds]):
                return Stop.MEMORY if is_full else Stop.STALLED
        return Stop.MAX_ITER
