"""The robust barycenter that estimates each input's outlier share instead of being given it."""

import numpy as np

import rwb


def solve(
    points: list[np.ndarray],
    weights: list[np.ndarray],
    size: int,
    zeta: float,
    rng: np.random.Generator,
    z: float = 2,
    support: np.ndarray | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    inputs, seed = rwb.Measures(points, weights), int(rng.integers(2**32))
    if support is None:
        mean = rwb.free_barycenter(inputs, size, zeta="auto", z=z, seed=seed, threads=1)
    else:
        mean = rwb.fixed_barycenter(inputs, support, zeta="auto", z=z, threads=1)
    return mean.points, mean.weights
