"""The best weights on given points, by a proximal bundle method (Kiwiel, 1990).

The objective F is convex and piecewise linear in the weights b. Each evaluation gives a cut: a
vector h with F(b) ≥ h·b on the whole simplex, and equality where it was taken. Any average of cuts
is a cut, so its least entry is a proved lower bound, however the average was chosen.
"""

from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import nnls

from rwb.barycenter.scales import Objective, negligible_cost, step_shape
from rwb.measures import Floats
from rwb.progress import report

B = TypeVar("B", bound=Objective)

# Once the cost has fallen to this share of its first value, the search's scaling is out of date.
RESCALE_BELOW = 1e-2
# After PATIENCE steps that do not narrow the gap, the search counts as jammed by rounding error and
# restarts. It gives up once MOST_JAMS restarts in a row have not helped.
PATIENCE, MOST_JAMS = 100, 5
IDLE_STEPS = 20  # a cut that goes unused for this many steps is discarded
LARGEST_PROXIMAL = 1e5  # cap on the proximal parameter; beyond it the subproblem loses precision
GOOD_STEP, BAD_STEP = 0.65, -0.5  # thresholds on a step's actual gain over its expected gain
# Factors on the proximal parameter: while only the bound lags, after a good step, after a bad one.
FOR_PROOF, AFTER_GOOD, AFTER_BAD = 1.5, 1.25, 0.9


class WeightSearch(Generic[B]):
    """A bundle search: the best `weights` so far, their `cost`, and a proved lower `bound`."""

    stalled = False

    def __init__(self, batch: B, points: Floats, weights: Floats, bound: float = 0) -> None:
        self._batch, self._points = batch, points
        self.weights, self.bound = weights, bound
        self.cost = batch.solve(points, weights)
        self._negligible = negligible_cost(batch, points)
        # Cuts and gains are measured in this unit, so that the data's scale cannot matter.
        self.unit = max(self.cost, self._negligible) or 1.0
        self._shape = step_shape(batch, weights, self.unit)
        self._proximal = 1.0
        self._cuts, self._idle = self._cut_at(weights, self.cost)[None], np.zeros(1)
        self._watched = weights == 0  # atoms that a step might take below 0
        self.expected_gain = min(1.0, float(np.sum((self._cuts @ self._shape) ** 2)))

    def is_within(self, tol: float) -> bool:
        return self.cost - self.bound <= tol * self.cost or self.cost <= self._negligible

    def scored(self) -> B:
        """Return the batch, solved exactly for the best weights."""
        self._batch.solve(self._points, self.weights)
        return self._batch

    def step(self, tol: float) -> None:
        """Raise the bound and, unless the gap is then within `tol`, try new weights."""
        trial = self._propose(tol)
        if self.is_within(tol):
            return
        cost = self._batch.solve(self._points, trial)
        gain, wanted = (self.cost - cost) / self.unit, tol * self.cost / self.unit
        if self.expected_gain < 0.7 * wanted:
            # Only the proof is missing, and that needs cuts from further out, on all sides.
            self._proximal = min(FOR_PROOF * self._proximal, LARGEST_PROXIMAL)
        elif gain > GOOD_STEP * self.expected_gain:
            self._proximal = min(AFTER_GOOD * self._proximal, LARGEST_PROXIMAL)
        elif gain < BAD_STEP * self.expected_gain and self.expected_gain > 3 * wanted:
            self._proximal *= AFTER_BAD
        self._cuts = np.vstack([self._cuts, self._cut_at(trial, cost)])
        self._idle = np.append(self._idle, 0)
        if cost < self.cost:
            self.weights, self.cost = trial, cost

    def _propose(self, tol: float) -> Floats:
        """Return trial weights from a proximal step, update the bound, and discard idle cuts."""
        cost = self.cost / self.unit
        scale = max(30 * self.expected_gain, 3 * tol * cost)
        slack = np.maximum(cost - self._cuts @ self.weights, 0)
        while True:
            trial, shares = _proximal_step(
                self.weights, self._cuts, slack, self._proximal * self._shape, self._watched, scale
            )
            if (trial[~self._watched] >= 0).all():
                break
            self._watched |= trial < 0
        trial = np.maximum(trial, 0)
        trial /= trial.sum()
        if shares.any():
            average = shares @ self._cuts / shares.sum()
            self.bound = max(self.bound, float(average.min()) * self.unit)
        self.expected_gain = cost - float((self._cuts @ trial).max())
        self._idle = np.where(shares > 0, 0, self._idle + 1)
        kept = self._idle < IDLE_STEPS
        self._cuts, self._idle = self._cuts[kept], self._idle[kept]
        return trial

    def _cut_at(self, weights: Floats, cost: float) -> Floats:
        slope = self._batch.slope()
        cut = (slope - slope @ weights + cost) / self.unit
        # Lowering an empty atom's entry leaves a cut valid and tight, and keeps an atom that is
        # far from all data from ruining the scaling.
        used = cut[weights > 0]
        return np.minimum(cut, used.max() + 10 * (np.ptp(used) + cost / self.unit))


def searched(
    batch: B, points: Floats, weights: Floats, tol: float, max_iter: int, goal: float = np.inf
) -> WeightSearch[B]:
    """Search from `weights` until the gap is within `tol` or the bound has reached `goal`."""
    search = WeightSearch(batch, points, weights)
    gaps: list[float] = []
    jams: list[float] = []
    for _ in range(max_iter):
        if search.is_within(tol) or search.bound >= goal:
            break
        gaps.append(search.cost - search.bound)
        if jammed := len(gaps) > PATIENCE and gaps[-1] > 0.999 * gaps[-PATIENCE]:
            jams.append(gaps[-1])
            if len(jams) > MOST_JAMS and jams[-1] > 0.99 * jams[-1 - MOST_JAMS]:
                search.stalled = True
                break
        if jammed or search.cost < RESCALE_BELOW * search.unit:
            # A bound that was found on a much coarser scale may be mere rounding error.
            search = WeightSearch(batch, points, search.weights, search.bound if jammed else 0)
            gaps.clear()
        search.step(tol)
        report(cost=search.cost, bound=search.bound)
    return search


def _proximal_step(
    centre: Floats,
    cuts: Floats,
    slack: Floats,
    shape: Floats,
    watched: NDArray[np.bool_],
    scale: float,
) -> tuple[Floats, Floats]:
    """Return the proximal step's end b = centre + shape·w, and each cut's multiplier.

    Minimises ‖w‖²/2 + r + r²/(2·scale), with r ≥ cut·(b − centre) − slack for every cut and b ≥ 0
    where watched. The last term is small, and makes this the search for the shortest vector in a
    polyhedron, which is one non-negative least squares problem (Lawson and Hanson's LDP).
    """
    count, root = len(cuts), np.sqrt(scale)
    system = np.zeros((len(centre) + 2, count + watched.sum()))
    system[:-2, :count] = -(cuts @ shape).T / root
    system[-2, :count] = 1
    system[-1, :count] = 1 - slack / scale
    system[:-2, count:] = shape[watched].T * root
    system[-1, count:] = -centre[watched]
    lengths = np.linalg.norm(system, axis=0)
    system /= lengths
    goal = np.zeros(len(system))
    goal[-1] = 1
    multipliers, _ = nnls(system, goal, maxiter=30 * system.shape[1])
    residual = system @ multipliers - goal
    trial = centre - shape @ residual[:-2] * root / residual[-1]
    trial[np.flatnonzero(watched)[multipliers[count:] > 0]] = 0
    return trial, multipliers[:count] / lengths[:count]
