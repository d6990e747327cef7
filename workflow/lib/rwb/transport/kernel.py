"""The compiled loop that solves small measures against one target, each from its last basis."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rwb.compiled import compiled, inlined
from rwb.measures import Floats, Ints
from rwb.transport.ground_cost import CostScale
from rwb.transport.lanes import LANES
from rwb.transport.plans import COARSE, Coupling, Couplings, plan_of, score
from rwb.transport.problem import (
    Sources,
    Target,
    dust,
    fill_costs,
    fill_supply,
    highest_cost,
    longest_in_rows,
    longest_possible,
)
from rwb.transport.simplex import (
    dual_simplex,
    most_infeasible_arc,
    primal_simplex,
    start_greedily,
)
from rwb.transport.sinkhorn_start import Buffers, sinkhorn_tree
from rwb.transport.solver import EVERYTHING, WEIGHTS
from rwb.transport.tree import Nodes, Tree, arc_above, init_basis, set_potentials, write_order


class Bases(NamedTuple):
    """The trees of all measures, laid out like their plans' arcs."""

    parent: Nodes
    order: Nodes


class Workspace(NamedTuple):
    """One thread's buffers, large enough for any of the measures."""

    axes: Floats  # the target's points, with a row for each axis
    box: Floats  # the low and high corners of the target's bounding box
    cost: Ints
    start: NDArray[np.uint16]  # 16 bits wide, because every pivot updates all entries
    size: Nodes
    scratch: Nodes
    surplus: Ints
    potential: Ints
    supply: Ints
    prices: Ints
    line: Floats
    sides: tuple[Buffers, Buffers]


@compiled
def solve_each(
    sources: Sources,
    target: Target,
    plans: Couplings,
    bases: Bases,
    work: Workspace,
    table: Floats,
    indices: Ints,
    changed: int,
) -> None:
    """Solve the measures `indices`. `table` holds their rows of costs, or is empty.

    A failed Sinkhorn start disables it only for that chunk, so results do not depend on threads.
    """
    if not len(table):
        _write_axes(target.points, work.axes, work.box)
    uses_sinkhorn, first = True, 0
    for rank, index in enumerate(indices):
        uses_sinkhorn |= rank % sources.chunk == 0
        end = first + sources.offsets[index + 1] - sources.offsets[index]
        uses_sinkhorn = solve(
            sources, target, plans, bases, work, table[first:end], index, changed, uses_sinkhorn
        )
        first = end


@inlined
def _write_axes(points: Floats, axes: Floats, box: Floats) -> None:
    """Write the points' coordinates with a row for each axis, and their bounding box."""
    for axis in range(points.shape[1]):
        low = high = points[0, axis]
        for column in range(axes.shape[1]):
            place = points[min(column, len(points) - 1), axis]
            axes[axis, column], low, high = place, min(low, place), max(high, place)
        box[0, axis], box[1, axis] = low, high


@inlined
def solve(
    sources: Sources,
    target: Target,
    plans: Couplings,
    bases: Bases,
    work: Workspace,
    table: Floats,
    index: int,
    changed: int,
    uses_sinkhorn: bool,
) -> bool:
    """Solve one measure's transport, and return whether Sinkhorn starts are still worth trying."""
    rows = slice(sources.offsets[index], sources.offsets[index + 1])
    nodes = slice(plans.offsets[index], plans.offsets[index + 1])
    points, order, plan = sources.points[rows], bases.order[nodes], plan_of(plans, index)
    tree = Tree(
        len(target.demand),
        len(order),
        bases.parent[nodes],
        work.start,
        work.size,
        work.surplus,
        work.potential,
        work.scratch,
    )
    z, top = 1.0 if len(table) else sources.z, highest_cost(tree.nodes)
    cutoff = longest_in_rows(table) if len(table) else longest_possible(points, work.box)
    fill_supply(work.supply, sources, sources.weights[rows], sources.shares[index], target)

    # Pivots update whole lanes, so clear the padding, where stale values could overflow.
    for node in range(tree.nodes, tree.nodes + LANES):
        tree.start[node], tree.potential[node] = 0, 0

    warm, settled = changed != EVERYTHING, False
    if warm:
        init_basis(tree, order, work.supply)
    if changed == WEIGHTS and plans.costs[index] > COARSE * cutoff**z:
        # The basis was optimal for these very costs, and stays so if it is still feasible.
        settled = most_infeasible_arc(tree) == tree.nodes

    while True:
        if not settled:
            scale = CostScale(z, (np.sqrt(top) if z == 2 else top ** (1 / z)) / cutoff, top)
            fill_costs(work.cost, work.line, points, target, work.axes, table, scale)
            if uses_sinkhorn and not warm:
                warm = sinkhorn_tree(tree, order, work.cost, work.supply, target.size, work.sides)
                if warm:
                    init_basis(tree, order, work.supply)
            if warm:
                set_potentials(tree, order, work.cost)
            if not (warm and dual_simplex(tree, work.cost, work.prices)):
                uses_sinkhorn = False
                start_greedily(tree, order, work.cost, work.supply, work.prices)
                init_basis(tree, order, work.supply)
                set_potentials(tree, order, work.cost)
            primal_simplex(tree, work.cost)
            write_order(tree, order)
            unit = cutoff**z / top
            for column in range(tree.columns):
                plans.duals[index, column] = (tree.potential[0] - tree.potential[column]) * unit
        _write_arcs(plan, tree, 1 / sources.units)
        plans.costs[index], finer = score(plan, points, target.points, table, z, cutoff)
        if finer == cutoff:
            return uses_sinkhorn
        cutoff, warm, settled = finer, True, False


@inlined
def _write_arcs(plan: Coupling, tree: Tree, unit: float) -> None:
    for node in range(tree.nodes):
        mass = abs(tree.surplus[node])
        plan.flow[node] = mass * unit if mass > dust(tree.nodes) else 0.0
        plan.row[node], plan.column[node] = arc_above(tree, np.uint32(node))
