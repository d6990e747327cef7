"""Storage for a set's optimal plans, and the costs, gradients and dropped mass they give."""

import math
from typing import NamedTuple

import numpy as np

from rwb.compiled import compiled, inlined
from rwb.measures import Floats, Ints
from rwb.transport.euclidean import power, square
from rwb.transport.problem import SHORTEST_CUTOFF, Sources
from rwb.transport.tree import Nodes

# The layout of one atom's sums: Σ P r^z, Σ P r^(z−2), then Σ P r^(z−2) (y − x) for each axis.
COST, WEISZFELD, GRADIENT = range(3)
# A cost below this share of the largest possible one is solved again on a finer scale.
COARSE = 2.0**-20


class Coupling(NamedTuple):
    """One plan's arcs; entries with no flow are unused. Row n and column k are the dummies."""

    row: Nodes
    column: Nodes
    flow: Floats


class Couplings(NamedTuple):
    """The plans of all measures. Measure l owns the arcs from offsets[l] to offsets[l + 1]."""

    offsets: Ints
    arcs: Coupling
    duals: Floats  # (m, columns)
    costs: Floats  # (m,)

    def of(self, index: int) -> Coupling:
        own = slice(self.offsets[index], self.offsets[index + 1])
        return Coupling(self.arcs.row[own], self.arcs.column[own], self.arcs.flow[own])


@inlined
def plan_of(plans: Couplings, index: int) -> Coupling:
    first, end, arcs = plans.offsets[index], plans.offsets[index + 1], plans.arcs
    return Coupling(arcs.row[first:end], arcs.column[first:end], arcs.flow[first:end])


@inlined
def score(
    plan: Coupling, points: Floats, atoms: Floats, table: Floats, z: float, cutoff: float
) -> tuple[float, float]:
    """Return the plan's cost and the next cutoff: `cutoff`, or a shorter one if it was too coarse.

    No cycle through an arc that costs `nodes` times the costliest one in use can lower the cost, so
    costs may be capped there. That keeps a very distant outlier from using up the integers' digits.
    """
    shrink = math.ldexp(1.0, -math.frexp(cutoff)[1])  # exact, and then no square overflows
    total, longest, nodes = 0.0, 1e-200, len(plan.flow)
    for arc in range(nodes):
        row, column = plan.row[arc], plan.column[arc]
        if plan.flow[arc] > 0 and row < len(points) and column < len(atoms):
            if len(table):
                squared = (table[row, column] * shrink) ** 2
            else:
                squared = square(points, row, atoms, column, shrink)
            total += plan.flow[arc] * power(squared, z)
            longest = max(longest, squared)
    if total < COARSE * (cutoff * shrink) ** z:
        enough = max(np.sqrt(longest) / shrink * nodes ** (1 / z), SHORTEST_CUTOFF)
        cutoff = enough if (enough / cutoff) ** z < 0.1 else cutoff
    return (total / shrink**z if total > 0 else 0.0), cutoff


@compiled
def scored(
    plan: Coupling, points: Floats, atoms: Floats, table: Floats, z: float, cutoff: float
) -> tuple[float, float]:
    cost, finer = score(plan, points, atoms, table, z, cutoff)
    return cost, finer


@compiled
def add_atom_terms(
    sources: Sources,
    plans: Couplings,
    measure_weights: Floats,
    atoms: Floats,
    touching: float,
    sums: Floats,
    first: int,
    end: int,
) -> None:
    """Add to sums[chunk, atom] what the plans would cost at `atoms`, and its gradient.

    A point within the squared distance `touching` of its atom adds no gradient if z < 2, where its
    Weiszfeld weight would be infinite.
    """
    z = sources.z
    for index in range(first, end):
        points = sources.points[sources.offsets[index] : sources.offsets[index + 1]]
        plan, totals = plan_of(plans, index), sums[index // sources.chunk]
        for arc in range(len(plan.flow)):
            point, atom, flow = plan.row[arc], plan.column[arc], plan.flow[arc]
            if flow == 0 or point >= len(points) or atom >= len(atoms):
                continue
            mass, squared = flow * measure_weights[index], square(points, point, atoms, atom, 1.0)
            cost = mass * power(squared, z)
            if z != 2:
                mass = cost / squared if squared > (touching if z < 2 else 0) else 0.0
            totals[atom, COST] += cost
            totals[atom, WEISZFELD] += mass
            for axis in range(atoms.shape[1]):
                totals[atom, GRADIENT + axis] += mass * (atoms[atom, axis] - points[point, axis])


@compiled
def write_dropped(sources: Sources, plans: Couplings, size: int, dropped: Floats) -> None:
    """Write to `dropped` the mass that each point of each measure sends to the dummy column."""
    for index in range(len(plans.costs)):
        plan, kept = plan_of(plans, index), 1 - sources.shares[index]
        for arc in range(len(plan.flow)):
            row, flow = sources.offsets[index] + plan.row[arc], plan.flow[arc]
            if flow > 0 and plan.column[arc] == size and row < sources.offsets[index + 1]:
                dropped[row] = min(flow * kept, sources.weights[row])
