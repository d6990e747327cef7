"""Compiled passes over the plans B^l_ij = exp(f^l_i + h^l_j − C^l_ij / η) of all measures.

Only h, of m × k numbers, is kept. Each pass builds one plan at a time from it, and sets f so that

    f_i = firmness · (log p_i − log Σ_j exp(h_j − C_ij / η))

At firmness 1 the rows sum to p.
"""

from typing import Any, NamedTuple

import numpy as np

from rwb.compiled import compiled, inlined
from rwb.experiments.paper.published.exponential import decay
from rwb.measures import Floats, Ints, Measures
from rwb.transport.lanes import (
    LANES,
    aligned,
    fused,
    load,
    lowest,
    minimum,
    padded,
    spread,
    store,
    total,
    where,
)

_NEVER = -1e300  # the value of h for a column that is only SIMD padding


class Plans(NamedTuple):
    points: Floats
    offsets: Ints
    rows: Floats  # p
    columns: int  # with the dummy
    atoms: Floats  # (d, padded columns)
    per_eta: Floats  # 1 / η for each real column, and 0 for a dummy column that may follow them
    column_logs: Floats  # h, (m, padded columns)
    # Buffers for the measure at hand.
    cost: Floats  # C / η
    shape: Floats  # B with each row's largest entry 1
    scales: Floats  # B = scales · shape, row by row
    depths: Floats  # each row's least C / η − h
    shortfalls: Floats  # p over the row sums of `shape`
    row_logs: Floats  # f, only where a column would underflow


def new_plans(measures: Measures, rows: Floats, atoms: Floats, eta: float, dummy: bool) -> Plans:
    """Allocate plans with h = 0, whose target row sums are the flat array `rows`."""
    size, longest = len(atoms), int(measures.sizes.max())
    width = padded(size + dummy)
    coordinates = aligned((measures.dim, width))
    coordinates[:, :size] = atoms.T
    column_logs = aligned((len(measures), width))
    column_logs[:, size + dummy :] = _NEVER
    return Plans(
        measures.flat_points,
        measures.offsets,
        np.maximum(rows, 1e-300),
        size + dummy,
        coordinates,
        (np.arange(width) < size) / eta,
        column_logs,
        aligned((longest, width)),
        aligned((longest, width)),
        *np.empty((4, longest)),
    )


@inlined
def scaled_costs(plans: Plans, point: int, at: int) -> Any:
    """Return C / η from row `point` of the pooled points to one SIMD vector of columns at `at`."""
    cost, width = spread(0.0), len(plans.per_eta)
    for axis in range(plans.points.shape[1]):
        step = load(plans.atoms, axis * width + at) - plans.points[point, axis]
        cost = fused(step, step, cost)
    return cost * load(plans.per_eta, at)


@compiled
def first_sweep(plans: Plans, sums: Floats, depths: Floats) -> None:
    """Compute each plan's column sums for f = h = 0, in place, as sums · exp(−depths)."""
    for index in range(len(sums)):
        first, end = plans.offsets[index], plans.offsets[index + 1]
        for at in range(0, sums.shape[1], LANES):
            least, mass = spread(np.inf), spread(0.0)
            for row in range(end - first):
                cost = scaled_costs(plans, first + row, at)
                store(plans.cost, row * LANES, cost)
                least = minimum(cost, least)
            for row in range(end - first):
                mass = mass + decay(load(plans.cost, row * LANES) - least)
            store(sums[index], at, mass)
            store(depths[index], at, least)


@inlined
def build(plans: Plans, index: int, firmness: float) -> None:
    """Fill the buffers for one measure."""
    first = plans.offsets[index]
    points, h = plans.points[first : plans.offsets[index + 1]], plans.column_logs[index]
    width = len(h)
    for row in range(len(points)):
        least = spread(np.inf)
        for at in range(0, width, LANES):
            cost = scaled_costs(plans, first + row, at)
            store(plans.cost, row * width + at, cost)
            least = minimum(cost - load(h, at), least)
        plans.depths[row] = lowest(least)
    for row in range(len(points)):
        mass = spread(0.0)
        for at in range(0, width, LANES):
            entries = decay(load(plans.cost, row * width + at) - load(h, at) - plans.depths[row])
            store(plans.shape, row * width + at, entries)
            mass = mass + entries
        plans.shortfalls[row] = plans.rows[first + row] / total(mass)
    for row in range(len(points)):
        if firmness == 1:
            plans.scales[row] = plans.shortfalls[row]
        else:
            plans.scales[row] = np.exp(log_scale(plans, row, firmness))


@inlined
def log_scale(plans: Plans, row: int, firmness: float) -> float:
    pull = firmness * np.log(plans.shortfalls[row])
    return float(pull - (1 - firmness) * plans.depths[row])


@compiled
def sweep(plans: Plans, firmness: float, features: Floats, sums: Floats, exponents: Floats) -> None:
    """Scale each plan's rows, and write its column sums and moments in place.

    For each plan, sums[0] · exp(exponents) are the column sums, and sums[1:] is features · B.
    """
    width = exponents.shape[1]
    for index in range(len(sums)):
        build(plans, index, firmness)
        first, floor = plans.offsets[index], 1e-280
        rows = plans.offsets[index + 1] - first
        for row in range(rows):
            floor += 1e-200 * plans.scales[row]
        for at in range(0, width, LANES):
            for feature in range(len(features)):
                moment = spread(0.0)
                for row in range(rows):
                    factor = spread(plans.scales[row] * features[feature, first + row])
                    moment = fused(load(plans.shape, row * width + at), factor, moment)
                store(sums[index], (1 + feature) * width + at, moment)
            mass, exponent = spread(0.0), spread(0.0)
            for row in range(rows):
                mass = fused(load(plans.shape, row * width + at), spread(plans.scales[row]), mass)
            h = load(plans.column_logs[index], at)
            if not lowest(where(h == _NEVER, np.inf, mass)) > floor:
                mass, least = faint_columns(plans, rows, at, firmness)
                exponent = h - least
            store(sums[index], at, mass)
            store(exponents[index], at, exponent)


@inlined
def faint_columns(plans: Plans, rows: int, at: int, firmness: float) -> tuple[Any, Any]:
    """Return Σ_i exp(f_i − C_ij / η) as mass · exp(−least), for columns that would underflow."""
    least, mass, width, f = spread(np.inf), spread(0.0), plans.cost.shape[1], plans.row_logs
    for row in range(rows):
        f[row] = log_scale(plans, row, firmness) + plans.depths[row]
        least = minimum(load(plans.cost, row * width + at) - f[row], least)
    for row in range(rows):
        mass = mass + decay(load(plans.cost, row * width + at) - f[row] - least)
    return mass, least


def first_column_sums(plans: Plans) -> Floats:
    """Return each plan's log column sums, (m, columns), before any row or column is scaled."""
    sums, depths = np.empty((2, *plans.column_logs.shape))
    first_sweep(plans, sums, depths)
    return (np.log(sums) - depths)[:, : plans.columns]


def column_sums(
    plans: Plans, firmness: float, features: Floats | None = None
) -> tuple[Floats, Floats]:
    """Return each plan's log column sums, (m, columns), and featuresᵀ B, (m, features, columns).

    `features` has a row for each point of all measures.
    """
    features = np.empty((0, 0)) if features is None else features.T
    m, width = plans.column_logs.shape
    sums, exponents = np.empty((m, 1 + len(features), width)), np.empty((m, width))
    sweep(plans, float(firmness), features, sums, exponents)
    real = slice(plans.columns)
    return np.log(sums[:, 0, real]) + exponents[:, real], sums[:, 1:, real]
