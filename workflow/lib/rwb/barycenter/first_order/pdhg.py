"""Restarted Halpern PDHG (Chambolle and Pock, 2011; Lu and Yang, 2024), on candidate arcs.

    minimise Σ ω cost · flow   over flow ≥ 0 and b ≥ 0,
    where each row sends its supply, and each measure's column j receives b_j

A reflected Halpern step is z ← (1 − w) · first + w · (2 T(z) − z), for the
plain step T and w = (t + 1) / (t + 2). Rows and columns are numbered through all measures, and an
arc's reduced cost is cost − potential[row] − potential[column].
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rwb.compiled import compiled, inlined
from rwb.measures import Floats
from rwb.transport.large.candidates import interleaved
from rwb.transport.workers import stop_if_abandoned

# Step size of an empty arc relative to one in use. Few are in use, so those can take longer steps.
EMPTY_STEP = 0.2
ARCS_IN_CALL = 50_000_000  # arc updates per compiled call, few enough to respond to Ctrl-C


class Constraints(NamedTuple):
    row: NDArray[Any]  # node number of each arc's row
    column: NDArray[Any]
    cost: Floats
    mass: Floats  # each node's mass, 0 for atoms; atom j of measure l is node j · m + l
    node_weights: Floats  # ω of each node's measure
    measures: int


class Iterate(NamedTuple):
    """The primal and dual variables, or a step size for each of them."""

    flow: Floats
    weights: Floats
    potential: Floats


def restart(
    arcs: Constraints, first: Iterate, primal_weight: float, steps: int
) -> tuple[Iterate, float, float]:
    """Take `steps` steps; return the iterate, the next `primal_weight`, and the Lagrangian.

    `primal_weight` is the size of the primal steps relative to the dual ones. It is adapted to the
    distances that the primal and dual variables have just moved.
    """
    m, nodes = arcs.measures, len(arcs.mass)
    # Interleave the arcs: consecutive arcs of one row would each wait for the previous sum.
    mixed = interleaved(len(arcs.cost))
    row, column = arcs.row[mixed].astype(np.uint32), arcs.column[mixed].astype(np.uint32)
    arcs = arcs._replace(row=row, column=column, cost=arcs.cost[mixed])
    first = first._replace(flow=first.flow[mixed])

    # Pock and Chambolle's diagonal step sizes, for variables on these scales.
    of_flow, of_weights = (np.where(part > 0, 1, EMPTY_STEP) for part in first[:2])
    degree = np.bincount(row, of_flow, nodes) + np.bincount(column, of_flow, nodes)
    degree[: len(of_weights) * m] += of_weights.repeat(m)
    degree[degree == 0] = 1
    sizes = Iterate(
        primal_weight * of_flow / 2, primal_weight * of_weights, 0.999 / (primal_weight * degree)
    )

    now, excess = Iterate(*map(np.copy, first)), np.empty(nodes)
    at_once = max(1, ARCS_IN_CALL // len(row))
    for step in range(0, steps, at_once):
        stop_if_abandoned()
        _advance(arcs, sizes, first, now, excess, step, min(step + at_once, steps), steps)

    gone = [np.sum((a - b) ** 2 / size) for a, b, size in zip(now, first, sizes, strict=True)]
    primal, dual = gone[0] + m * gone[1], gone[2]
    if primal > 0 and dual > 0:
        primal_weight *= float(np.clip((primal / dual) ** 0.25, 0.25, 4))
    value = _lagrangian(arcs, now)
    now.flow[mixed] = now.flow.copy()
    return now, primal_weight, value


def _lagrangian(arcs: Constraints, now: Iterate) -> float:
    """Return the Lagrangian, which converges early: its error is the primal times the dual one."""
    m, omega = arcs.measures, arcs.node_weights
    reduced = arcs.cost - now.potential[arcs.row] - now.potential[arcs.column]
    mass = arcs.mass.copy()
    mass[: len(now.weights) * m] = now.weights.repeat(m)
    return float(
        np.sum(omega[arcs.row] * reduced * now.flow) + np.sum(omega * mass * now.potential)
    )


@compiled
def _advance(
    arcs: Constraints,
    sizes: Iterate,
    first: Iterate,
    now: Iterate,
    excess: Floats,
    start: int,
    end: int,
    steps: int,
) -> None:
    """Apply steps `start` to `end` to `now`. The last of all `steps` is plain, so flows are ≥ 0."""
    for step in range(start, end):
        last = step == steps - 1
        of_new, of_anchor = (0.5, 0.0) if last else ((step + 1) / (step + 2), 1 / (step + 2))
        of_old = 1 - of_new - of_anchor
        for node in range(len(excess)):
            excess[node] = -arcs.mass[node]
        for arc in range(len(now.flow)):
            row, column, flow = arcs.row[arc], arcs.column[arc], now.flow[arc]
            reduced = arcs.cost[arc] - now.potential[row] - now.potential[column]
            reflected = abs(flow - sizes.flow[arc] * reduced) - sizes.flow[arc] * reduced
            excess[row] += reflected
            excess[column] += reflected
            now.flow[arc] = of_new * reflected + of_anchor * first.flow[arc] + of_old * flow
        _step_weights(arcs, sizes, first, now, excess, of_new, of_anchor)
        for node in range(len(excess)):
            reflected = now.potential[node] - 2 * sizes.potential[node] * excess[node]
            mixed = of_anchor * first.potential[node] + of_old * now.potential[node]
            now.potential[node] = of_new * reflected + mixed


@inlined
def _step_weights(
    arcs: Constraints,
    sizes: Iterate,
    first: Iterate,
    now: Iterate,
    excess: Floats,
    of_new: float,
    of_anchor: float,
) -> None:
    k, m = len(now.weights), arcs.measures
    for atom in range(k):
        slope, weight = 0.0, now.weights[atom]
        for index in range(m):
            slope += arcs.node_weights[index] * now.potential[np.uint64(atom * m + index)]
        reflected = abs(weight - sizes.weights[atom] * slope) - sizes.weights[atom] * slope
        for index in range(m):
            excess[np.uint64(atom * m + index)] -= reflected
        now.weights[atom] = (
            of_new * reflected + of_anchor * first.weights[atom] + (1 - of_new - of_anchor) * weight
        )
