"""Measure how widely mass is spread."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree
from scipy.special import ndtri

from rwb.arrays import Floats, Ints
from rwb.measures import Measures

GAUSSIAN_MAD = float(ndtri(0.75))  # a standard Gaussian's median absolute deviation
_ROUNDING = 1e-12  # a difference below this share of a value is only rounding


def quantiles(values: Floats, weights: Floats, levels: Sequence[float]) -> Floats:
    """Return the weighted quantiles along the first axis."""
    return np.quantile(values, levels, axis=0, weights=weights, method="inverted_cdf")


def robust_spread(values: Floats, weights: Floats) -> float:
    """Estimate a standard deviation from the quartiles. It is 0 only if all values are the same.

    Counts and markers are often 0 in three rows of four, so that the quartiles coincide. The rows
    that differ from the median therefore give a second estimate, scaled by their share, and the
    larger estimate is returned.
    """
    low, middle, high = quantiles(values, weights, [0.25, 0.5, 0.75])
    differs = (np.abs(values - middle) > _ROUNDING * abs(middle)) & (weights > 0)
    if not differs.any():
        return 0.0
    deviation = quantiles(np.abs(values[differs] - middle), weights[differs], [0.5])[0]
    share = weights[differs].sum() / weights.sum()
    return float(max((high - low) / 2, deviation * share**0.5) / GAUSSIAN_MAD)


class Moments(NamedTuple):
    means: Floats  # (m, d)
    deviations: Floats


def moments(measures: Measures, masses: Floats) -> Moments:
    """Return each measure's means and standard deviations, with these masses on its points."""
    starts = measures.offsets[:-1]
    totals = np.add.reduceat(masses, starts)
    totals[totals == 0] = np.inf
    means, deviations = np.empty((2, len(measures), measures.dim))
    for column, values in enumerate(measures.flat_points.T):
        means[:, column] = np.add.reduceat(masses * values, starts) / totals
        squares = np.square(values - np.repeat(means[:, column], measures.sizes))
        deviations[:, column] = np.sqrt(np.add.reduceat(masses * squares, starts) / totals)
    return Moments(means, np.where(deviations > _ROUNDING * np.abs(means), deviations, 0))


def centred(points: Floats, offsets: Ints, masses: Floats) -> Floats:
    """Subtract each measure's mean. Measure l has the rows offsets[l]:offsets[l + 1]."""
    totals = np.add.reduceat(masses, offsets[:-1])
    sums = np.add.reduceat(masses[:, None] * points, offsets[:-1])
    means = sums / np.where(totals, totals, 1)[:, None]
    return points - np.repeat(means, np.diff(offsets), axis=0)


def spacing(points: Floats) -> float:
    """Return the median distance from a point to the nearest one that differs from it."""
    distinct = np.unique(points, axis=0)
    some = distinct[:: 1 + len(distinct) // 1000]
    return float(np.median(KDTree(distinct).query(some, [2])[0])) if len(distinct) > 1 else 0.0
