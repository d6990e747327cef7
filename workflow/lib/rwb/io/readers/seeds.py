"""Random seeds that are derived from an item's content."""

import numpy as np

from rwb.measures import Floats

# Rounding steps per unit. Irrational, so that simple fractions do not lie on a rounding boundary.
_STEPS = 1000 * np.pi


def content_seed(seed: int, points: Floats) -> int:
    """Return a seed that depends on the shape, but not on a file's row order, units or precision.

    One seed for all items would start every k-means in the same part of its shape, and the noise,
    which replaces the leading clusters, would then always hit that part.
    """
    unit = (points - points.min(axis=0)) / (np.ptp(points, axis=0).max() or 1)
    summary = np.rint(_STEPS * np.concatenate([unit.mean(axis=0), unit.std(axis=0)]))
    entropy = [seed, len(points), *summary.astype(int).tolist()]
    return int(np.random.SeedSequence(entropy).generate_state(1)[0])
