"""The trimmed barycenter: the ordinary barycenter of the inputs that lie nearest to it.

It alternates between solving the barycenter and selecting the nearest inputs, until the selection
stops changing. The share of the inputs that is left out is `zeta_factor` times the true
contamination level. This is our implementation of the trimmed barycenter in Álvarez-Esteban, del
Barrio, Cuesta-Albertos and Matrán, Wide consensus aggregation in the Wasserstein space.
"""

import math

import numpy as np

import rwb

MAX_ROUNDS = 20


def solve(
    points: list[np.ndarray],
    weights: list[np.ndarray],
    size: int,
    zeta: float,
    rng: np.random.Generator,
    zeta_factor: float = 1,
    support: np.ndarray | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    inputs, seed = rwb.Measures(points, weights), int(rng.integers(2**32))
    left_out = math.ceil(round(zeta_factor * zeta * len(inputs), 9))

    def average(measures: rwb.Measures, start: rwb.Measure | None = None) -> rwb.Barycenter:
        if support is not None:
            return rwb.fixed_barycenter(measures, support, threads=1)
        return rwb.free_barycenter(measures, size, init=start, seed=seed, threads=1)

    mean = average(inputs)
    kept = list(range(len(inputs)))
    for _ in range(MAX_ROUNDS):
        order = np.argsort(rwb.costs(inputs, mean, threads=1), kind="stable")
        nearest = sorted(order[: max(len(inputs) - left_out, 1)].tolist())
        if nearest == kept:
            break
        kept = nearest
        chosen = rwb.Measures([inputs[index] for index in kept])
        mean = average(chosen, mean)
    return mean.points, mean.weights
