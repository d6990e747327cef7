"""The barycenter under the truncated cost min(‖x − y‖², λ), which limits the pull of outliers.

It alternates between solving the transport plans and moving each atom to the mean of the mass that
it receives from within √λ. √λ is `reach` times the median distance of the mass from its median.
With `reach=None` this is the ordinary barycenter.

This is our implementation, with the cost of Mukherjee, Guha, Solomon, Sun and Yurochkin,
Outlier-robust optimal transport (ICML 2021). Cheng and Liu study its barycenter in arXiv
2603.07563.
"""

import numpy as np
import ot
from scipy.spatial.distance import cdist

import rwb
from rwb.experiments.methods.robust_start import centre_and_unit, robust_start

MAX_STEPS = 30
MIN_RELATIVE_GAIN = 1e-3


def solve(
    points: list[np.ndarray],
    weights: list[np.ndarray],
    size: int,
    zeta: float,
    rng: np.random.Generator,
    reach: float | None = 1,
    support: np.ndarray | None = None,
    start: str = "central",
) -> tuple[np.ndarray, np.ndarray]:
    centre, unit = centre_and_unit(points, weights)
    if support is not None:
        return _on_support(points, weights, support, np.inf if reach is None else reach * unit)
    if reach is None:
        return robust_start(points, weights, size, zeta, rng, "plain")
    unit *= reach
    atoms, masses = robust_start(points, weights, size, zeta, rng, start)
    atoms, inputs = (atoms - centre) / unit, [(x - centre) / unit for x in points]

    previous = np.inf
    for _ in range(MAX_STEPS):
        total, received, moments = 0.0, np.zeros(len(atoms)), np.zeros_like(atoms)
        for x, w in zip(inputs, weights, strict=True):
            cost = np.minimum(cdist(x, atoms, "sqeuclidean"), 1)
            plan = ot.emd(w, masses, cost)
            within_reach = plan * (cost < 1)
            total += np.sum(plan * cost)
            received += within_reach.sum(axis=0)
            moments += within_reach.T @ x
        np.divide(moments, received[:, None], out=atoms, where=received[:, None] > 0)
        if total >= (1 - MIN_RELATIVE_GAIN) * previous:
            break
        previous = total
    # Mass from beyond the reach counts as an outlier. Leaving it out gives a lower loss.
    return centre + unit * atoms, received if received.any() else masses


def _on_support(
    points: list[np.ndarray], weights: list[np.ndarray], support: np.ndarray, limit: float
) -> tuple[np.ndarray, np.ndarray]:
    """Return the support with the weights that minimise the cost, with distances up to `limit`."""

    def capped(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        return np.minimum(cdist(x, y), limit)

    mean = rwb.fixed_barycenter(rwb.Measures(points, weights), support, metric=capped, threads=1)
    return mean.points, mean.weights
