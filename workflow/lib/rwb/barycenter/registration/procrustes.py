"""Wasserstein Procrustes (Cohen and Guibas, 1999): transport, fit a motion to the plan, repeat.

Dropped mass is in no plan, so it cannot steer the fit.
"""

import numpy as np

from rwb.barycenter.registration.poses import Motion, Poses, carrying, nearest_rotations
from rwb.measures import Floats, Measure, Measures, subset
from rwb.transport.batch import Batch
from rwb.transport.settings import Settings

LEAST_GAIN = 1e-6
SHORTEST = 1e-3  # floor on arc length over the plan's mean; for z < 2 shorter arcs would dominate
ROUNDING = 1e-13  # relative rounding error of a coordinate


def refined(
    measures: Measures,
    settings: Settings,
    target: Measure,
    motion: Motion,
    poses: Poses,
    steps: int,
) -> tuple[Poses, Floats]:
    """Refine `poses` for up to `steps` steps; return each measure's best pose and its cost."""
    active, part = np.arange(len(measures)), measures
    best, least = poses.at(active), np.full(len(measures), np.inf)
    batch = Batch(poses.applied(part), len(target), settings)
    for step in range(steps + 1):
        batch.solve(target.points, target.weights)
        gains = np.flatnonzero(batch.costs < (1 - LEAST_GAIN) * least[active])
        best.put(active[gains], poses.at(gains))
        least[active[gains]] = batch.costs[gains]
        if step == steps or not len(gains):
            break
        poses = _fitted(batch, part, target, motion)
        # Few still improve, so shrink the batch and lose its bases.
        if 3 * len(gains) < len(active):
            active, poses = active[gains], poses.at(gains)
            part = subset(measures, active)
            batch = Batch(poses.applied(part), len(target), settings.for_subset(active))
        else:
            batch.move(poses.applied(part))
    return best, least


def _fitted(batch: Batch, measures: Measures, target: Measure, motion: Motion) -> Poses:
    """Fit motions to the plans by least squares (Umeyama, 1991), Weiszfeld-weighted if z ≠ 2."""
    owners, rows, columns, flows = batch.real_arcs()
    m, z = len(measures), batch.settings.z
    starts = owners.searchsorted(np.arange(m))
    x, y = measures.flat_points[rows], target.points[columns]
    if z != 2:
        lengths = np.linalg.norm(batch.measures.flat_points[rows] - y, axis=1)
        usual = np.add.reduceat(flows * lengths, starts)[owners]
        relative = np.divide(lengths, usual, out=np.ones_like(usual), where=usual > 0)
        flows = flows * np.maximum(relative, SHORTEST) ** (z - 2)
    flows = (flows / np.add.reduceat(flows, starts)[owners])[:, None]
    from_mean, to_mean = np.add.reduceat(flows * x, starts), np.add.reduceat(flows * y, starts)
    rotation, scale = np.empty((m, 0, 0)), np.ones(m)
    if motion.turns:
        x, y = _centred(x, from_mean[owners]), _centred(y, to_mean[owners])
        covariance = np.add.reduceat((flows * y)[:, :, None] * x[:, None], starts)
        rotation = nearest_rotations(covariance, motion.mirrors)
    if motion.scales:
        variance = np.add.reduceat(flows * x**2, starts).sum(axis=1)
        common = np.sum(covariance * rotation, axis=(1, 2))
        np.divide(common, variance, out=scale, where=(common > 0) & (variance > 0))
    return carrying(rotation, scale, from_mean, to_mean)


def _centred(points: Floats, means: Floats) -> Floats:
    """Subtract the means and zero the rounding error, so that a single point has no size."""
    offsets = points - means
    return np.where(np.abs(offsets) > ROUNDING * np.abs(means), offsets, 0)
