"""The ordinary Wasserstein barycenter, which is not robust."""

import numpy as np

import rwb


def solve(
    points: list[np.ndarray],
    weights: list[np.ndarray],
    size: int,
    zeta: float,
    rng: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:
    inputs, seed = rwb.Measures(points, weights), int(rng.integers(2**32))
    mean = rwb.free_barycenter(inputs, size, seed=seed, threads=1)
    return mean.points, mean.weights
