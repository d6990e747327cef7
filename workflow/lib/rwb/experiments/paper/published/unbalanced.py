"""The robust barycenter of Le et al. (2021), which relaxes the inputs' marginals, with η = 1.

Each plan may deviate from its input's weights at a KL penalty of weight γ. Sinkhorn-like sweeps
scale the rows with the exponent γ / (γ + 1), and scale the columns to a common marginal.
"""

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import softmax

from rwb.experiments.paper.published import sweeps
from rwb.measures import Floats, Measure, Measures

PLAIN_SWEEPS, LOG_SWEEPS = 10, 100
LOG_TOLERANCE = 1e-4


def uot(measures: Measures, support: Floats, gamma: float) -> tuple[Measure | None, bool]:
    """Solve in plain floating point, as the paper did. Return (None, False) on underflow."""
    omega = measures.measure_weights
    f = [np.zeros(len(measure)) for measure in measures]
    h, sums = np.zeros((2, len(measures), len(support)))
    with np.errstate(all="ignore"):
        for sweep in range(PLAIN_SWEEPS + 1):
            for index, measure in enumerate(measures):
                cost = cdist(measure.points, support, "sqeuclidean")
                plan = np.exp(f[index][:, None] + h[index] - cost)
                sums[index] = plan.sum(axis=0)
                shortfall = np.log(measure.weights) - np.log(plan.sum(axis=1))
                f[index] = gamma / (gamma + 1) * (f[index] + shortfall)
            if not np.isfinite(sums).all():
                return None, False
            if sweep < PLAIN_SWEEPS:
                h -= np.log(sums)
                h -= omega @ h
        weights = omega @ (sums / sums.sum(axis=1, keepdims=True))
    return (Measure(support, weights), True) if np.isfinite(weights).all() else (None, False)


def uot_log(measures: Measures, support: Floats, gamma: float) -> tuple[Measure, bool]:
    """Solve with alternating log-domain updates. Return the result and whether it converged."""
    plans = sweeps.new_plans(measures, measures.flat_weights, support, eta=1, dummy=False)
    size, weights = len(support), np.zeros(len(support))
    for _ in range(LOG_SWEEPS):
        logs, _ = sweeps.column_sums(plans, firmness=gamma / (gamma + 1))
        common = measures.measure_weights @ logs  # every plan's log column sums after the update
        plans.column_logs[:, :size] += common - logs
        previous, weights = weights, softmax(common)
        if np.abs(weights - previous).sum() < LOG_TOLERANCE:
            return Measure(support, weights), True
    return Measure(support, weights), False
