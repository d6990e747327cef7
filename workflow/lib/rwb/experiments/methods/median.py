"""The Wasserstein median: the measure with the least sum of W₂ distances, not squared.

Each round solves an ordinary barycenter, with each input weighted by the inverse of its distance to
the current median. This is our implementation of the reweighted least squares in You, Shung and
Giuffrè, On the Wasserstein median of probability measures (2025),
doi:10.1080/10618600.2024.2374580.
"""

import numpy as np

import rwb

MAX_ROUNDS = 50
MIN_RELATIVE_GAIN = 1e-4
MIN_RELATIVE_DISTANCE = 1e-9  # keeps the weight finite for an input that the median has reached


def solve(
    points: list[np.ndarray],
    weights: list[np.ndarray],
    size: int,
    zeta: float,
    rng: np.random.Generator,
    support: np.ndarray | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    inputs, seed = rwb.Measures(points, weights), int(rng.integers(2**32))

    def average(measures: rwb.Measures, start: rwb.Measure | None = None) -> rwb.Barycenter:
        if support is not None:
            return rwb.fixed_barycenter(measures, support, threads=1)
        return rwb.free_barycenter(measures, size, init=start, seed=seed, threads=1)

    median = average(inputs)
    total = np.inf
    for _ in range(MAX_ROUNDS):
        distances = np.sqrt(rwb.costs(inputs, median, threads=1))
        if not 0 < distances.sum() < (1 - MIN_RELATIVE_GAIN) * total:
            break
        total = distances.sum()
        nearness = 1 / np.maximum(distances, MIN_RELATIVE_DISTANCE * total)
        reweighted = rwb.Measures(points, weights, nearness)
        median = average(reweighted, median)
    return median.points, median.weights
