"""The best weights on many points, by a first-order method that the exact simplex checks."""

from typing import Self

import numpy as np

from rwb.barycenter.first_order.program import Program
from rwb.barycenter.scales import negligible_cost
from rwb.measures import Floats, Measures
from rwb.progress import report
from rwb.transport.batch import Batch
from rwb.transport.settings import Settings

FIRST_STEPS, GROWTH, MOST_STEPS = 100, 1.15, 10_000  # PDHG steps per restart: first, growth, cap
CHECK_EVERY = 12  # most restarts between two exact evaluations of the cost
MOST_BUNDLE_ATOMS = 500  # limit for the bundle method, whose steps take time cubic in the atoms
PATIENCE = 40  # give up after this many restarts that hardly narrow the gap


def has_many_weights(measures: int, atoms: int) -> bool:
    """Return whether to prefer PDHG: the bundle method is slow on many atoms and few measures."""
    return atoms > min(max(64, 2 * measures), MOST_BUNDLE_ATOMS)


def has_many_corners(measures: Measures, atoms: int) -> bool:
    """Return whether the free-support descent should use PDHG instead of the bundle method.

    The descent searches for weights repeatedly, so on very few measures PDHG wins sooner than for
    fixed support. Hundreds of points per atom smooth the objective, as many measures do.
    """
    is_rough = len(measures) < 8 and atoms > 16 and measures.sizes.mean() < 200 * atoms
    return bool(has_many_weights(len(measures), atoms) or is_rough)


class ProgramSearch:
    """A PDHG search: the best `weights` so far, their `cost`, and a proved lower `bound`."""

    stalled = False

    def __init__(
        self, measures: Measures, settings: Settings, points: Floats, weights: Floats
    ) -> None:
        self._measures, self._settings, self._points = measures, settings, points
        self._solved, self.cost, self.bound = np.empty(0, np.int64), np.inf, 0.0
        self._check(weights)
        self._negligible = negligible_cost(self._batch, points)

    def is_within(self, tol: float) -> bool:
        return self.cost - self.bound <= tol * self.cost or self.cost <= self._negligible

    def scored(self) -> Batch:
        """Return the batch, solved exactly for the best weights."""
        self._check(self.weights)
        return self._batch

    def run(self, tol: float, max_iter: int, goal: float = np.inf) -> Self:
        """Search until the gap is within `tol`, or the bound has reached `goal`."""
        if self.is_within(tol):
            return self
        program = Program(self._batch, self._points, self.weights, self._solved)
        steps, unchecked = float(FIRST_STEPS), 0
        gaps: list[float] = []
        self.bound = max(self.bound, program.bound)
        while not self.is_within(tol) and self.bound < goal and len(gaps) < max_iter:
            program.advance(int(steps))
            program.reprice()
            steps, unchecked = min(GROWTH * steps, MOST_STEPS), unchecked + 1
            self.bound = max(self.bound, program.bound)
            hopeful = program.estimate - self.bound < 0.7 * tol * program.estimate
            due = hopeful or unchecked == CHECK_EVERY or len(gaps) + 1 == max_iter
            if due and not self.is_within(tol) and self.bound < goal:
                self._check(program.weights)
                unchecked = 0
            report(cost=self.cost, bound=self.bound)
            gaps.append(self.cost - self.bound)
            if len(gaps) > PATIENCE and gaps[-1] > 0.9 * gaps[-PATIENCE]:
                self.stalled = True
                break
        return self

    def _check(self, weights: Floats) -> None:
        """Evaluate `weights` exactly on their support, often a small part, and keep the best."""
        used = np.flatnonzero(weights)
        if not np.isin(used, self._solved).all() or 2 * len(used) < len(self._solved):
            self._solved, self._batch = used, Batch(self._measures, len(used), self._settings)
        cost = self._batch.solve(self._points[self._solved], weights[self._solved])
        if cost < self.cost:
            self.weights, self.cost = weights, cost
