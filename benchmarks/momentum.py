"""The published fixed-support solver with the momentum step of FastIBP, on whole matrices.

The steps are those of Lin et al. (2020), arXiv 2002.04783, whose dual variables λ and τ are the
logarithms of the row and column scalings. All measures must have one size.
"""

import numpy as np

from rwb.experiments.paper.published.entropic import PLAIN_SWEEPS, ROBUST_SWEEPS, Smoothed
from rwb.measures import Measure


def with_momentum(measures, support, zeta, epsilon):
    omega, k = measures.measure_weights, len(support)
    points = measures.flat_points.reshape(len(measures), -1, measures.dim)
    n = points.shape[1]
    cost = np.square(points[:, :, None] - support).sum(axis=3)
    eta, delta = epsilon / (4 * np.log(n)), epsilon / (4 * cost.sum(axis=2).max())
    rows = ((1 - delta / 4) * measures.flat_weights.reshape(-1, n) + delta / (4 * n)) / (1 - zeta)
    cost = np.pad(cost, ((0, 0), (0, 0), (0, int(zeta > 0))))
    kernel = np.exp(-cost / eta)

    def plans(duals):
        return np.exp(duals[:, :n, None]) * kernel * np.exp(duals[:, None, n:])

    def dual_objective(duals):
        mass = np.log(plans(duals).sum(axis=(1, 2)))
        linear = (duals[:, :n] * rows).sum(axis=1) * (1 - zeta) + zeta * duals[:, n + k :].sum(1)
        return omega @ (mass - linear)

    def gradient(duals):
        shares = plans(duals)
        shares /= shares.sum(axis=(1, 2), keepdims=True)
        columns = shares.sum(axis=1)
        goal = np.append(omega @ columns[:, :k], [zeta] * (zeta > 0))
        return np.hstack([shares.sum(axis=2) - rows * (1 - zeta), columns - goal])

    def even_columns(duals):
        logs = np.log(plans(duals).sum(axis=1))
        goal = np.append(omega @ logs[:, :k], [np.log(zeta / (1 - zeta))] if zeta else [])
        return duals + np.pad(goal - logs, ((0, 0), (n, 0)))

    duals = ahead = np.zeros((len(measures), n + cost.shape[2]))
    theta = 1.0
    for _ in range(ROBUST_SWEEPS if zeta else PLAIN_SWEEPS):
        mixed = (1 - theta) * duals + theta * ahead
        step = -gradient(mixed) / (4 * theta)
        duals = min(duals, mixed + theta * step, key=dual_objective)
        ahead, theta = ahead + step, theta * (np.sqrt(theta**2 + 4) - theta) / 2
        duals = even_columns(duals)
        duals[:, :n] += np.log(rows / plans(duals).sum(axis=2))
        plan = plans(duals)
        sums = plan.sum(axis=1)
        if converged := omega @ np.abs(sums - omega @ sums).sum(axis=1) <= max(0.1, delta / 2):
            break
        duals = even_columns(duals)

    shares = omega @ sums / np.sum(omega @ sums)
    plan *= np.minimum(1, shares / sums)[:, None]
    lost, lacking = rows - plan.sum(axis=2), shares - plan.sum(axis=1)
    plan += lost[:, :, None] * lacking[:, None] / (np.abs(lost).sum(1) + 1e-300)[:, None, None]
    centres = np.tensordot(plan[:, :, :k], points * omega[:, None, None], ((0, 1), (0, 1)))
    objective = omega @ (plan * cost).sum(axis=(1, 2))
    return Smoothed(Measure(support, shares[:k]), converged, objective, centres / shares[:k, None])
