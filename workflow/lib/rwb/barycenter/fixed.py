"""The fixed-support barycenter, with a proved lower bound.

On given points, Σ ω_l W_z^z(μ_l, ν) is convex and piecewise linear in the weights of ν (Wang,
Huang, Yang and Zhang, SDM 2024). `bundle` minimises it for few atoms or many measures, and
`first_order` otherwise. Both stop once the exact cost is within `tol` of a dual bound.
"""

import numpy as np
from numpy.typing import ArrayLike

from rwb.barycenter.bundle import WeightSearch, searched
from rwb.barycenter.coresets.draws import evenly_by_weight
from rwb.barycenter.first_order.search import ProgramSearch, has_many_weights
from rwb.barycenter.problem import posed
from rwb.barycenter.result import Barycenter, finish
from rwb.checks import checked_count, checked_number, checked_type
from rwb.choices import MAX_ITER
from rwb.errors import InputError
from rwb.measures import Floats, Measure, Measures, matched
from rwb.progress import Stop, log
from rwb.transport.batch import Batch
from rwb.transport.metric import REMEMBERED, GivenMetric, checked_metric
from rwb.transport.settings import Settings, Zeta

SAMPLE_FOR_START = 48


def fixed_barycenter(
    Q: Measures,
    support: ArrayLike | Measure,
    zeta: Zeta = 0.0,
    z: float = 2,
    tol: float = 1e-4,
    threads: int | None = None,
    max_iter: int = MAX_ITER,
    zeta_each: ArrayLike | None = None,
    metric: GivenMetric = None,
) -> Barycenter:
    """Find the weights of ν on the points `support` that minimise Σ ω_l W_z^z(μ_l, ν).

    Parameters
    ----------
    Q : Measures
    support : (k, d) array or Measure
    zeta : float, pair of floats or "auto"
        The share ζ_μ that each input drops, or (ζ_μ, ζ_ν). "auto" finds a share for each input.
    z : float
        The power of the distance, at least 1.
    tol : float
        The result has `converged` once cost − lower_bound ≤ tol · cost, or the cost is 0 but for
        rounding.
    threads : int, optional
        All cores by default. The result does not depend on it.
    max_iter : int
        Each iteration costs about one transport for each measure.
    zeta_each : (m,) array, optional
        A ζ_μ for each input. `zeta` must then be 0, or (0, ζ_ν).
    metric : str, function or matrix, optional
        As in `robust_transport`, from the inputs' points to those of `support`.

    Returns
    -------
    Barycenter
        In the order of `support`, points of weight 0 included. No weights cost less than its
        `lower_bound`.

    References
    ----------
    Wang, Huang, Yang and Zhang, On robust Wasserstein barycenter: the model and algorithm,
    SDM 2024.

    Examples
    --------
    >>> import rwb
    >>> Q = rwb.Measures([[0, 0, 0, 99], [4, 4, 4, 99]])
    >>> mean = rwb.fixed_barycenter(Q, support=[0, 2, 4], zeta=0.25)
    >>> mean.weights.round(2).tolist(), round(mean.cost, 2)
    ([0.0, 1.0, 0.0], 4.0)
    """
    points = matched(support, checked_type(Q, Measures, "Q"), "support").points
    if checked_number(tol, "tol") <= 0:
        raise InputError(f"tol must be positive, not {tol!r}")
    if own := checked_metric(metric, Q, Measure(points)):
        own.room = REMEMBERED
    max_iter, problem = (
        checked_count(max_iter, "max_iter"),
        posed(Q, zeta, z, threads, zeta_each, own),
    )
    search = best_weights(problem.measures, problem.settings, points, tol, max_iter)
    proof = why_stopped(search, tol), search.bound
    result = finish(problem, search.scored(), points, search.weights, *proof)
    if not result.converged:
        log.warning("not converged: %s; the proved gap is %.2g", result._stop.value, result.gap)
    return result


def why_stopped(search: WeightSearch | ProgramSearch, tol: float) -> Stop:
    if search.is_within(tol):
        return Stop.CONVERGED
    return Stop.STALLED if search.stalled else Stop.MAX_ITER


def best_weights(
    measures: Measures, settings: Settings, points: Floats, tol: float, max_iter: int
) -> WeightSearch | ProgramSearch:
    start = nearest_mass(measures, points, settings)
    if has_many_weights(len(measures), len(points)):
        return ProgramSearch(measures, settings, points, start).run(tol, max_iter)
    return searched(Batch(measures, len(points), settings), points, start, tol, max_iter)


def nearest_mass(measures: Measures, atoms: Floats, settings: Settings) -> Floats:
    """Return start weights: the mass nearest each atom, without each measure's farthest share."""
    totals, shares = np.zeros(len(atoms)), settings.shares(len(measures))
    for index in evenly_by_weight(measures, SAMPLE_FOR_START):
        measure, zeta = measures[index], shares[index]
        distances, nearest = settings.ground.nearest(measure.points, atoms)
        order = distances.argsort(kind="stable")
        kept = np.diff(np.minimum(measure.weights[order].cumsum(), 1 - zeta), prepend=0)
        totals += np.bincount(nearest[order], kept, len(atoms))
    totals[totals < 1e-12 * totals.max()] = 0
    return totals / totals.sum()
