"""Inputs that fit far worse than the others.

`benchmarks/auto.py` says on which sets the constants were chosen, and measures them on others.
"""

import numpy as np

from rwb.arrays import Floats, Mask
from rwb.averaging.spreads import GAUSSIAN_MAD, Moments, quantiles
from rwb.barycenter.thinning import sketches_of
from rwb.barycenter.trimmed import FEWEST_INPUTS, MIN_RADII, TIMES_THE_MEDIAN, outlying_inputs
from rwb.measures import Measure, Measures, radius

OUTLIER_MADS = 5  # robust standard deviations above the median, from which a value is an outlier
CHANCE = 0.5  # the spread of m distances is taken to be at least CHANCE / m times their median
MIN_SPREAD = 0.05  # the spread of the distances is taken to be at least this share of their median
# An outlying distance is reported only if it is also large, in radii of the barycenter. Samples of
# one distribution agree closely, and shapes or heavy-tailed data much less.
RADII_OF_SAMPLES = 0.2  # the threshold for samples of one distribution
RADII_OF_ALIGNED = 0.5  # the threshold for aligned inputs, in `hidden_by_others`
RADII_OF_VARIED = 1.5  # the highest threshold for unaligned shapes and heavy-tailed data
# The threshold for unaligned shapes and heavy tails, in median distances; it is clipped to lie
# between `RADII_OF_SAMPLES` and `RADII_OF_VARIED`.
TIMES_IF_VARIED = 4
# This many median distances always count as large, unless they are rounding error.
TIMES_ALWAYS = 10
ROUNDING = 1e-6  # a distance below this many radii is rounding error
TAIL = 0.05  # a column is heavy-tailed if this share of the mass holds over half of the variance
FEWEST_POINTS = 20  # single columns are checked only if the median input has this many points
FLAT = 5  # a column counts as collapsed if it is this many times narrower than in the median input
# Standard deviations by which an outlying column mean differs; four MCMC chains would then have an
# R-hat of 1.4.
APART = 2


def too_distant(
    distances: Floats, barycenter: Measure, are_shapes: bool, are_aligned: bool
) -> Mask:
    """Mark the distances to the barycenter that are outliers by Hampel's identifier, and large."""
    if len(distances) < FEWEST_INPUTS:
        return np.zeros(len(distances), bool)
    median, size = float(np.median(distances)), radius(barycenter)
    spread = max(float(_spread(distances)), max(MIN_SPREAD, CHANCE / len(distances)) * median)
    limits = TIMES_THE_MEDIAN * median, median + OUTLIER_MADS * spread
    # In 1-D, distances have a longer tail.
    limit = max(limits) if barycenter.dim == 1 else min(limits)
    variances, is_heavy = _tails(barycenter)
    matters = RADII_OF_SAMPLES * size
    if are_shapes and are_aligned:
        matters = np.clip(TIMES_THE_MEDIAN * median, matters, size)
    elif are_shapes or variances[is_heavy].sum() > variances.sum() / 2:
        matters = np.clip(TIMES_IF_VARIED * median, matters, RADII_OF_VARIED * size)
    return distances > max(limit, min(matters, max(TIMES_ALWAYS * median, ROUNDING * size)))


def hidden_by_others(
    measures: Measures, shares: Floats, barycenter: Measure, are_aligned: bool, threads: int | None
) -> Mask:
    """Mark the inputs that are outliers only once they are left out of the fit.

    One bad input in four, or twenty in a hundred, pull the barycenter close enough to go unnoticed.
    """
    start = sketches_of(Measures([barycenter]))[0]
    min_radii = RADII_OF_ALIGNED if are_aligned else MIN_RADII
    return outlying_inputs(sketches_of(measures), shares, start, threads, min_radii)


def outlying_columns(kept: Moments, usual_size: float) -> Mask:
    """Mark, in an (m, d) array, where an input's mean lies far from the others, which agree.

    A chain in another mode may differ in one parameter of many, which adds little to its distance.
    """
    usual = np.median(kept.deviations, axis=0)
    if len(kept.means) < FEWEST_INPUTS or usual_size < FEWEST_POINTS:
        return np.zeros(kept.means.shape, bool)
    offsets = np.abs(kept.means - np.median(kept.means, axis=0))
    second = np.partition(offsets, -2, axis=0)[-2]
    limits = np.maximum(APART * np.maximum(kept.deviations, usual), OUTLIER_MADS * second)
    return (offsets > limits) & (usual > 0)


def collapsed_columns(deviations: Floats, barycenter: Measure, usual_size: float) -> Mask:
    """Mark, in an (m, d) array, where a column hardly varies in one input but does in the others.

    Among many columns or unlike inputs, a failed stain adds little to the distance.
    """
    usual = np.median(deviations, axis=0)
    if len(deviations) < FEWEST_INPUTS or usual_size < FEWEST_POINTS:
        return np.zeros(deviations.shape, bool)
    narrowing = -np.log((deviations / np.where(usual, usual, 1)).clip(1e-300))
    # A few rare points may make all of a heavy tail's spread, so there the factor is squared.
    least = np.log(FLAT) * np.where(_tails(barycenter)[1], 2, 1)
    return (narrowing > np.maximum(least, OUTLIER_MADS * _spread(narrowing))) & (usual > 0)


def _spread(values: Floats) -> Floats:
    return np.median(np.abs(values - np.median(values, axis=0)), axis=0) / GAUSSIAN_MAD


def _tails(measure: Measure) -> tuple[Floats, Mask]:
    """Return each column's variance, and whether its tail is heavy."""
    weights = measure.weights
    squares = np.square(measure.points - weights @ measure.points)
    edge = quantiles(squares, weights, [1 - TAIL])[0]
    in_tail = weights @ (squares - edge).clip(0) + TAIL * edge
    return weights @ squares, in_tail > weights @ squares / 2
