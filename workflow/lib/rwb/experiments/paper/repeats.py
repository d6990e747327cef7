"""A set drawn with replacement repeats measures, and work that is not timed need not."""

from itertools import pairwise

import numpy as np

from rwb.measures import Measures, subset


def distinct(measures: Measures) -> Measures:
    """Each measure once, with the weight of all its copies. Every objective stays the same."""
    seen: dict[bytes, int] = {}
    rows = np.column_stack([measures.flat_points, measures.flat_weights])
    firsts = [
        seen.setdefault(rows[first:end].tobytes(), index)
        for index, (first, end) in enumerate(pairwise(measures.offsets.tolist()))
    ]
    if len(seen) == len(measures):
        return measures
    kept = list(seen.values())
    return subset(measures, kept, np.bincount(firsts, measures.measure_weights)[kept])
