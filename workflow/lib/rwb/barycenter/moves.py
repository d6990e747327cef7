"""New places for a barycenter's points, judged by the plans that `batch` has just solved."""

import numpy as np

from rwb.measures import Floats
from rwb.transport.batch import Batch, Pulls

MEAN_STEPS = 60
# A point within this share of the typical distance from its atom counts as lying on it.
TOUCHING = 1e-7


def pulls_on(batch: Batch, points: Floats) -> Pulls:
    typical = float(batch.mean(batch.costs)) ** (1 / batch.settings.z)
    return batch.pulls(points, TOUCHING * typical)


def softness(pulls: Pulls, z: float) -> Floats:
    """(k, 1): times the force on each atom, a safe step. For z = 2 that step ends at the mean."""
    stiffness = pulls.stiffness[:, None] * max(1, z - 1)
    return np.divide(1, stiffness, out=np.zeros_like(stiffness), where=stiffness > 1e-290)


def power_means(batch: Batch, points: Floats) -> Floats:
    """Move each atom to the place that is cheapest for the mass that it receives."""
    pulls, lengths = pulls_on(batch, points), np.ones((len(points), 1))
    for _ in range(MEAN_STEPS):
        step = lengths * softness(pulls, batch.settings.z) * pulls.force
        if not np.sum(step * pulls.force) > 1e-12 * pulls.cost.sum():
            break
        tried = pulls_on(batch, points + step)
        better = tried.cost < pulls.cost
        for old, new in zip(pulls, tried, strict=True):
            old[better] = new[better]
        points = np.where(better[:, None], points + step, points)
        lengths *= np.where(better[:, None], 1.5, 1 / 3)
    return points


def split_costliest(
    batch: Batch, points: Floats, weights: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """Make every empty atom a part of a costly one, which leaves the measure as it is.

    Returns the points, the weights, and random offsets that would pull the parts asunder.
    """
    cost = pulls_on(batch, points).cost
    parents, parts = np.arange(len(points)), np.ones(len(points))
    for empty in np.flatnonzero(weights == 0):
        parents[empty] = np.argmax(np.where(weights > 0, cost / parts, -1))
        parts[parents[empty]] += 1
    offsets, centres = rng.normal(size=points.shape), np.zeros(points.shape)
    np.add.at(centres, parents, offsets / parts[parents, None])
    radii = (cost[parents] / weights[parents]) ** (1 / batch.settings.z) / points.shape[1] ** 0.5
    offsets = (offsets - centres[parents]) * radii[:, None]
    return points[parents], (weights / parts)[parents], offsets
