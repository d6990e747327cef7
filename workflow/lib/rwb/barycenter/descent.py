"""Free-support descent: a local minimum of Σ ω_l W_z^z(μ_l, ν) in the points and weights of ν.

On many measures the objective is nearly smooth, and L-BFGS steps (Liu and Nocedal, 1989) in points
and weights together gain most for the least work. They stall at its kinks, so they are followed by
alternation between the best weights and the best points (Cuturi and Doucet, 2014), which also
decides when to stop. No step is taken unless it lowers the objective.

On few measures with many atoms there are kinks everywhere. There L-BFGS moves only the points, and
only at first; the linear program of `first_order` then moves both.
"""

from collections import deque
from collections.abc import Iterator

import numpy as np

from rwb.barycenter.bundle import WeightSearch, searched
from rwb.barycenter.first_order.program import Program
from rwb.barycenter.first_order.search import ProgramSearch, has_many_corners
from rwb.barycenter.moves import atom_terms, power_means, preconditioner, split_costliest
from rwb.barycenter.scales import negligible_cost, step_shape
from rwb.measures import Floats, Measure
from rwb.progress import Stop, report
from rwb.transport.batch import Batch

LEAST_GAIN = 1e-4  # the share of the objective that a round of alternation must gain to go on
PROVED = 1e-3  # at convergence, it is proved that no other weights gain this share of the cost
PROOF_STEPS = 2000
GAIN_BEFORE_PROGRAM = 1e-2  # the linear program takes over once 3 L-BFGS steps gain less than this
WEIGHT_STEPS = 200  # most bundle steps in a round of alternation, which bounds its time
IDLE_STEPS = 5  # on many measures, the weight search stops after this many steps of little gain
POINTS_FIRST = 3  # L-BFGS steps before the weights move too, lest they adapt to misplaced points
MEMORY = 8  # number of correction pairs that L-BFGS keeps
FAINT = 1e-3  # an atom with less than this fraction of the mean weight may be reused elsewhere
RESTARTS, STEPS_TO_RESTART = 100, 100  # PDHG restarts are short, since the points move at each
MANY = 20  # from this many measures on, the bundle method's expected gain is reliable
# Step-size factors. The plans adapt as the points move, so points can overshoot their means;
# weights take shorter steps.
POINT_STEP, WEIGHT_STEP = 2.0, 0.4


class Descent:
    """A free-support descent, in which `points`, `weights` and `cost` are the best so far."""

    def __init__(
        self, batch: Batch, points: Floats, weights: Floats, rng: np.random.Generator
    ) -> None:
        self.batch, self._rng = batch, rng
        self.points, self.weights = points, weights
        self._many_corners = has_many_corners(batch.measures, len(points))
        self.cost, self._negligible = batch.solve(points, weights), negligible_cost(batch, points)

    @property
    def measure(self) -> Measure:
        return Measure(self.points, self.weights)

    @property
    def is_perfect(self) -> bool:
        return self.cost <= self._negligible

    def steps(self) -> Iterator[None]:
        """Yield after every step, and end on convergence."""
        self._reseed()
        self._take(power_means(self._solved(), self.points), self.weights)
        yield
        points_first = POINTS_FIRST
        while True:
            if points_first or not self._many_corners:
                yield from self._lbfgs(points_first)
            if self.is_perfect:
                return
            before, points_first = self.cost, 0
            if self._many_corners:
                self._follow_program()
                if before - self.cost > LEAST_GAIN * before:
                    yield  # the program moves and reuses atoms itself, and without exact solves
                    continue
            else:
                self._reweigh()
            self._reseed()
            self._take(power_means(self._solved(), self.points), self.weights)
            if before - self.cost <= LEAST_GAIN * before:
                return
            yield

    def prove_weights(self) -> Stop | None:
        """Prove that no other weights gain the share `PROVED`, or else take better ones.

        The searches in `steps` stop heuristically. Return why to stop, or None after an
        improvement.
        """
        if self.is_perfect:
            return Stop.CONVERGED
        batch, goal = self._solved(), (1 - PROVED) * self.cost
        search: WeightSearch | ProgramSearch
        if self._many_corners:
            search = ProgramSearch(batch.measures, batch.settings, self.points, self.weights)
            search.run(PROVED / 2, PROOF_STEPS, goal)
        else:
            search = searched(batch, self.points, self.weights, PROVED / 2, PROOF_STEPS, goal)
        if search.bound >= goal:
            return Stop.CONVERGED
        gains = search.cost < (1 - LEAST_GAIN) * self.cost
        return None if gains and self._take(self.points, search.weights) else Stop.STALLED

    def _lbfgs(self, points_first: int) -> Iterator[None]:
        """Take L-BFGS steps until three together gain little, or one gains nothing."""
        (k, d), z = self.points.shape, self.batch.settings.z
        pairs: deque[tuple[Floats, Floats]] = deque(maxlen=MEMORY)
        costs, last, shape = [*[np.inf] * 3, self.cost], None, np.zeros((k, 1))
        least_gain = GAIN_BEFORE_PROGRAM if self._many_corners else LEAST_GAIN
        while not self.is_perfect and costs[-4] - self.cost > least_gain * self.cost:
            terms = atom_terms(self._solved(), self.points)
            slope = self.batch.slope()
            slope = np.where(self.weights > 0, slope - slope @ self.weights, 0)
            here = np.append(self.points, self.weights), np.append(z * terms.gradient, slope)
            if last is not None and (here[0] - last[0]) @ (here[1] - last[1]) > 0:
                pairs.append((here[0] - last[0], here[1] - last[1]))
            if len(costs) == 4 + points_first and not self._many_corners:
                pairs.clear()
                shape = self._weight_shape()
            last, diagonal = here, np.repeat(POINT_STEP / z * preconditioner(terms, z), d)
            step = _two_loop(here[1], pairs, diagonal, shape)
            for length in (1, 0.35):
                weights = np.maximum(self.weights - length * step[-k:], self.weights / 2)
                if self._take(self.points - length * step[:-k].reshape(k, d), weights):
                    break
            else:
                return
            costs.append(self.cost)
            yield

    def _weight_shape(self) -> Floats:
        """Return `step_shape` for the unnormalised objective, with empty atoms held at 0."""
        shape = step_shape(self.batch, self.weights, self.cost) * (self.weights > 0)[:, None]
        shape -= np.outer(self.weights, shape.sum(axis=0))
        return shape * np.sqrt(WEIGHT_STEP) / np.sqrt(self.cost)

    def _reweigh(self) -> None:
        search = WeightSearch(self.batch, self.points, self.weights)
        costs = [*[np.inf] * IDLE_STEPS, search.cost]
        for _ in range(WEIGHT_STEPS):
            gain = min(search.expected_gain, 1 - search.cost / costs[-1 - IDLE_STEPS])
            settled = len(self.batch.measures) >= MANY and gain < LEAST_GAIN / 4
            if settled or search.is_within(LEAST_GAIN):
                break
            search.step(LEAST_GAIN)
            costs.append(search.cost)
        self.weights, self.cost = search.weights, search.cost

    def _follow_program(self) -> None:
        """Run the first-order search for weights, moving the points at each of its restarts."""
        batch, empty = self._solved(), self.weights[:, None] == 0
        parents, _, offsets = split_costliest(batch, self.points, self.weights, self._rng)
        points = np.where(empty, parents + offsets, self.points)  # the plans stay as they are
        program = Program(batch, points, self.weights, np.arange(len(points)))
        estimates = [np.inf] * 2
        for _ in range(RESTARTS):
            program.advance(STEPS_TO_RESTART)
            program.move_atoms()
            estimates.append(program.estimate)
            report("estimated ", program.estimate)
            if abs(estimates[-3] - estimates[-1]) < LEAST_GAIN * estimates[-1]:
                break
            program.reprice()
        self._take(program.points, program.weights)

    def _reseed(self) -> None:
        """Reuse empty atoms, and nearly empty ones if that pays, by splitting the costliest."""
        faint, empty = self.weights * len(self.weights) < FAINT, self.weights == 0
        for spare in (faint, empty) if (faint != empty).any() else (empty,):
            if self.is_perfect or not spare.any():
                return
            points, weights, offsets = split_costliest(
                self._solved(), self.points, np.where(spare, 0, self.weights), self._rng
            )
            if any(self._take(points + share * offsets, weights) for share in (0.3, 0.03)):
                return

    def _take(self, points: Floats, weights: Floats) -> bool:
        weights = weights / weights.sum()
        with np.errstate(over="ignore"):
            tame = np.isfinite(np.abs(4 * (points - self.points)) ** self.batch.settings.z).all()
        if not tame or (cost := self.batch.solve(points, weights)) >= self.cost:
            return False
        self.points, self.weights, self.cost = points, weights, cost
        return True

    def _solved(self) -> Batch:
        self.batch.solve(self.points, self.weights)
        return self.batch


def _two_loop(
    gradient: Floats, pairs: deque[tuple[Floats, Floats]], diagonal: Floats, shape: Floats
) -> Floats:
    """Run the L-BFGS two-loop recursion from the inverse Hessian diag(diagonal) ⊕ shape·shapeᵀ."""
    step, shares = gradient.copy(), []
    for s, y in reversed(pairs):
        shares.append(s @ step / (s @ y))
        step -= shares[-1] * y
    step = np.append(diagonal * step[: len(diagonal)], shape @ (step[len(diagonal) :] @ shape))
    for (s, y), share in zip(pairs, reversed(shares), strict=True):
        step += (share - y @ step / (s @ y)) * s
    return step
