"""A robust starting point and length scale for the methods that only find a local minimum."""

import numpy as np

import rwb
from rwb.experiments.methods.density_filter import sparseness, without_highest

# The density filter uses this many neighbours times the number of inputs.
NEIGHBOURS_PER_INPUT = 2.5


def centre_and_unit(
    points: list[np.ndarray], weights: list[np.ndarray]
) -> tuple[np.ndarray, float]:
    """Return the median of the pooled mass, and that mass's median distance from it."""
    pooled, mass = np.concatenate(points), np.concatenate(weights)
    centre = np.quantile(pooled, 0.5, axis=0, weights=mass, method="inverted_cdf")
    distances = np.linalg.norm(pooled - centre, axis=1)
    median = np.quantile(distances, 0.5, weights=mass, method="inverted_cdf")
    return centre, float(median or distances.mean() or 1)


def robust_start(
    points: list[np.ndarray],
    weights: list[np.ndarray],
    size: int,
    zeta: float,
    rng: np.random.Generator,
    kind: str,
) -> tuple[np.ndarray, np.ndarray]:
    """Return the atoms and the fitted weights of an ordinary barycenter, as a starting point.

    The kind "dense" first drops the sparsest share `zeta` of the mass, "central" drops the share
    that is farthest from the median, and "plain" drops nothing.
    """
    pooled, seed = np.concatenate(points), int(rng.integers(2**32))
    if kind == "dense":
        neighbours = round(NEIGHBOURS_PER_INPUT * len(points))
        scores = sparseness(pooled, np.concatenate(weights), neighbours, rng)
    elif kind == "central":
        scores = np.linalg.norm(pooled - centre_and_unit(points, weights)[0], axis=1)
    elif kind == "plain":
        scores = np.zeros(len(pooled))
    else:
        raise ValueError(f"start must be dense, central or plain, not {kind!r}")
    inputs = without_highest(points, weights, scores, zeta)
    mean = rwb.free_barycenter(inputs, size, seed=seed, threads=1)
    return mean.points[mean.weights > 0], mean.weights[mean.weights > 0]
