"""POT and HiGHS on our problems. Each returns a call to time, with its set-up done."""

from collections.abc import Callable

import numpy as np
import ot
from scipy import sparse
from scipy.optimize import linprog
from scipy.spatial.distance import cdist

import rwb
from rwb.measures import Floats


def emd_loop(measures: rwb.Measures, nu: rwb.Measure) -> Callable[[], float]:
    members, weights = [(mu.points, mu.weights.copy()) for mu in measures], nu.weights.copy()
    options = {"check_marginals": False, "center_dual": False, "numItermax": 10**8}

    def run() -> float:
        costs = [
            ot.emd2(masses, weights, cdist(points, nu.points, "sqeuclidean"), **options)
            for points, masses in members
        ]
        return float(np.mean(costs))

    return run


def highs(measures: rwb.Measures, support: Floats, zeta: float) -> Callable[[], float]:
    """The full linear program, by the interior point method, which beats HiGHS's simplex here."""
    k, m = len(support), len(measures)
    rows = sparse.block_diag([sparse.kron(sparse.eye(len(mu)), np.ones((1, k))) for mu in measures])
    columns = sparse.block_diag(
        [sparse.kron(np.ones((1, len(mu))), sparse.eye(k)) for mu in measures]
    )
    dropped = sparse.eye(rows.shape[0], rows.shape[0] * (zeta > 0))
    copies = -sparse.vstack([sparse.eye(k)] * m)
    matrix = sparse.bmat(
        [[rows, None, dropped], [columns, copies, None], [None, np.ones((1, k)), None]]
    )
    sums = np.concatenate([measures.flat_weights / (1 - zeta), np.zeros(m * k), [1]])
    cost = cdist(measures.flat_points, support, "sqeuclidean").ravel() / m
    cost = np.pad(cost, (0, matrix.shape[1] - len(cost)))
    options = {"ipm_optimality_tolerance": 1e-4}
    return lambda: linprog(cost, A_eq=matrix, b_eq=sums, method="highs-ipm", options=options).fun


def free_support(measures: rwb.Measures, start: Floats, steps: int) -> Callable[[], rwb.Measure]:
    points, weights = [mu.points.copy() for mu in measures], [mu.weights.copy() for mu in measures]
    return lambda: rwb.Measure(
        ot.lp.free_support_barycenter(points, weights, start.copy(), numItermax=steps)
    )


def bregman(
    measures: rwb.Measures, grid: Floats, reg: float, steps: int
) -> Callable[[], rwb.Measure]:
    """Needs all measures on the points of `grid`, and has no outliers."""
    places = [cdist(mu.points, grid).argmin(axis=1) for mu in measures]
    histograms = np.column_stack(
        [np.bincount(at, mu.weights, len(grid)) for at, mu in zip(places, measures, strict=True)]
    )
    cost = cdist(grid, grid, "sqeuclidean")
    options = {"numItermax": steps, "stopThr": 0, "warn": False}
    return lambda: rwb.Measure(grid, ot.bregman.barycenter(histograms, cost, reg, **options))
