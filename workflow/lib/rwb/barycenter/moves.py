"""Moves of the atoms under fixed plans, by Weiszfeld's iteration (1937) and by splitting."""

import numpy as np

from rwb.measures import Floats
from rwb.transport.batch import AtomTerms, Batch

MEAN_STEPS = 60  # most Weiszfeld steps; for z = 2 one is exact, but a median converges linearly
# A point within this share of the typical distance from its atom counts as lying on it.
TOUCHING = 1e-7


def atom_terms(batch: Batch, points: Floats) -> AtomTerms:
    typical = float(batch.mean(batch.costs)) ** (1 / batch.settings.z)
    return batch.atom_terms(points, TOUCHING * typical)


def preconditioner(terms: AtomTerms, z: float) -> Floats:
    """Return a safe gradient step size for each atom, (k, 1). For z = 2 it reaches the mean."""
    weiszfeld = terms.weiszfeld[:, None] * max(1, z - 1)
    return np.divide(1, weiszfeld, out=np.zeros_like(weiszfeld), where=weiszfeld > 1e-290)


def power_means(batch: Batch, points: Floats) -> Floats:
    """Move each atom to the place that is cheapest for the mass that it receives."""
    terms, lengths = atom_terms(batch, points), np.ones((len(points), 1))
    for _ in range(MEAN_STEPS):
        step = -lengths * preconditioner(terms, batch.settings.z) * terms.gradient
        if not -np.sum(step * terms.gradient) > 1e-12 * terms.cost.sum():
            break
        tried = atom_terms(batch, points + step)
        better = tried.cost < terms.cost
        for old, new in zip(terms, tried, strict=True):
            old[better] = new[better]
        points = np.where(better[:, None], points + step, points)
        lengths *= np.where(better[:, None], 1.5, 1 / 3)
    return points


def split_costliest(
    batch: Batch, points: Floats, weights: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """Split the costliest atoms to fill the empty ones, which leaves the measure unchanged.

    Return the points, the weights, and random offsets that would separate the parts.
    """
    cost = atom_terms(batch, points).cost
    parents, parts = np.arange(len(points)), np.ones(len(points))
    for empty in np.flatnonzero(weights == 0):
        parents[empty] = np.argmax(np.where(weights > 0, cost / parts, -1))
        parts[parents[empty]] += 1
    offsets, centres = rng.normal(size=points.shape), np.zeros(points.shape)
    np.add.at(centres, parents, offsets / parts[parents, None])
    radii = (cost[parents] / weights[parents]) ** (1 / batch.settings.z) / points.shape[1] ** 0.5
    offsets = (offsets - centres[parents]) * radii[:, None]
    return points[parents], (weights / parts)[parents], offsets
