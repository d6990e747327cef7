"""The simplex basis: a spanning tree on the columns and rows of one transport problem.

Nodes 0 … columns − 1 are the columns, and the rest are the rows. Every edge is an arc, and is
named by its lower node. Masses and costs are integers, so all of this holds exactly:

1. The subtree of node x has the positions start[x] … start[x] + size[x] − 1 of a preorder. That
   makes "is y below x" one comparison, which vector instructions can do for all y at once.
2. surplus[x] is the supply less the demand in the subtree of x. The flow in the arc above x is
   surplus[x] for a row, and −surplus[x] for a column.
3. In every arc of the tree, cost = potential[row] − potential[column].
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rwb.compiled import inlined
from rwb.measures import Ints
from rwb.transport.lanes import LANES, load, store, where

# Unsigned, so that Numba does not test each index for counting from the end.
Nodes = NDArray[np.uint32]


class Tree(NamedTuple):
    columns: int
    nodes: int
    parent: Nodes
    start: NDArray[np.unsignedinteger[Any]]
    size: Nodes
    surplus: Ints
    potential: Ints
    scratch: Nodes


@inlined
def is_below(tree: Tree, node: int, top: int) -> Any:
    return np.uint32(tree.start[node] - tree.start[top]) < tree.size[top]


@inlined
def are_below(tree: Tree, at: int, top: int) -> Any:
    """Return `is_below` for the `LANES` nodes from `at` on."""
    return load(tree.start, at) - tree.start[top] < tree.size[top]


@inlined
def arc_above(tree: Tree, node: int) -> tuple[Any, Any]:
    """Return the (row, column) of the edge from `node` to its parent."""
    parent = tree.parent[node]
    return np.uint32(max(node, parent) - tree.columns), np.uint32(min(node, parent))


@inlined
def init_basis(tree: Tree, order: Nodes, supply: Ints) -> None:
    """Set `start`, `size` and `surplus` from `tree.parent` and an `order` with parents first."""
    for node in range(tree.nodes):
        tree.size[node] = 1
        tree.surplus[node] = supply[node]
    for rank in range(tree.nodes - 1, 0, -1):
        node = order[np.uint32(rank)]
        parent = tree.parent[node]
        tree.start[node] = tree.size[parent]  # for now, counted from the parent's start
        tree.size[parent] += tree.size[node]
        tree.surplus[parent] += tree.surplus[node]
    tree.start[order[0]] = 0
    tree.surplus[order[0]] = -1  # the root is a column, and must never look overdrawn
    for rank in range(1, tree.nodes):
        node = order[np.uint32(rank)]
        tree.start[node] += tree.start[tree.parent[node]]


@inlined
def set_potentials(tree: Tree, order: Nodes, cost: Ints) -> None:
    """Set the potentials so that every arc of the tree has a reduced cost of 0."""
    tree.potential[order[0]] = 0
    for rank in range(1, tree.nodes):
        node = order[np.uint32(rank)]
        step = cost[arc_above(tree, node)]
        sign = -1 if node < tree.columns else 1
        tree.potential[node] = tree.potential[tree.parent[node]] + sign * step


@inlined
def write_order(tree: Tree, order: Nodes) -> None:
    for node in range(tree.nodes):
        order[tree.start[node]] = node


@inlined
def pivot(tree: Tree, leaving: int, row: int, column: int, reduced_cost: int) -> None:
    """Cut the edge above `leaving`, and join the two parts again by the edge (row, column)."""
    row_is_inside = is_below(tree, row, leaving)
    inside, outside = (row, column) if row_is_inside else (column, row)
    shift = reduced_cost if row_is_inside else -reduced_cost
    for at in range(0, tree.nodes, LANES):
        old = load(tree.potential, at)
        store(tree.potential, at, where(are_below(tree, at, leaving), old + shift, old))

    size = tree.size[leaving]
    carry_over(tree, leaving, outside)
    reroot(tree, leaving, inside)
    tree.parent[inside] = outside
    first, target = np.int64(tree.start[inside]), tree.start[outside] + 1
    if target <= first:
        swap_positions(tree, target, first, first + size)
    else:
        swap_positions(tree, first, first + size, target)


@inlined
def carry_over(tree: Tree, leaving: int, outside: int) -> None:
    """Move the size and surplus of `leaving` from its ancestors to `outside` and its ancestors."""
    size, surplus = tree.size[leaving], tree.surplus[leaving]
    apex = tree.parent[leaving]
    while not is_below(tree, outside, apex):
        tree.size[apex] -= size
        tree.surplus[apex] -= surplus
        apex = tree.parent[apex]
    node = outside
    while node != apex:
        tree.size[node] += size
        tree.surplus[node] += surplus
        node = tree.parent[node]


@inlined
def reroot(tree: Tree, top: int, new_top: int) -> None:
    """Make `new_top` the root of the subtree of `top`, by reversing the edges between them."""
    size, surplus, first = tree.size[top], tree.surplus[top], np.int64(tree.start[top])
    stem, depth, node = tree.scratch, 0, new_top
    while node != top:
        stem[np.uint32(depth)] = node
        node = tree.parent[node]
        depth += 1
    for step in range(depth - 1, -1, -1):
        child = stem[np.uint32(step)]
        middle = np.int64(tree.start[child])
        swap_positions(tree, first, middle, middle + tree.size[child])
        tree.parent[node] = child
        tree.size[node] = size - tree.size[child]
        tree.surplus[node] = surplus - tree.surplus[child]
        node = child
    tree.size[new_top] = size
    tree.surplus[new_top] = surplus


@inlined
def swap_positions(tree: Tree, first: int, middle: int, end: int) -> None:
    """Swap the blocks first … middle − 1 and middle … end − 1 of the preorder."""
    ahead, behind = middle - first, end - middle
    for at in range(0, tree.nodes, LANES):
        old = load(tree.start, at)
        new = where(old - first < ahead, old + behind, old)
        store(tree.start, at, where(old - middle < behind, old - ahead, new))
