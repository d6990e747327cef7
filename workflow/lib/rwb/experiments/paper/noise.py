"""The paper's two ways to spoil a set: outliers within measures, and shifts of whole measures."""

import numpy as np
from numpy.typing import ArrayLike

from rwb.measures import Measures, with_points

# Weights are shares such as 19/190, whose sums must count as 0.1 whichever way they round.
_ROUNDING = 1e-12


def add_noise(
    measures: Measures, zeta: float, mean: ArrayLike, std: float, rng: np.random.Generator
) -> Measures:
    """Move each measure's leading points, of mass up to `zeta`, to draws from N(mean, std²)."""
    weights = np.split(measures.flat_weights, measures.offsets[1:-1])
    moved = np.concatenate([member.cumsum() for member in weights]) <= zeta + _ROUNDING
    points = measures.flat_points.copy()
    points[moved] = rng.normal(np.asarray(mean), std, (moved.sum(), measures.dim))
    return with_points(measures, points)


def shift(measures: Measures, count: int, std: float, rng: np.random.Generator) -> Measures:
    """Add one draw from N(0, std²) to all coordinates of each of the first `count` measures."""
    steps = np.zeros(len(measures))
    steps[:count] = rng.normal(0, std, count)
    return with_points(measures, measures.flat_points + np.repeat(steps, measures.sizes)[:, None])
