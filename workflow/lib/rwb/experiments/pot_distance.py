"""Compute the metric `wd` with POT, so that our solvers are scored by independent code."""

import ot
from scipy.spatial.distance import cdist

from rwb.measures import Measure


def squared_distance(first: Measure, second: Measure) -> float:
    cost = cdist(first.points, second.points, "sqeuclidean")
    unit = cost.max() or 1.0  # POT's tolerances are absolute
    weights = first.weights.copy(), second.weights.copy()
    value, log = ot.emd2(*weights, cost / unit, numItermax=10**9, log=True)
    if log["warning"]:
        raise RuntimeError(f"POT could not score a result: {log['warning']}")
    return float(value * unit)
