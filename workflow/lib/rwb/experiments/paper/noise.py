"""The paper's two contaminations: outliers within measures, and shifts of whole measures."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rwb.measures import Floats, Measures, with_points

# Tolerance for cumulative weights: a sum such as 19/190 must count as 0.1 however it rounds.
_ROUNDING = 1e-12


def add_noise(
    measures: Measures, zeta: float, mean: ArrayLike, std: float, rng: np.random.Generator
) -> Measures:
    """Move each measure's leading points, of mass up to `zeta`, to draws from N(mean, std²)."""
    is_noise, points = noise_mask(measures, zeta), measures.flat_points.copy()
    points[is_noise] = rng.normal(np.asarray(mean), std, (is_noise.sum(), measures.dim))
    return with_points(measures, points)


def noise_mask(measures: Measures, zeta: float) -> NDArray[np.bool_]:
    """Return whether each point is among its measure's leading ones, of mass up to `zeta`."""
    weights = np.split(measures.flat_weights, measures.offsets[1:-1])
    return np.concatenate([member.cumsum() for member in weights]) <= zeta + _ROUNDING


def shift(measures: Measures, count: int, std: float, rng: np.random.Generator) -> Measures:
    """Add one draw from N(0, std²) to all coordinates of each of the first `count` measures."""
    steps = shift_steps(len(measures), count, std, rng)
    return with_points(measures, measures.flat_points + np.repeat(steps, measures.sizes)[:, None])


def shift_steps(total: int, count: int, std: float, rng: np.random.Generator) -> Floats:
    """Return `count` draws from N(0, std²), followed by zeros up to a length of `total`."""
    return np.concatenate([rng.normal(0, std, count), np.zeros(total - count)])
