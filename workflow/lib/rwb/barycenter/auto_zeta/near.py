"""Noise near a shape: specks and stains that a gap separates from the connected shape.

The distance from the other inputs cannot tell such noise from a slanted digit, but the steps
between an input's own points can. Gaps are measured in the input's usual step.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import isotonic_regression
from scipy.spatial.distance import cdist

from rwb.arrays import Floats, Ints, Mask
from rwb.barycenter.auto_zeta.core import FEW, mass_of, spacing_ratio
from rwb.barycenter.auto_zeta.far import NOTABLE
from rwb.barycenter.trimmed import MAJORITY, sample_of
from rwb.compiled import compiled
from rwb.measures import Measures, subset, with_measure_weights
from rwb.transport.euclidean import square
from rwb.transport.nearest import nearest_distances

MOST_AXES = 4  # most dimensions that a shape can have: three in space, and an intensity
FEWEST_POINTS = 25  # least median input size; fewer points can be evenly spaced by chance
LONGEST_STEP = 1.6  # longest step that is common within a shape, in usual steps
CLEAR_GAP = 2.3  # a gap of this many usual steps hardly ever occurs within a shape
MAX_DOUBTFUL = 0.065  # share of a clean shape's mass that may be attached by over LONGEST_STEP
DOUBTFUL_NOISE = 0.25  # each unit of clear noise raises MAX_DOUBTFUL by this much
MAX_UNEVENNESS = 0.22  # in a shape, the median of |log(step / usual step)| is below this
MAX_CROWDING = 0.01  # Above this `_crowding`, the points represent a peaked density, not a shape.
MIN_VISIBLE = 0.1  # floor on the chance that noise is seen, so it is scaled up tenfold at most
ADJACENT = 6  # Evenly spaced points on a surface have this many neighbours.
POINTS_AT_ONCE = 100_000  # This bounds the memory, and changes no result.


class Gaps(NamedTuple):
    """Distances and flags for each point of a set. The `to_` fields are in units of `step`."""

    step: Floats  # usual distance between neighbours in the point's input
    to_next: Floats  # distance to the nearest other point of the same input
    to_body: Floats  # the longest step on the best path to its input's body; 0 within the body
    to_others: Floats  # distance within which a majority of the inputs has a point
    is_loose: Mask  # whether it is attached by a long step, and most inputs lack it
    is_clear_noise: Mask


def gaps_of_shapes(sketches: Measures, far_shares: Floats) -> tuple[Gaps | None, bool]:
    """Measure the gaps, and tell whether they show noise beyond the `far_shares`.

    The gaps are None unless the inputs are overlapping shapes with some noise. Random samples
    have steps of any length, and on a line every valley of a density is a gap.
    """
    if not 2 <= sketches.dim <= MOST_AXES or np.median(sketches.sizes) < FEWEST_POINTS:
        return None, False
    indices = sample_of(sketches)
    sample = subset(sketches, indices)
    gaps = _gaps(sample, sample, by_weight=False)
    clear = mass_of(sample, gaps.is_clear_noise)
    doubtful = mass_of(sample, (gaps.to_body > LONGEST_STEP) & ~gaps.is_clear_noise)
    are_shapes = (
        np.quantile(gaps.to_others, 1 - MAJORITY) < LONGEST_STEP
        and np.median(np.abs(np.log(gaps.to_next[gaps.to_body == 0]))) < MAX_UNEVENNESS
        and doubtful.mean() < MAX_DOUBTFUL + DOUBTFUL_NOISE * clear.mean()
        and _crowding(sample, gaps.to_body == 0) < MAX_CROWDING
    )
    unexplained = (clear - far_shares[indices]).clip(0).mean()
    if are_shapes and (unexplained > NOTABLE or far_shares.any()):
        return _gaps(sketches, sample, by_weight=True), bool(unexplained > NOTABLE)
    return None, False


def chances_of_noise(sketches: Measures, gaps: Gaps, counted: Mask) -> Floats:
    """Estimate each point's probability of being noise, from the `counted` inputs.

    Noise that touches a shape leaves no gap and is missed. So at each distance from the shapes,
    the share of clear noise is divided by the share of inputs in which noise there would be seen,
    as in the estimator of Horvitz and Thompson (1952).
    """
    is_held = np.split(~gaps.is_loose, sketches.offsets[1:-1])
    sample = sample_of(with_measure_weights(sketches, counted.astype(float)))
    shapes = [sketches[index].points[is_held[index]] for index in sample]
    to_shapes, visible = _to_majority(sketches.flat_points, shapes, CLEAR_GAP * gaps.step)
    rows = np.flatnonzero(counted.repeat(sketches.sizes))
    rows = rows[to_shapes[rows].argsort(kind="stable")]
    seen, seeable = (
        isotonic_regression(values[rows], weights=sketches.flat_weights[rows]).x
        for values in (gaps.is_clear_noise, visible)
    )
    chances = gaps.is_clear_noise.astype(float)
    chances[rows] = (seen / np.maximum(seeable, MIN_VISIBLE)).clip(chances[rows], 1)
    # A stain that touches its shape shows only by lying where the other inputs have stains.
    is_likely = chances > np.where(gaps.is_loose, FEW, 0.5)
    has_specks = mass_of(sketches, gaps.is_clear_noise) > 0
    return np.where(is_likely, 1, chances * has_specks.repeat(sketches.sizes))


def _crowding(sketches: Measures, in_body: Mask) -> float:
    """Measure how much closer to their neighbours the heavy points of a body lie than the light.

    It is minus the covariance of the logarithms. K-means spaces a sample evenly too, but gives
    more weight to the centres where it is dense.
    """
    covariances = []
    for mu, is_body in zip(sketches, np.split(in_body, sketches.offsets[1:-1]), strict=True):
        distances = np.sort(cdist(mu.points[is_body], mu.points), axis=1)
        room, weights = distances[:, : 1 + ADJACENT].mean(axis=1), mu.weights[is_body]
        if room.all():
            shares, logs = weights / weights.sum(), np.log(room)
            covariances.append((shares * np.log(weights)) @ (logs - shares @ logs))
    return -float(np.mean(covariances or [0]))


def _gaps(sketches: Measures, witnesses: Measures, by_weight: bool) -> Gaps:
    """Measure each point's gap to its input's body, the half of the mass nearest other inputs."""
    points, weights, offsets = sketches.flat_points, sketches.flat_weights, sketches.offsets
    to_others, _ = _to_majority(points, [each.points for each in witnesses], 0)
    owners = np.arange(len(sketches)).repeat(sketches.sizes)
    order, in_body = np.lexsort([to_others, owners]), np.empty(len(points), bool)
    in_body[order] = weights[order].cumsum() - weights[order] - owners < 0.5
    middles = offsets[:-1] + np.add.reduceat(in_body, offsets[:-1]) // 2

    def median_in_body(values: Floats) -> Floats:
        return values[np.lexsort([values, ~in_body, owners])[middles]][owners]

    # A light point stands for a small piece of the shape, so its neighbours should be nearer.
    sizes = np.sqrt(np.minimum(weights / median_in_body(weights), 1)) ** by_weight
    to_body, to_next = np.where(in_body, 0, np.inf), np.full(len(points), np.inf)
    _link(points, sizes, offsets, to_body, to_next, np.zeros(len(points), bool))
    step = np.nan_to_num(median_in_body(to_next))  # an input on a single place has no step
    to_body, to_others = to_body / step, to_others / (step * sizes)
    # What most inputs have too, much nearer than its gap, is a detached part of the shape.
    is_foreign = to_others > np.maximum(to_body / spacing_ratio(sketches.dim), 1)
    return Gaps(
        step,
        to_next / step,
        to_body,
        to_others,
        is_foreign & (to_body > LONGEST_STEP),
        is_foreign & (to_body > CLEAR_GAP),
    )


def _to_majority(
    points: Floats, witnesses: list[Floats], reach: Floats | float
) -> tuple[Floats, Floats]:
    """Return each point's distance within which a majority of the `witnesses` has a point.

    Also return the share of these point clouds that have no point within its `reach`.
    """
    rank = int(np.ceil(MAJORITY * len(witnesses))) - 1
    reach, (to_most, beyond) = np.broadcast_to(reach, len(points)), np.empty((2, len(points)))
    for first in range(0, len(points), POINTS_AT_ONCE):
        part = slice(first, first + POINTS_AT_ONCE)
        distances = np.column_stack([nearest_distances(points[part], each) for each in witnesses])
        to_most[part] = np.partition(distances, rank, axis=1)[:, rank]
        beyond[part] = (distances > reach[part, None]).mean(axis=1)
    return to_most, beyond


@compiled
def _link(
    points: Floats, sizes: Floats, offsets: Ints, to_body: Floats, to_next: Floats, done: Mask
) -> None:
    """Grow a minimum spanning tree from each body, by Prim's method (1957).

    On the way, write each point's step to the nearest that differs from it into `to_next`.
    """
    for index in range(len(offsets) - 1):
        first, end = offsets[index], offsets[index + 1]
        for _ in range(first, end):
            joined = -1
            for row in range(first, end):
                if not done[row] and (joined < 0 or to_body[row] < to_body[joined]):
                    joined = row
            done[joined] = True
            for row in range(first, end):
                distance = np.sqrt(square(points, joined, points, row, 1.0))
                step = 2 * distance / (sizes[joined] + sizes[row])
                to_body[row] = min(to_body[row], max(to_body[joined], step))
                if step > 0:
                    to_next[row] = min(to_next[row], step)
