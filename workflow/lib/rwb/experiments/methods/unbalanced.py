"""The unbalanced barycenter, where changing an input's mass costs `penalty` times a KL divergence.

Outliers can thus be dropped instead of transported. The unit of length is the median distance of
the mass from its median. With `penalty=None` this is the ordinary barycenter.

The model is that of POT's `ot.solve_bary_sample`, whose solver is far slower. Ours moves the atoms
`steps` times, each time after `iterations` iterations of the scaling algorithm of Chizat, Peyré,
Schmitzer and Vialard (2018), with decreasing entropic regularization.
"""

import numpy as np

from rwb.experiments.methods.robust_start import centre_and_unit, robust_start

# The atoms' KL penalty is this many times the inputs', which gives a lower loss.
RELATIVE_PENALTY_OF_ATOMS = 5
FIRST_SMOOTHING, LAST_SMOOTHING = 0.05, 0.002  # entropic regularization, in squared length units
MIN_EXPONENT = -200  # smaller entries of a plan would underflow, which is slow


def solve(
    points: list[np.ndarray],
    weights: list[np.ndarray],
    size: int,
    zeta: float,
    rng: np.random.Generator,
    penalty: float | None = 0.2,
    steps: int = 15,
    iterations: int = 40,
    start: str = "central",
) -> tuple[np.ndarray, np.ndarray]:
    if penalty is None:
        return robust_start(points, weights, size, zeta, rng, "plain")
    centre, unit = centre_and_unit(points, weights)
    atoms, masses = robust_start(points, weights, size, zeta, rng, start)
    atoms = (atoms - centre) / unit
    # All inputs are solved at once, so the shorter ones get further points without mass.
    inputs = np.zeros((len(points), max(map(len, points)), len(centre)))
    input_masses = np.zeros(inputs.shape[:2])
    for index, (x, w) in enumerate(zip(points, weights, strict=True)):
        inputs[index, : len(w)], input_masses[index, : len(w)] = (x - centre) / unit, w

    potentials = np.zeros((len(points), len(atoms)))
    for smoothing in np.geomspace(FIRST_SMOOTHING, LAST_SMOOTHING, steps):
        costs = np.square(inputs).sum(axis=2, keepdims=True) - 2 * inputs @ atoms.T
        costs += np.square(atoms).sum(axis=1)
        penalties = penalty, RELATIVE_PENALTY_OF_ATOMS * penalty
        plans = unbalanced_plans(
            costs, input_masses, masses, penalties, smoothing, iterations, potentials
        )
        received = plans.sum(axis=(0, 1))
        moments = np.tensordot(plans, inputs, axes=([0, 1], [0, 1]))
        np.divide(moments, received[:, None], out=atoms, where=received[:, None] > 0)
    # The mass that each atom received gives a lower loss than the weights of the start.
    return centre + unit * atoms, received


def unbalanced_plans(
    costs: np.ndarray,
    rows: np.ndarray,
    columns: np.ndarray,
    penalties: tuple[float, float],
    smoothing: float,
    iterations: int,
    potentials: np.ndarray,
) -> np.ndarray:
    """Return the (m, n, k) plans from the masses `rows` (m, n) to the masses `columns` (k,).

    `potentials` (m, k) are those of the columns. They give the start, and are updated in place.
    """
    row_power, column_power = (each / (each + smoothing) for each in penalties)
    # The offsets make the largest entry of each column of the kernel 1, so that none underflows.
    exponents = potentials[:, None] - costs
    row_offsets = -exponents.max(axis=2)
    exponents += row_offsets[:, :, None]
    column_shifts = -exponents.max(axis=1)
    exponents += column_shifts[:, None]
    column_offsets = potentials + column_shifts
    kernel = np.exp(np.maximum(exponents / smoothing, MIN_EXPONENT))

    def scaled(values: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        return np.exp(np.clip((values - offsets) / smoothing, MIN_EXPONENT, -MIN_EXPONENT))

    g = potentials
    for _ in range(iterations):
        sums = (kernel @ (columns * scaled(g, column_offsets))[:, :, None])[:, :, 0]
        f = row_power * (row_offsets - smoothing * np.log(sums))
        sums = ((rows * scaled(f, row_offsets))[:, None] @ kernel)[:, 0]
        g = column_power * (column_offsets - smoothing * np.log(sums))
    potentials[:] = g
    left, right = rows * scaled(f, row_offsets), columns * scaled(g, column_offsets)
    return left[:, :, None] * kernel * right[:, None]
