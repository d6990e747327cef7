"""Starting measures for the free-support descent."""

from itertools import islice

import numpy as np
from numpy.typing import NDArray

from rwb.barycenter.coresets.draws import at_most, evenly_by_weight
from rwb.barycenter.descent import Descent
from rwb.barycenter.first_order.search import has_many_corners
from rwb.barycenter.fixed import best_weights
from rwb.barycenter.quantiles import SortedMeasures, quantised
from rwb.measures import Floats, Measure, Measures, subset
from rwb.transport.batch import Batch
from rwb.transport.settings import Settings

TRIAL_MEASURES, TRIAL_STEPS = 32, 4  # size of the cheap trial that ranks two starts
ROUGH_STEPS, SMALLEST_SAMPLE = 30, 200  # steps and measures for an anchor, which may be rough
WARM_UP_STEPS = 150  # steps on a sample: enough to converge, even with noise that is not dropped


def resized(measure: Measure, size: int, rng: np.random.Generator) -> Measure:
    """Resize to `size` points, by drawing some by weight or by padding with points of weight 0."""
    if size >= len(measure):
        points = measure.points[np.arange(size) % len(measure)]
        return Measure(points, np.pad(measure.weights, (0, size - len(measure))))
    with np.errstate(divide="ignore"):
        chosen = np.argsort(rng.exponential(size=len(measure)) / measure.weights)[:size]
    return Measure(measure.points[np.sort(chosen)])


def start_without_strays(
    measures: Measures,
    stray: NDArray[np.bool_],
    size: int,
    settings: Settings,
    rng: np.random.Generator,
) -> Measure:
    """Return a rough ordinary barycenter of a few inputs, with their `stray` points removed.

    It has atoms on every cluster that they share. Without those, the cluster would be dropped in
    place of noise that lies nearer.
    """
    cleaned = []
    for index in evenly_by_weight(measures, TRIAL_MEASURES):
        member, kept = measures[index], ~stray[slice(*measures.offsets[index : index + 2])]
        usable = member.weights[kept].any()
        cleaned.append(Measure(member.points[kept], member.weights[kept]) if usable else member)
    if measures.dim == 1:
        sample = Measures(cleaned)
        whole, _ = SortedMeasures(sample).barycenter(sample.flat_weights, settings.z, size)
        return resized(quantised(whole, size), size, rng)
    start = resized(cleaned[rng.integers(len(cleaned))], size, rng)
    batch = Batch(Measures(cleaned), size, settings._replace(zeta_mu=0.0))
    return _after_steps(2 * TRIAL_STEPS, batch, start.points, start.weights, rng)[0]


def warmed_up(
    measures: Measures, start: Measure, settings: Settings, rng: np.random.Generator
) -> Measure:
    """Improve `start` by descending on a tenth of a large set, or by `weighed` on a small one."""
    if len(measures) < 4 * SMALLEST_SAMPLE:
        return weighed(measures, start, settings, rng)
    size = max(SMALLEST_SAMPLE, len(measures) // 10)
    return rough_barycenter(measures, start, size, settings, rng, WARM_UP_STEPS)[0]


def rough_barycenter(
    measures: Measures,
    start: Measure,
    size: int,
    settings: Settings,
    rng: np.random.Generator,
    steps: int = ROUGH_STEPS,
) -> tuple[Measure, float]:
    """Descend for `steps` steps on `size` sampled measures; return the result and its cost."""
    measures, settings = at_most(measures, settings, size, rng)
    start = weighed(measures, start, settings, rng)
    batch = Batch(measures, len(start), settings)
    return _after_steps(steps, batch, start.points, start.weights, rng)


def weighed(
    measures: Measures, start: Measure, settings: Settings, rng: np.random.Generator
) -> Measure:
    """Give `start` its own weights or the optimal ones, whichever does better in a short trial.

    The best weights empty the atoms that sit on outliers. But they also adapt to points that are
    merely misplaced, which leads to a worse local minimum.
    """
    if has_many_corners(measures, len(start)):
        return start  # the trial would take longer than the descent
    if len(measures) > TRIAL_MEASURES:
        chosen = evenly_by_weight(measures, TRIAL_MEASURES)
        measures, settings = subset(measures, chosen), settings.for_subset(chosen)
    batch = Batch(measures, len(start), settings)
    best = best_weights(measures, settings, start.points, tol=3e-3, max_iter=100).weights

    def cost_after_trial(weights: Floats) -> float:
        return _after_steps(TRIAL_STEPS, batch, start.points, weights, rng)[1]

    return Measure(start.points, min(best, start.weights, key=cost_after_trial))


def _after_steps(
    steps: int, batch: Batch, points: Floats, weights: Floats, rng: np.random.Generator
) -> tuple[Measure, float]:
    descent = Descent(batch, points, weights, rng)
    list(islice(descent.steps(), steps))
    return descent.measure, descent.cost
