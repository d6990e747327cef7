"""Drop the mass that lies where the pooled points are sparsest, then take the ordinary barycenter.

Sparseness is the distance to a point's `neighbours`-th neighbour. The share that is dropped is
`zeta_factor` times the true level, and an input then counts by the mass that it has left.
"""

import numpy as np
from scipy.spatial import KDTree

import rwb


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
    pooled, mass = np.concatenate(points), np.concatenate(weights)
    # The nearest point of all is the point itself.
    sparseness = KDTree(pooled).query(pooled, [min(neighbours + 1, len(pooled))])[0][:, 0]
    kept_share = max(1 - zeta_factor * zeta - 1e-9, 0)  # a sum of weights may round either way
    limit = np.quantile(sparseness, kept_share, weights=mass, method="inverted_cdf")
    left = np.split(mass * (sparseness <= limit), np.cumsum([len(w) for w in weights])[:-1])
    kept = [rwb.Measure(x[w > 0], w[w > 0]) for x, w in zip(points, left, strict=True) if w.any()]
    inputs = rwb.Measures(kept, measure_weights=[w.sum() for w in left if w.any()])
    if support is None:
        mean = rwb.free_barycenter(inputs, size, seed=int(rng.integers(2**32)), threads=1)
    else:
        mean = rwb.fixed_barycenter(inputs, support, threads=1)
    return mean.points, mean.weights
