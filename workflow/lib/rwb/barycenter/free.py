"""The free-support barycenter, on a whole set or on its coresets.

The objective Σ ω_l W_z^z(μ_l, ν) is not convex in the points of ν, so `descent` (or `line`, in one
dimension) finds a local minimum. On coresets it follows Algorithm 2 of Wang, Huang, Yang and Zhang
(SDM 2024), which draws a new coreset whenever ν has moved too far from the anchor.
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from rwb.barycenter.certified.solver import certified
from rwb.barycenter.coresets.approximate_layers import ApproximateLayers
from rwb.barycenter.coresets.draws import uniform
from rwb.barycenter.coresets.layered import Layers
from rwb.barycenter.descent import Descent
from rwb.barycenter.line import LineDescent
from rwb.barycenter.problem import posed
from rwb.barycenter.quantiles import SortedMeasures
from rwb.barycenter.result import Barycenter, finish, unscored
from rwb.barycenter.start import (
    SMALLEST_SAMPLE,
    resized,
    rough_barycenter,
    start_without_strays,
    warmed_up,
    weighed,
)
from rwb.checks import checked_count, checked_number, checked_type, generator
from rwb.choices import MAX_ITER
from rwb.errors import InputError
from rwb.measures import Measure, Measures, matched
from rwb.progress import Stop, log, report
from rwb.transport.batch import Batch
from rwb.transport.metric import GivenMetric, is_euclidean
from rwb.transport.settings import Settings, Zeta, checked_settings

D = TypeVar("D", Descent, LineDescent)
# On a line, the weights are proved optimal only up to this many atoms or this many nodes in all,
# where the proof takes seconds.
FEW_ATOMS, FEW_NODES = 200, 20_000
MOST_ATOMS = 100_000_000
FIRST_ATOMS = 1000  # with `tol`, the first descent's default size is at most this


class Outcome(NamedTuple):
    measure: Measure
    stop: Stop
    batch: Batch  # the transports of the measures on which the last step was taken


def free_barycenter(
    Q: Measures,
    size: int | None = None,
    zeta: Zeta = 0.0,
    z: float = 2,
    init: ArrayLike | Measure | None = None,
    per_layer: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    max_iter: int = MAX_ITER,
    calibrate: bool = False,
    zeta_each: ArrayLike | None = None,
    tol: float | None = None,
    metric: GivenMetric = None,
) -> Barycenter:
    """Find a measure ν of `size` points at a local minimum of Σ ω_l W_z^z(μ_l, ν).

    No step raises the objective. Without `tol`, the result has `converged` once solving for the
    weights and then for the points gains less than 1e-4 of it, and it is proved that no other
    weights on these points gain 0.1 %. That proof is left out on coresets, and on a line with
    more than 200 atoms and 20,000 points in all, where ties count once. With zeta="auto" and
    more than 300 atoms on a line, it is left out too, and a step must gain 1 %.

    Parameters
    ----------
    Q : Measures
    size : int, optional
        By default the length of `init`, or the median size of the measures.
    zeta : float, pair of floats or "auto"
        The share ζ_μ that each input drops, or (ζ_μ, ζ_ν). "auto" finds a share for each input.
    z : float
        The power of the distance, at least 1.
    init : (k, d) array or Measure, optional
        The start, with its weights if it is a `Measure`; by default a random measure of `Q`.
    per_layer : int, optional
        Take the steps on a coreset with so many draws for each layer on average. They lower the
        coreset's objective. `cost` and `outliers` are still those of the whole set, and are
        computed when first read.
    seed : int
    threads : int, optional
        All cores by default. The result does not depend on it.
    max_iter : int
        The maximum number of steps.
    calibrate : bool
        Calibrate the coresets, as `coreset` does.
    zeta_each : (m,) array, optional
        A ζ_μ for each input. `zeta` must then be 0, or (0, ζ_ν).
    tol : float, optional
        Go on until it is proved that no measure at all, on any points, gains more than this
        share, and give `lower_bound` and `gap`. It needs z = 2, ζ_ν = 0 and no `per_layer`, and
        takes about as many atoms as it needs unless `size` is given. In four or more dimensions
        there is only a weaker bound, from pairs of inputs.
    metric : None
        Only the Euclidean distance is accepted; for other metrics use `fixed_barycenter`.

    Returns
    -------
    Barycenter

    References
    ----------
    Wang, Huang, Yang and Zhang, On robust Wasserstein barycenter: the model and algorithm,
    SDM 2024.

    Cuturi and Doucet, Fast computation of Wasserstein barycenters, ICML 2014.

    Examples
    --------
    >>> import rwb
    >>> Q = rwb.Measures([[0, 10, 500], [2, 12, -500], [4, 14, 900]])
    >>> mean = rwb.free_barycenter(Q, zeta=1 / 3, init=[0, 10])
    >>> mean.points.round(3).ravel().tolist()
    [2.0, 12.0]
    """
    rng, max_iter = generator(seed), checked_count(max_iter, "max_iter")
    keeps_size = size is not None
    start, size = _checked_start(checked_type(Q, Measures, "Q"), init, size)
    if per_layer is None and calibrate:
        raise InputError("calibrate applies to coresets, so it needs per_layer")
    if not is_euclidean(metric):
        raise InputError("free support needs Euclidean space; with a metric, fix the support")
    problem = posed(Q, zeta, z, threads, zeta_each)
    measures, settings = problem.measures, problem.settings
    is_given, bound = start is not None, None
    if tol is not None:
        _check_provable(tol, settings, per_layer)
        size = size if keeps_size or is_given else min(size, FIRST_ATOMS)
    is_clean = False
    if start is None and problem.stray is not None:
        start, is_clean = start_without_strays(measures, problem.stray, size, settings, rng), True
    if per_layer is None:
        if measures.dim == 1 and not settings.zeta_nu:
            measure, stop, batch = descend_on_line(
                measures, start, size, settings, rng, max_iter, is_clean
            )
        else:
            start = start or resized(uniform(measures, 1, rng)[0], size, rng)
            if not isinstance(init, Measure):
                start = (weighed if is_given else warmed_up)(measures, start, settings, rng)
            measure, stop, batch = descend(measures, start, settings, rng, max_iter)
        if tol is not None:
            (_, measure, batch), bound, stop = certified(
                batch, measure, tol, keeps_size, rng, max_iter
            )
        batch.solve(measure.points, measure.weights)
        result = finish(problem, batch, measure.points, measure.weights, stop, bound)
    else:
        per_layer = checked_count(per_layer, "per_layer")
        start = start or resized(uniform(measures, 1, rng)[0], size, rng)
        anchor, cost = rough_barycenter(measures, start, SMALLEST_SAMPLE, settings, rng)
        layers = ApproximateLayers(measures, anchor, settings, cost)
        measure, stop, _ = descend_on_coresets(layers, per_layer, calibrate, rng, max_iter)
        result = unscored(problem, measure, stop)
    if not result.converged:
        proof = "" if result.gap is None else f"; the proved gap is {result.gap:.2g}"
        log.warning("not converged: %s%s", result._stop.value, proof)
    return result


def descend(
    measures: Measures,
    start: Measure,
    settings: Settings,
    rng: np.random.Generator,
    max_iter: int = MAX_ITER,
) -> Outcome:
    descent = Descent(Batch(measures, len(start), settings), start.points, start.weights, rng)
    stop = None

    def steps() -> Iterator[Descent]:
        nonlocal stop
        while stop is None:
            yield from _steps(descent)
            stop = descent.prove_weights()

    outcome = _follow(steps(), max_iter)
    return outcome._replace(stop=stop or outcome.stop)


def descend_on_line(
    measures: Measures,
    start: Measure | None,
    size: int,
    settings: Settings,
    rng: np.random.Generator,
    max_iter: int,
    is_clean: bool = False,
) -> Outcome:
    """Run the 1-D descent and then, where it is quick, the general one that proves the weights."""
    descent = LineDescent(Batch(measures, size, settings), start, rng, is_clean)
    outcome = _follow(_steps(descent), max_iter)
    # With nothing dropped and z = 2, Lloyd's method has found the best weights.
    is_done = descent.is_perfect or (
        settings.z == 2 and start is None and not np.any(settings.zeta_mu)
    )
    if is_done or outcome.stop is not Stop.CONVERGED:
        return outcome
    # Counts and rounded values need the proof most, and are few once their ties are merged.
    distinct = SortedMeasures(measures).without_ties()
    used = SortedMeasures(Measures([outcome.measure])).without_ties()[0]
    nodes = len(measures) * len(used) + distinct.offsets[-1]
    if len(used) > FEW_ATOMS and (nodes > FEW_NODES or descent.stays_near):
        return outcome
    few = resized(used, min(size, max(len(used), FEW_ATOMS)), rng)
    measure, stop, _ = descend(distinct, few, settings, rng, max_iter)
    return Outcome(resized(measure, size, rng), stop, outcome.batch)


def descend_on_coresets(
    layers: Layers | ApproximateLayers,
    per_layer: int,
    calibrate: bool,
    rng: np.random.Generator,
    max_iter: int = MAX_ITER,
) -> Outcome:
    """Descend from the anchor. A step beyond the coreset's radius becomes the next anchor."""
    settings = layers.settings

    def steps(layers: Layers | ApproximateLayers) -> Iterator[Descent]:
        while True:
            sample, anchor = layers.draw(per_layer, calibrate, rng), layers.anchor
            batch = Batch(sample, len(anchor), settings.for_subset(sample.indices))
            from_anchor = Batch(Measures([anchor]), len(anchor), checked_settings(0, settings.z, 1))
            for descent in _steps(Descent(batch, anchor.points, anchor.weights, rng)):
                yield descent
                if (
                    from_anchor.solve(descent.points, descent.weights)
                    > layers.radius**settings.z
                    > 0
                ):
                    break
            else:
                return
            layers = layers.around(descent.measure, descent.cost)

    return _follow(steps(layers), max_iter)


def _steps(descent: D) -> Iterator[D]:
    for _ in descent.steps():
        report(cost=descent.cost)
        yield descent


def _follow(steps: Iterator[D], max_iter: int) -> Outcome:
    stop = Stop.CONVERGED
    for taken, descent in enumerate(steps, 1):
        if taken == max_iter:
            stop = Stop.CONVERGED if descent.is_perfect else Stop.MAX_ITER
            break
    return Outcome(descent.measure, stop, descent.batch)


def default_size(measures: Measures) -> int:
    return int(np.sort(measures.sizes)[len(measures) // 2])


def _check_provable(tol: float, settings: Settings, per_layer: int | None) -> None:
    if not 0 < checked_number(tol, "tol") < 1:
        raise InputError(f"tol must lie between 0 and 1, not {tol!r}")
    if settings.z != 2:
        raise InputError(f"with free support, tol needs z = 2, not z = {settings.z:g}")
    if settings.zeta_nu:
        raise InputError("with free support, tol needs the second zeta, the barycenter's, to be 0")
    if per_layer is not None:
        raise InputError("tol is a proof for the whole set, so it cannot go with per_layer")


def _checked_start(
    measures: Measures, init: ArrayLike | Measure | None, size: int | None
) -> tuple[Measure | None, int]:
    if init is None:
        if size is not None and checked_count(size, "size") > MOST_ATOMS:
            raise InputError(f"size is {size:,}, which is past the limit of {MOST_ATOMS:,}")
        return None, default_size(measures) if size is None else int(size)
    start = matched(init, measures, "init")
    if size is not None and size != len(start):
        raise InputError(f"size is {size}, but init has {len(start)} points")
    return start, len(start)
