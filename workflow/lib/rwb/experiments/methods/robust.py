"""The robust barycenter, where each input drops `zeta_factor` times the contamination level."""

import numpy as np

import rwb

MAX_DROPPED_SHARE = 0.99


def solve(
    points: list[np.ndarray],
    weights: list[np.ndarray],
    size: int,
    zeta: float,
    rng: np.random.Generator,
    zeta_factor: float = 1,
    z: float = 2,
) -> tuple[np.ndarray, np.ndarray]:
    inputs, seed = rwb.Measures(points, weights), int(rng.integers(2**32))
    dropped = min(zeta_factor * zeta, MAX_DROPPED_SHARE)
    mean = rwb.free_barycenter(inputs, size, dropped, z, seed=seed, threads=1)
    return mean.points, mean.weights
