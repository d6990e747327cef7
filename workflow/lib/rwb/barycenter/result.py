"""`Barycenter`, the result that the solvers return."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from rwb.barycenter.problem import Problem
from rwb.barycenter.scales import negligible_cost
from rwb.measures import Floats, Ints, Measure, freeze, space_of
from rwb.progress import Stop
from rwb.state import to_state
from rwb.transport.batch import Batch
from rwb.transport.distance import solved_in_parts

Outliers: TypeAlias = Floats | Sequence[Floats]


class Barycenter(Measure):
    """A barycenter ν: a `Measure` with its cost, the dropped mass and the solver's status.

    Attributes
    ----------
    points, weights : (k, d) array and (k,) array
    cost : float
        Σ ω_l W_z^z(μ_l, ν) over all inputs that are not rejected.
    outliers : (m, n) array, or tuple of (n_l,) arrays
        The mass dropped from each point of each input.
    zeta : (m,) array
        The share that each input drops; 1 if it is rejected.
    rejected : array of int
        The inputs that zeta="auto" left out as a whole.
    converged : bool
    lower_bound, gap : float or None
        The bound is on the cost of any weights on a fixed support, or of any measure after
        ``free_barycenter(tol=…)``; otherwise there is none. `gap` is (cost − bound) / cost.

    References
    ----------
    Agueh and Carlier, Barycenters in the Wasserstein space, SIAM Journal on Mathematical
    Analysis, 2011.

    Examples
    --------
    >>> import rwb
    >>> mean = rwb.fixed_barycenter(rwb.Measures([[0, 99], [-99, 2]]), support=[1], zeta=0.5)
    >>> mean.outliers.round(6).tolist(), mean.converged
    ([[0.0, 0.5], [0.5, 0.0]], True)
    """

    converged: bool
    lower_bound: float | None
    zeta: Floats
    rejected: Ints
    _stop: Stop
    _problem: Problem  # kept by a result found on a sample, to compute its scores later

    @property
    def cost(self) -> float:
        """Return Σ ω_l W_z^z(μ_l, ν) over all inputs that are not rejected."""
        return self._scores[0]

    @property
    def outliers(self) -> Outliers:
        """Return the dropped mass: outliers[l][i] is that of point i of input l.

        An (m, n) array if the inputs are of one size, and else a tuple of arrays.
        """
        return self._scores[1]

    @property
    def gap(self) -> float | None:
        """Return the proved relative gap, (cost − lower_bound) / cost, or None with no bound."""
        if self.lower_bound is None:
            return None
        return (self.cost - self.lower_bound) / self.cost if self.cost > 0 else 0.0

    @property
    def _costs(self) -> Floats:
        """Return W_z^z for each input. That of a rejected input counts all of its mass."""
        return self._scores[2]

    @cached_property
    def _scores(self) -> tuple[float, Outliers, Floats]:
        problem = self._problem
        return _scores_of(problem, solved_in_parts(problem.measures, self, problem.settings))

    def __getstate__(self) -> dict[str, Any]:
        """Return the state to pickle, which holds the scores instead of the input set."""
        return to_state(vars(self) | {"_scores": self._scores, "_problem": None})


def finish(
    problem: Problem,
    batch: Batch,
    points: Floats,
    weights: Floats,
    stop: Stop,
    bound: float | None = None,
) -> Barycenter:
    """Build the result from `batch`, which must hold the plans of these points and weights."""
    scores = _scores_of(problem, [batch])
    if bound is not None:
        # A cost that is mere rounding error is the least there is, though its bound is 0.
        is_zero = scores[0] <= negligible_cost(batch, points)
        bound = scores[0] if is_zero else min(bound, scores[0])
    return _new(problem, points, weights, stop, lower_bound=bound, _scores=scores)


def unscored(problem: Problem, found: Measure, stop: Stop) -> Barycenter:
    """Build a result whose cost and outliers are computed when first read, as that is slow."""
    fields = {"lower_bound": None, "_problem": problem}
    return _new(problem, found.points, found.weights, stop, **fields)


def _new(
    problem: Problem, points: Floats, weights: Floats, stop: Stop, **fields: Any
) -> Barycenter:
    result = Barycenter.__new__(Barycenter)
    fields |= {"zeta": problem.zeta, "rejected": problem.rejected.copy()}
    fields |= {
        "converged": stop is Stop.CONVERGED,
        "_stop": stop,
        "_space": space_of(problem.measures),
    }
    freeze(result, points=points.copy(), weights=weights.copy(), **fields)
    return result


def _scores_of(problem: Problem, parts: Iterable[Batch]) -> tuple[float, Outliers, Floats]:
    measures, sizes = problem.measures, problem.measures.sizes
    costs, dropped, done = [], np.empty(len(measures.flat_weights)), 0
    for batch in parts:
        costs.append(batch.costs)
        dropped[done : done + len(batch.measures.flat_weights)] = batch.dropped()
        done += len(batch.measures.flat_weights)
    each = np.concatenate(costs)
    cost = float(np.einsum("l,l->", measures.measure_weights, each))
    for index in problem.rejected:
        dropped[slice(*measures.offsets[index : index + 2])] = measures[index].weights
    dropped.flags.writeable = False
    if sizes.min() == sizes.max():
        return cost, dropped.reshape(len(sizes), -1), each
    return cost, tuple(np.split(dropped, measures.offsets[1:-1])), each
