"""The paper's definitions as linear programs for HiGHS, and random cases to try them on."""

from functools import partial

import numpy as np
from scipy import sparse
from scipy.optimize import linprog
from scipy.spatial.distance import cdist

import rwb


def highs(measures, points, zeta, z, weights=None, metric=cdist):
    """min Σ ω ⟨C, P⟩ over plans of mass 1 with rows ≤ a/(1−ζ_μ) and columns ≤ b/(1−ζ_ν).

    No dummy points. b is `weights`, or is free on the simplex. ζ_μ may differ by measure.
    """
    k, shares = len(points), np.repeat(np.full(len(measures), zeta[0]), measures.sizes)
    rows = sparse.block_diag([sparse.kron(sparse.eye(len(mu)), np.ones((1, k))) for mu in measures])
    columns = sparse.block_diag(
        [sparse.kron(np.ones((1, len(mu))), sparse.eye(k)) for mu in measures]
    )
    masses = sparse.block_diag([sparse.coo_array(np.ones((1, len(mu) * k))) for mu in measures])
    copies = sparse.vstack([sparse.eye(k)] * len(measures)) / (1 - zeta[1])
    cost = [
        omega * (metric(mu.points, points) ** z).ravel()
        for omega, mu in zip(measures.measure_weights, measures, strict=True)
    ]
    limits = [(0, None)] * k if weights is None else [(weight, weight) for weight in weights]
    solve = partial(
        linprog,
        np.concatenate([*cost, np.zeros(k)]),
        A_ub=sparse.bmat([[rows, None], [columns, -copies]]),
        b_ub=np.concatenate([measures.flat_weights / (1 - shares), np.zeros(columns.shape[0])]),
        A_eq=sparse.block_diag([masses, np.ones((1, k))]),
        b_eq=np.ones(len(measures) + 1),
        bounds=[(0, None)] * rows.shape[1] + limits,
    )
    options = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}
    if not (solution := solve(options=options)).success:
        # Presolving rounds weights near the tolerance to 0, and then misses their mass.
        solution = solve(options=options | {"presolve": False})
    assert solution.success, solution.message
    return solution.fun


def random_measure(rng, dim, most=12):
    """Half are on a small grid, for ties and repeats; some have equal or zero weights."""
    size = rng.integers(1, most + 1)
    points = rng.integers(0, 3, (size, dim)) if rng.random() < 0.5 else rng.normal(size=(size, dim))
    weights = [np.ones(size), rng.random(size), rng.integers(0, 3, size)][rng.integers(3)]
    weights[rng.integers(size)] = 1
    return rwb.Measure(points, weights)


def random_problem(seed, most_measures=6, most_points=12):
    """(Q, ν, (ζ_μ, ζ_ν), z)."""
    rng = np.random.default_rng(seed)
    dim, count = rng.integers(1, 5), rng.integers(1, most_measures + 1)
    members = [random_measure(rng, dim, most_points) for _ in range(count)]
    zeta = float(rng.choice([0, 0.1, 0.25, 0.5, 0.9])), float(rng.choice([0, 0, 0.2, 0.5]))
    measures = rwb.Measures(members, measure_weights=rng.random(count) + 0.01)
    return measures, random_measure(rng, dim, most_points), zeta, rng.choice([1, 1.5, 2, 2, 3])


def rings(count, size=12, seed=0):
    """Synthetic measures: wobbly unit circles with uneven weights."""
    rng = np.random.default_rng(seed)
    angles = rng.uniform(0, 2 * np.pi, (count, size))
    points = np.stack([np.cos(angles), np.sin(angles)], axis=2) + rng.normal(0, 0.1, (count, 1, 2))
    return rwb.Measures(points, rng.uniform(1, 2, (count, size)))


def permanova_share(rows, groups):
    """PERMANOVA's R², from the sums of squared distances among all rows and within each group."""
    groups = np.asarray(groups)
    squares = np.square(rows[:, None] - rows).sum(axis=-1)
    within = sum(
        squares[np.ix_(is_in, is_in)].sum() / is_in.sum()
        for is_in in (groups == group for group in set(groups))
    )
    return 1 - within / (squares.sum() / len(rows))
