"""A free-support barycenter with few atoms, proved to be within `tol` of the global optimum.

For z = 2 and ζ_ν = 0, `bounds` gives a lower bound on Σ ω_l W₂²(μ_l, ν) over all measures ν. In up
to three dimensions it usually comes from column generation, with the separation oracle of
Altschuler and Boix-Adserà (2021), which also gives a nearly optimal measure with many atoms. These
are merged and improved by descent, to about the smallest size that stays within `tol`.
"""

import math
from itertools import islice
from typing import NamedTuple

import numpy as np

from rwb.barycenter.certified.bounds import (
    MOST_COLUMNS,
    Bound,
    PairwiseBound,
    QuantileBound,
    bound_for,
)
from rwb.barycenter.descent import Descent
from rwb.barycenter.quantiles import quantised
from rwb.barycenter.scales import negligible_cost
from rwb.barycenter.start import resized
from rwb.barycenter.thinning import thinned
from rwb.measures import Measure
from rwb.progress import Stop, log, report
from rwb.transport.batch import Batch
from rwb.transport.ground_cost import GroundCost

FOR_THE_BOUND = 0.5  # share of `tol` that the bound may use; the rest allows fewer atoms
RUNG = 1.5  # ratio between successive support sizes that are tried
# A size is tried if the variance within merged groups is at most this multiple of the slack.
# Merging adds at most that variance to the cost, and a descent wins most of it back.
HOPE = 4
STEPS = 40  # most descent steps for each size
LONG_FROM = 50_000  # with more input points than this, warn that the proof can be slow


class Scored(NamedTuple):
    cost: float
    measure: Measure
    batch: Batch


def certified(
    batch: Batch,
    start: Measure,
    tol: float,
    keeps_size: bool,
    rng: np.random.Generator,
    max_iter: int,
) -> tuple[Scored, float, Stop]:
    """Improve the local minimum `start`; return the result, the bound, and why it stopped."""
    best = Scored(batch.solve(start.points, start.weights), start, batch)
    if best.cost <= negligible_cost(batch, start.points):
        return best, 0.0, Stop.CONVERGED
    if (points := batch.measures.offsets[-1]) > LONG_FROM and batch.measures.dim > 1:
        log.warning(
            "a proof for %d points can take many minutes; without tol there is none", points
        )
    bound, gap = bound_for(batch, start), FOR_THE_BOUND * tol
    sizes = _Sizes(batch, rng, max_iter)
    while True:
        stop = bound.tighten(gap, best.cost * (1 - tol) if keeps_size else np.inf, max_iter)
        goal = bound.value / (1 - tol)
        if keeps_size:
            best = (
                best
                if best.cost <= goal
                else _cheaper(best, sizes.tried(bound.rich, len(start), goal))
            )
            if stop is Stop.CONVERGED or isinstance(bound, QuantileBound):
                stop = Stop.TOO_FEW_ATOMS
        elif isinstance(bound, PairwiseBound):
            best = sizes.grown(best, goal)
        else:
            best = sizes.enough(best, bound, goal)
        if best.cost <= max(goal, negligible_cost(best.batch, best.measure.points)):
            return (
                best if keeps_size else sizes.shrunk(best, bound, goal),
                bound.value,
                Stop.CONVERGED,
            )
        if stop is not Stop.CONVERGED:
            return best, bound.value, stop
        gap /= 2


class _Sizes:
    def __init__(self, like: Batch, rng: np.random.Generator, max_iter: int) -> None:
        self._measures, self._settings, self._rng = like.measures, like.settings, rng
        self._steps, self._too_few = min(STEPS, max_iter), 0

    def enough(self, best: Scored, bound: Bound, goal: float) -> Scored:
        """Try growing sizes until one reaches `goal`, skipping those where merging costs much."""
        rich, size, slack = bound.rich, len(best.measure), goal - bound.estimate
        self._too_few = 0
        while best.cost > goal:
            size = min(math.ceil(size * RUNG), len(rich))
            if size == len(rich):
                return _cheaper(best, self.tried(rich, size, goal))
            few = self._reduced(rich, size).points
            offsets = rich.points - few[GroundCost(2.0).nearest(rich.points, few)[1]]
            if rich.weights @ np.sum(offsets**2, axis=1) <= HOPE * slack:
                best = _cheaper(best, self.tried(rich, size, goal))
                self._too_few = size if best.cost > goal else self._too_few
        return best

    def grown(self, best: Scored, goal: float) -> Scored:
        """Double the size while `goal` seems reachable: each doubling leaves 2^(−2/d) excess."""
        most = min(self._measures.offsets[-1], MOST_COLUMNS // len(self._measures))
        while best.cost > goal and len(best.measure) < most:
            last, best = best, self.tried(best.measure, min(2 * len(best.measure), most), goal)
            if best.cost - (last.cost - best.cost) / (2 ** (2 / self._measures.dim) - 1) > goal:
                return _cheaper(last, best)
        return best

    def shrunk(self, best: Scored, bound: Bound, goal: float) -> Scored:
        while (size := int(len(best.measure) / RUNG)) > self._too_few:
            if (found := self.tried(best.measure, size, goal)).cost > goal:
                break
            best = found
        if isinstance(bound, QuantileBound) and len(bound.rich) <= 2 * len(best.measure):
            return self.tried(bound.rich, len(bound.rich), goal)  # exact, at most twice the size
        return best

    def tried(self, source: Measure, size: int, goal: float) -> Scored:
        """Descend from `source` resized to `size`, until `goal` is reached or progress is slow."""
        start = resized(self._reduced(source, size), size, self._rng)
        batch = Batch(self._measures, size, self._settings)
        descent = Descent(batch, start.points, start.weights, self._rng)
        costs, steps = [np.inf] * 4, islice(descent.steps(), self._steps)
        while goal < descent.cost < goal + 3 * (costs[-4] - descent.cost):
            costs.append(descent.cost)
            if next(steps, True):
                break
            report(f"{size} atoms, ", descent.cost)
        return Scored(descent.cost, descent.measure, batch)

    def _reduced(self, measure: Measure, size: int) -> Measure:
        if measure.dim > 1 or len(measure) <= size:
            return thinned(measure, size)
        order = np.flatnonzero(measure.weights)[measure.points[measure.weights > 0, 0].argsort()]
        return quantised(Measure(measure.points[order], measure.weights[order]), size)


def _cheaper(first: Scored, second: Scored) -> Scored:
    return second if second.cost < first.cost else first
