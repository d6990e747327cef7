"""Thinning of measures to fewer points, for searches that need only their outline."""

import numpy as np
from scipy.spatial.distance import cdist

from rwb.measures import Measure, Measures

LLOYD_STEPS = 4
MOST_POINTS = 20_000  # a measure with more points is subsampled to this many before clustering
LARGEST_SKETCH = 128  # most points in a sketch; a larger input is thinned to half as many


def thinned(measure: Measure, size: int) -> Measure:
    """Reduce a measure to at most `size` points, by a few steps of Lloyd's method.

    The centres start as a sample by mass, so scattered noise gets no more than its share. The draws
    depend only on the weights, so a moved copy is thinned to a moved copy.
    """
    if len(measure) <= size:
        return measure
    points, weights, rng = measure.points, measure.weights, np.random.default_rng(0)
    if len(points) > MOST_POINTS:
        drawn = rng.choice(len(points), MOST_POINTS, p=weights)
        points, weights = points[drawn], np.ones(MOST_POINTS)
    with np.errstate(divide="ignore"):
        centres = points[np.argsort(rng.exponential(size=len(points)) / weights)[:size]]
    for _ in range(LLOYD_STEPS):
        nearest = cdist(points, centres, "sqeuclidean").argmin(axis=1)
        masses = np.bincount(nearest, weights, len(centres))
        sums = np.column_stack([np.bincount(nearest, weights * x, len(centres)) for x in points.T])
        centres, masses = sums[masses > 0] / masses[masses > 0, None], masses[masses > 0]
    return Measure(centres, masses)


def all_thinned(measures: Measures, size: int) -> Measures:
    if measures.sizes.max() <= size:
        return measures
    members = [thinned(Measure(each.points, each.weights), size) for each in measures]
    return Measures(members, measure_weights=measures.measure_weights)


def sketches_of(measures: Measures) -> Measures:
    """Thin each large input to evenly spaced points, and leave out the points of weight 0."""
    if measures.sizes.max() <= LARGEST_SKETCH and measures.flat_weights.all():
        return measures
    members = [Measure(mu.points[mu.weights > 0], mu.weights[mu.weights > 0]) for mu in measures]
    members = [
        mu if len(mu) <= LARGEST_SKETCH else thinned(mu, LARGEST_SKETCH // 2) for mu in members
    ]
    return Measures(members, measure_weights=measures.measure_weights)
