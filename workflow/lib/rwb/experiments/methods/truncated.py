"""The barycenter under the truncated cost min(‖x − y‖², λ), by alternating plans and atoms.

√λ is `reach` times the median distance of the points from their median. This is our implementation,
with the cost of Mukherjee, Guha, Solomon, Sun and Yurochkin, Outlier-robust optimal transport
(ICML 2021). Cheng and Liu study its barycenter in arXiv 2603.07563.
"""

import numpy as np
import ot

import rwb

MAX_STEPS = 30
MIN_RELATIVE_GAIN = 1e-3


def solve(
    points: list[np.ndarray],
    weights: list[np.ndarray],
    size: int,
    zeta: float,
    rng: np.random.Generator,
    reach: float = 1,
    support: np.ndarray | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    pooled, mass = np.concatenate(points), np.concatenate(weights)
    centre = np.median(pooled, axis=0)
    distances = np.linalg.norm(pooled - centre, axis=1)
    unit = reach * (np.median(distances) or distances.mean() or 1)
    if support is not None:
        return _on_support(points, weights, support, unit)
    # An atom that starts among the strays would stay there.
    mass *= distances <= np.quantile(distances, 1 - zeta, weights=mass, method="inverted_cdf")
    start = rng.choice(pooled, min(size, int(np.sum(mass > 0))), False, mass / mass.sum())
    atoms, inputs = (start - centre) / unit, [(x - centre) / unit for x in points]

    previous = np.inf
    for _ in range(MAX_STEPS):
        total, received, moments = 0.0, np.zeros(len(atoms)), np.zeros_like(atoms)
        for x, w in zip(inputs, weights, strict=True):
            cost = np.minimum(ot.dist(x, atoms), 1)
            plan = ot.emd(w, ot.unif(len(atoms)), cost)
            within_reach = plan * (cost < 1)
            total += np.sum(plan * cost)
            received += within_reach.sum(axis=0)
            moments += within_reach.T @ x
        np.divide(moments, received[:, None], out=atoms, where=received[:, None] > 0)
        if total >= (1 - MIN_RELATIVE_GAIN) * previous:
            break
        previous = total
    # Mass from beyond the reach counts as an outlier. Leaving it out gives a lower loss.
    return centre + unit * atoms, received


def _on_support(
    points: list[np.ndarray], weights: list[np.ndarray], support: np.ndarray, unit: float
) -> tuple[np.ndarray, np.ndarray]:
    """Return the support with the weights that minimise the truncated cost."""

    def capped(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        return np.minimum(ot.dist(x, y, "euclidean"), unit)

    mean = rwb.fixed_barycenter(rwb.Measures(points, weights), support, metric=capped, threads=1)
    return mean.points, mean.weights
