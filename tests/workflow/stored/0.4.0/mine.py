import numpy as np


def solve(points, weights, size, zeta, rng, cut=2):
    pooled = np.concatenate(points)
    distances = np.linalg.norm(pooled - np.median(pooled, axis=0), axis=1)
    kept = pooled[distances <= cut * np.median(distances)]
    return kept[rng.choice(len(kept), size)], np.full(size, 1 / size)
