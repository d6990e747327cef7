"""Merge the duplicates in a set drawn with replacement, to speed up work that is not timed."""

from itertools import pairwise

import numpy as np

from rwb.measures import Measures, subset


def distinct(measures: Measures) -> Measures:
    """Return each measure once, with the total weight of its copies. Objectives are unchanged."""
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
