"""The entropic solver behind the printed numbers: FastIBP (Lin et al., 2020) without momentum.

It approximates the fixed-support barycenter by iterative Bregman projections. Each sweep scales the
columns of every transport plan to the weighted geometric mean of the plans' column sums, and then
scales the rows to the input's weights. For ζ > 0, a dummy column of zero cost absorbs the outliers.
For free support, each round then moves every atom to the mean of the mass sent to it.

It is heavily regularized and stops after a few sweeps, so it is a baseline and not an accurate
solver. See Wang, Huang, Yang and Zhang, On robust Wasserstein barycenter: the model and algorithm,
SDM 2024.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp, softmax

from rwb.experiments.paper.published import sweeps
from rwb.measures import Floats, Measure, Measures

ROBUST_SWEEPS = 8  # the published method's limit on sweeps for ζ > 0
PLAIN_SWEEPS = 1000  # a safeguard: the method has no limit at ζ = 0


class Smoothed(NamedTuple):
    measure: Measure
    converged: bool  # whether the sweeps met their own stopping rule
    objective: float  # Σ ω_l ⟨B^l, C^l⟩
    centres: Floats  # the mean of the mass sent to each point


def entropic_fixed(measures: Measures, support: Floats, zeta: float, epsilon: float) -> Smoothed:
    size, omega, origin = len(support), measures.measure_weights, support.mean(axis=0)
    features, atoms = _features(measures.flat_points, origin), _features(support, origin)
    largest_row_sum = size * features[:, -1].max() + atoms[:, -1].sum()
    eta = epsilon / (4 * math.log(max(measures.sizes.max(), 2)))
    delta = epsilon / max(4 * largest_row_sum, epsilon / 4)
    floor = np.repeat(delta / (4 * measures.sizes), measures.sizes)
    rows = ((1 - delta / 4) * measures.flat_weights + floor) / (1 - zeta)
    plans = sweeps.new_plans(measures, rows, support, eta, dummy=zeta > 0)

    logs = sweeps.first_column_sums(plans)
    for _ in range(ROBUST_SWEEPS if zeta > 0 else PLAIN_SWEEPS):
        goal = omega @ logs
        if zeta > 0:
            goal[size] = math.log(zeta / (1 - zeta))
        plans.column_logs[:, : plans.columns] += goal - logs
        logs, moments = sweeps.column_sums(plans, firmness=1, features=features)
        sums = np.exp(logs)
        mean = omega @ sums
        converged = bool(omega @ np.abs(sums - mean).sum(axis=1) <= max(0.1, delta / 2))
        if converged:
            break

    # With a dummy column this is less mass than the rows hold. The printed numbers depend on it.
    shares = mean / mean.sum()
    totals, weights = _rounded(moments, sums, shares, omega)[:, :size].T, shares[:size]
    pulls, masses = totals[:, :-1], weights[:, None]
    objective = totals[:, -1].sum() - 2 * np.vdot(pulls, atoms[:, :-1]) + weights @ atoms[:, -1]
    centres = origin + np.divide(pulls, masses, out=atoms[:, :-1].copy(), where=masses > 1e-200)
    if weights.max() < 1e-200:  # the dummy column has taken almost all the mass
        weights = softmax(logsumexp(logs[:, :size], axis=0, b=omega[:, None]))
    return Smoothed(Measure(support, weights), converged, float(objective), centres)


def entropic_free(
    measures: Measures, start: Floats, zeta: float, epsilon: float, rounds: int
) -> Smoothed:
    points, converged = start, True
    for _ in range(rounds):
        step = entropic_fixed(measures, points, zeta, epsilon)
        points, converged = step.centres, converged and step.converged
    return step._replace(measure=Measure(points, step.measure.weights), converged=converged)


def _features(points: Floats, origin: Floats) -> Floats:
    """Return each point's offset and its squared length. Centres and costs are linear in these."""
    features = np.zeros((points.shape[1] + 1, len(points)))
    for axis, coordinates in enumerate(points.T):
        features[axis] = coordinates - origin[axis]
        features[-1] += features[axis] ** 2
    return features.T


def _rounded(moments: Floats, sums: Floats, shares: Floats, omega: Floats) -> Floats:
    """Return the ω-weighted mean of the plans' `moments`, with their columns rounded to `shares`.

    A column with too much mass is scaled down. One with too little is filled from the rows in
    proportion to what they lost, so it receives the mean features of all the mass that was removed.
    """
    kept = np.divide(shares, sums, out=np.ones_like(sums), where=sums > shares)
    cut = np.maximum(sums - shares, 0).sum(axis=1, keepdims=True)
    filling = np.einsum("lfj,lj->lf", moments, 1 - kept) / np.maximum(cut, 1e-300)
    lacking = np.maximum(shares - sums, 0)
    stays = np.einsum("lfj,lj->fj", moments, kept * omega[:, None])
    return stays + np.einsum("lf,lj->fj", filling * omega[:, None], lacking)
