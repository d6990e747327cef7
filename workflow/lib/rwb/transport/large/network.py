"""The primal network simplex with block pricing (Grigoriadis, 1986), on candidate arcs.

The tree is that of `transport/tree.py`, with its invariants 1 to 3 and two changes:

4. The last node is a root with no mass, which any row or column can reach at the cost `top`. Two
   such edges cost more than any arc, so they end empty. They make every forest a feasible start.
5. Node x stays at the place start[x], and the preorder is a ring of links between places. So a
   pivot visits only its cycle and the subtree that it moves. Walking is fastest where the ring runs
   through neighbouring places, so the nodes are put back in order from time to time.
"""

from typing import NamedTuple

import numpy as np

from rwb.compiled import compiled, inlined
from rwb.measures import Ints
from rwb.transport.lanes import HIGHEST
from rwb.transport.tree import Nodes, Tree, init_basis, write_order

# Arcs priced for each pivot. From 32 to 512 it makes little difference.
BLOCK = 128
VISITS_BEFORE_TIDYING = 8  # mean visits per node after which the nodes are put back in preorder


class Arcs(NamedTuple):
    row: Nodes  # node number in the tree of each arc's row
    column: Nodes
    cost: Ints


class Ring(NamedTuple):
    """The preorder as a circular doubly linked list. Each array has an entry for each place."""

    node: Nodes
    following: Nodes
    preceding: Nodes
    run_ends: Nodes  # 0 if the following place is the next one
    rank: Nodes  # preorder rank within the subtree that is being moved


@compiled
def restore_basis(tree: Tree, ring: Ring, supply: Ints, top: int) -> None:
    """Rebuild the tree's invariants, given the cost of the arc above each node in `potential`.

    A subtree that would make the flow above its parent infeasible is moved to the root.
    """
    root, order = tree.nodes - 1, ring.node
    for node in range(tree.nodes):
        tree.surplus[node] = supply[node]
    for rank in range(root, 0, -1):
        node = order[rank]
        parent = tree.parent[node]
        joint = tree.surplus[parent] + tree.surplus[node]
        if (joint < 0) == (parent < tree.columns):
            tree.surplus[parent] = joint
        else:
            tree.parent[node] = root
    init_basis(tree, order, supply)
    write_order(tree, order)
    _link_in_order(tree, ring)
    tree.potential[root] = 0
    for rank in range(1, tree.nodes):
        node = order[rank]
        parent = tree.parent[node]
        step = top if parent == root else tree.potential[node]
        tree.potential[node] = tree.potential[parent] + (-step if node < tree.columns else step)


@compiled
def pivot_on_candidates(tree: Tree, ring: Ring, arcs: Arcs, most_visits: int) -> tuple[int, bool]:
    """Pivot until no arc gains, or until about `most_visits` arcs and nodes were visited.

    Return the number of pivots and whether no arc gains, and leave the preorder in `ring.node`.
    """
    count, potential = len(arcs.cost), tree.potential
    cursor = unimproved = pivots = visits = moved = 0
    while unimproved < count and (visits < most_visits or unimproved):
        end = min(cursor + BLOCK, count)
        best, found = 0, np.uint32(0)
        for at in range(cursor, end):
            arc = np.uint32(at)
            reduced = arcs.cost[arc] - potential[arcs.row[arc]] + potential[arcs.column[arc]]
            found = arc if reduced < best else found
            best = min(reduced, best)
        unimproved, cursor, visits = unimproved + end - cursor, end % count, visits + BLOCK
        if best < 0:
            moved += _pivot(tree, ring, arcs.row[found], arcs.column[found], best)
            unimproved, pivots = 0, pivots + 1
        if moved > VISITS_BEFORE_TIDYING * tree.nodes:
            _tidy(tree, ring)
            visits, moved = visits + moved, 0
    _tidy(tree, ring)
    return pivots, unimproved >= count


@inlined
def _pivot(tree: Tree, ring: Ring, row: int, column: int, reduced: int) -> int:
    """Let the arc (row, column) enter the tree, and return the size of the subtree that moved."""
    leaving, apex, row_is_inside = _ratio_test(tree, row, column)
    inside, outside = (row, column) if row_is_inside else (column, row)
    size, surplus = tree.size[leaving], tree.surplus[leaving]
    node = tree.parent[leaving]
    while node != apex:
        tree.size[node] -= size
        tree.surplus[node] -= surplus
        node = tree.parent[node]
    node = np.uint32(outside)
    while node != apex:
        tree.size[node] += size
        tree.surplus[node] += surplus
        node = tree.parent[node]

    first, shift = tree.start[leaving], reduced if row_is_inside else -reduced
    place, rank = first, np.uint32(0)
    while rank < size:
        while True:  # within a run, the next place is known before its link has been read
            tree.scratch[rank], ring.rank[place] = place, rank
            tree.potential[ring.node[place]] += shift
            rank = np.uint32(rank + np.uint32(1))
            if ring.run_ends[place] or rank == size:
                break
            place = np.uint32(place + np.uint32(1))
        place = ring.following[place]
    _link(ring, ring.preceding[first], place)
    _hang_below(tree, ring, leaving, inside, outside)
    return int(size)


@inlined
def _ratio_test(tree: Tree, row: int, column: int) -> tuple[int, int, bool]:
    """Return the leaving edge, the cycle's apex, and whether that edge is on the row's side.

    The rule is that of `simplex.ratio_test`. Of two nodes, the one with the smaller subtree cannot
    be the apex, so that one climbs.
    """
    left, right = np.uint32(row), np.uint32(column)
    left_least = right_least = HIGHEST
    left_edge, right_edge = left, right
    while left != right:
        if tree.size[left] < tree.size[right]:
            flow = tree.surplus[left] if left >= tree.columns else HIGHEST
            left_edge = left if flow < left_least else left_edge
            left_least, left = min(flow, left_least), tree.parent[left]
        else:
            flow = -tree.surplus[right] if right < tree.columns else HIGHEST
            right_edge = right if flow <= right_least else right_edge
            right_least, right = min(flow, right_least), tree.parent[right]
    on_left = left_least < right_least
    return (left_edge if on_left else right_edge), left, on_left  # type: ignore[return-value]


@inlined
def _hang_below(tree: Tree, ring: Ring, top: int, new_top: int, new_parent: int) -> None:
    """Make `new_top` the root of the cut-off subtree of `top`, and the first child of `new_parent`.

    `tree.scratch` holds the places of that subtree, in its old preorder.
    """
    size, surplus = tree.size[top], tree.surplus[top]
    node, child = np.uint32(new_top), np.uint32(new_parent)
    last = tree.start[new_parent]
    rest = ring.following[last]
    done_first = done_end = np.int64(ring.rank[tree.start[node]]) + tree.size[node]
    done_surplus = 0
    while True:
        first = np.int64(ring.rank[tree.start[node]])
        end = first + tree.size[node]
        _link(ring, last, tree.start[node])
        last = tree.scratch[done_first - 1]
        if done_end < end:
            _link(ring, last, tree.scratch[done_end])
            last = tree.scratch[end - 1]
        above, own_surplus = tree.parent[node], tree.surplus[node]
        tree.parent[node] = child
        tree.size[node], tree.surplus[node] = size - (done_end - done_first), surplus - done_surplus
        if node == top:
            _link(ring, last, rest)
            return
        node, child, done_first, done_end, done_surplus = above, node, first, end, own_surplus


@inlined
def _tidy(tree: Tree, ring: Ring) -> None:
    """Move every node to the place of its rank in the preorder. The root stays at place 0."""
    place = np.uint32(0)
    for rank in range(tree.nodes):
        tree.scratch[rank], place = ring.node[place], ring.following[place]
    for rank in range(tree.nodes):
        ring.node[rank], tree.start[tree.scratch[rank]] = tree.scratch[rank], rank
    _link_in_order(tree, ring)


@inlined
def _link_in_order(tree: Tree, ring: Ring) -> None:
    for place in range(tree.nodes):
        ring.following[place], ring.preceding[place], ring.run_ends[place] = place + 1, place - 1, 0
    _link(ring, tree.nodes - 1, 0)


@inlined
def _link(ring: Ring, place: int, following: int) -> None:
    ring.following[place], ring.preceding[following] = following, place
    ring.run_ends[place] = following != place + 1
