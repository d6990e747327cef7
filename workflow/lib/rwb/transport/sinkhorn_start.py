"""A Sinkhorn warm start with ε-scaling (Cuturi, 2013; Schmitzer, 2019).

Its tree has about nine in ten arcs of the optimal one. The plan starts as exp(−cost / ε) for a
large ε, which each squaring halves, until few arcs hold most of the mass. Its heaviest spanning
tree need be neither feasible nor optimal. The simplex mends both, so single precision will do, and
even a NaN would only cost time.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rwb.compiled import inlined
from rwb.measures import Ints
from rwb.transport.lanes import (
    LANES,
    aligned,
    as_singles,
    bits,
    entry,
    fused,
    indices,
    load,
    lowest,
    lowest_bit,
    minimum,
    padded,
    root,
    spread,
    store,
    where,
)
from rwb.transport.simplex import FLOOR
from rwb.transport.tree import Nodes, Tree

Singles: TypeAlias = NDArray[np.float32]
Buffers: TypeAlias = tuple[Singles, Singles, Singles, Singles, Nodes]

FIRST_RANGE = 32  # the highest cost divided by the first ε; a larger ratio would underflow
SWEEPS, MOST_HALVINGS = 3, 14
# Stop once the typical arc has the mass SHARP. LIGHTEST and FAINTEST are floors for a node's mass
# and an arc's entry. The side with more nodes has a mean mass of 1.
SHARP, LIGHTEST, FAINTEST = 0.3, np.float32(1e-5), np.float32(1e-15)
LONGEST_OVERSHOOT = np.float32(2)
ZERO, ONE, JOINED = np.float32(0), np.float32(1), np.float32(np.inf)


class Side(NamedTuple):
    """The rows or the columns. An arc's mass is its entry times the scales of its two nodes."""

    nodes: int
    entries: Singles  # each side holds its own copy of the matrix, so that all sums are vectorised
    mass: Singles
    scale: Singles
    link: Singles  # minus each node's heaviest entry to a node that is already in the tree
    parent: Nodes  # the tree node at the other end of each node's link


def side_buffers(nodes: int, others: int) -> Buffers:
    size = padded(nodes)
    mass, scale, link = aligned((3, size), np.float32)
    entries = aligned((nodes, padded(others)), np.float32)
    return entries, mass, scale, link, aligned((size,), np.uint32)


@inlined
def sinkhorn_tree(
    tree: Tree, order: Nodes, cost: Ints, supply: Ints, atoms: int, buffers: tuple[Buffers, Buffers]
) -> bool:
    """Write a start tree to `tree.parent` and `order`; return False if the plan stays blurred.

    Ties or very distant points can cause that. `atoms` counts the columns without the dummy.
    """
    rows, columns = Side(tree.nodes - tree.columns, *buffers[0]), Side(tree.columns, *buffers[1])
    _weigh(rows, columns, supply)
    _exponentiate(rows, columns, cost)
    for halving in range(MOST_HALVINGS):
        _scale_side(columns, rows, False)
        usual = 0.0
        for column in range(atoms):
            usual += 1 / columns.scale[column]  # the sum of its squared arcs, over its mass
        _scale_side(rows, columns, False)
        for _ in range(SWEEPS - 1):
            _scale_side(columns, rows, True)
            _scale_side(rows, columns, True)
        _square(rows, columns)
        _square(columns, rows)
        if halving > 0 and usual > SHARP * atoms:
            _span(tree, order, rows, columns)
            return True
        for node in range(rows.nodes):
            rows.scale[node] = 1
    return False


@inlined
def _weigh(rows: Side, columns: Side, supply: Ints) -> None:
    total = 0
    for column in range(columns.nodes):
        total -= supply[column]
    unit = max(rows.nodes, columns.nodes) / total
    for column in range(columns.nodes):
        columns.mass[column] = max(-supply[column] * unit, LIGHTEST)
    for row in range(rows.nodes):
        rows.mass[row], rows.scale[row] = max(supply[columns.nodes + row] * unit, LIGHTEST), 1


@inlined
def _exponentiate(rows: Side, columns: Side, cost: Ints) -> None:
    width, least = cost.shape[1], spread(-ONE)
    for at in range(0, width, LANES):
        real = indices(at) < columns.nodes
        for row in range(rows.nodes):
            gains = where(real, as_singles(load(cost, row * width + at) - FLOOR) * -1, spread(ZERO))
            least = minimum(gains, least)
            store(rows.entries, row * width + at, gains)
    step = np.float32(-FIRST_RANGE / 2**6) / lowest(least)
    for at in range(0, rows.nodes * width, LANES):
        x, one = load(rows.entries, at) * step, spread(ONE)
        value = fused(fused(x * (1 / 6) + 1 / 2, x, one), x, one)
        for _ in range(6):
            value = value * value
        store(rows.entries, at, value)
    for column in range(columns.nodes):
        for row in range(rows.nodes):
            columns.entries[column, row] = rows.entries[row, column]


@inlined
def _scale_side(side: Side, other: Side, overshoot: bool) -> None:
    """Take a Sinkhorn step for `side`. With `overshoot`, go half as far again, which is faster."""
    whole = other.nodes // 4 * 4
    for at in range(0, side.nodes, LANES):
        a = b = c = d = spread(ZERO)  # four sums, so that none waits for the one before
        for node in range(0, whole, 4):
            a, b = _added(other, node, at, a), _added(other, node + 1, at, b)
            c, d = _added(other, node + 2, at, c), _added(other, node + 3, at, d)
        for node in range(whole, other.nodes):
            a = _added(other, node, at, a)
        scale = load(side.mass, at) / (a + b + (c + d))
        if overshoot:
            scale = scale * minimum(root(scale / load(side.scale, at)), spread(LONGEST_OVERSHOOT))
        store(side.scale, at, scale)


@inlined
def _added(side: Side, node: int, at: int, sums: Any) -> Any:
    entries = load(side.entries, node * side.entries.shape[1] + at)
    return fused(entries, spread(side.scale[np.uint32(node)]), sums)


@inlined
def _square(side: Side, other: Side) -> None:
    """Make each entry the square of its arc's mass."""
    width = side.entries.shape[1]
    for at in range(0, other.nodes, LANES):
        scales = load(other.scale, at)
        for node in range(side.nodes):
            arcs = load(side.entries, node * width + at) * scales * side.scale[np.uint32(node)]
            store(side.entries, node * width + at, fused(arcs, arcs, spread(FAINTEST)))


@inlined
def _span(tree: Tree, order: Nodes, rows: Side, columns: Side) -> None:
    """Build the heaviest spanning tree by Prim's method, starting from column 0.

    Rows start with a link to column 0, and the other columns with a weaker link to row 0.
    """
    first_row = columns.nodes
    for row in range(padded(rows.nodes)):
        rows.link[row], rows.parent[row] = (0 if row < rows.nodes else JOINED), 0
    for column in range(padded(columns.nodes)):
        columns.link[column] = 1 if 0 < column < columns.nodes else JOINED
        columns.parent[column] = first_row
    node = order[0] = tree.parent[0] = np.uint32(0)
    for rank in range(1, tree.nodes):
        if node < first_row:
            _offer(rows, columns, node, node)
        else:
            _offer(columns, rows, node - first_row, node)
        (of_column, column), (of_row, row) = _strongest(columns), _strongest(rows)
        if of_column < of_row:
            node = column
            tree.parent[node], columns.link[column] = columns.parent[column], JOINED
        else:
            node = np.uint32(first_row + row)
            tree.parent[node], rows.link[row] = rows.parent[row], JOINED
        order[rank] = node


@inlined
def _offer(side: Side, other: Side, index: int, node: int) -> None:
    """Update the links of `side` with a node of `other` that has just joined the tree."""
    for at in range(0, side.nodes, LANES):
        old = load(side.link, at)
        new = spread(ZERO) - load(other.entries, index * other.entries.shape[1] + at)
        new = where(old == JOINED, JOINED, new)
        store(side.parent, at, where(new < old, node, load(side.parent, at)))
        store(side.link, at, minimum(new, old))


@inlined
def _strongest(side: Side) -> tuple[Any, Any]:
    """Return the least link, which is that of the heaviest arc, and the index of its node."""
    best, found = load(side.link, 0), spread(np.uint32(0))
    for at in range(LANES, side.nodes, LANES):
        links = load(side.link, at)
        found = where(links < best, at, found)
        best = minimum(links, best)
    lane = lowest_bit(bits(best == lowest(best)))
    return lowest(best), np.uint32(entry(found, lane) + lane)
