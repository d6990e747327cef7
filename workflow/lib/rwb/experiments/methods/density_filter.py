"""Drop the mass that lies where the pooled points are sparsest, then take the ordinary barycenter.

A point's sparseness is the radius around it that holds the mass of `neighbours` average points. The
share that is dropped is `zeta_factor` times the true contamination level. Each input is then
weighted by the mass that it has left. This is a common practice with no single source.
"""

import numpy as np
from scipy.spatial import KDTree

import rwb

MAX_NEIGHBOURS_SEARCHED = 100  # for more neighbours, the points are subsampled, which is faster


def solve(
    points: list[np.ndarray],
    weights: list[np.ndarray],
    size: int,
    zeta: float,
    rng: np.random.Generator,
    neighbours: int = 30,
    zeta_factor: float = 1,
    support: np.ndarray | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    seed = int(rng.integers(2**32))
    scores = sparseness(np.concatenate(points), np.concatenate(weights), neighbours, rng)
    inputs = without_highest(points, weights, scores, zeta_factor * zeta)
    if support is None:
        mean = rwb.free_barycenter(inputs, size, seed=seed, threads=1)
    else:
        mean = rwb.fixed_barycenter(inputs, support, threads=1)
    return mean.points, mean.weights


def sparseness(
    pooled: np.ndarray, mass: np.ndarray, neighbours: int, rng: np.random.Generator
) -> np.ndarray:
    """Return each point's distance to its `neighbours`-th neighbour among points drawn by mass.

    A point is not its own neighbour, however heavy it is. A neighbourhood holds at most half of the
    mass, so that it need not reach the noise.
    """
    neighbours = max(min(neighbours, len(pooled) // 2), 1)
    rank = min(neighbours, MAX_NEIGHBOURS_SEARCHED)
    count = round(len(pooled) * rank / neighbours)
    # Stratified sampling: one draw from each of `count` equal slices of the mass.
    levels = (np.arange(count) + rng.random(count)) / count * mass.sum()
    drawn = np.minimum(mass.cumsum().searchsorted(levels), len(pooled) - 1)
    ranks = np.minimum(rank + np.bincount(drawn, minlength=len(pooled)), count)
    distances = KDTree(pooled[drawn]).query(pooled, np.arange(1, ranks.max() + 1))[0]
    return distances[np.arange(len(pooled)), ranks - 1]


def without_highest(
    points: list[np.ndarray], weights: list[np.ndarray], scores: np.ndarray, share: float
) -> rwb.Measures:
    """Return the inputs without that share of the pooled mass which has the highest scores."""
    mass = np.concatenate(weights)
    kept_share = max(1 - share - 1e-9, 0)  # a sum of weights may round either way
    limit = np.quantile(scores, kept_share, weights=mass, method="inverted_cdf")
    left = np.split(mass * (scores <= limit), np.cumsum([len(w) for w in weights])[:-1])
    kept = [rwb.Measure(x[w > 0], w[w > 0]) for x, w in zip(points, left, strict=True) if w.any()]
    return rwb.Measures(kept, measure_weights=[w.sum() for w in left if w.any()])
