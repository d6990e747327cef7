"""The Hungarian method by shortest augmenting paths (Tomizawa, 1971), on candidate arcs.

Each matched row's column is its cheapest by cost + price. A search raises prices until a path of
such arcs leads from a free row to a free column.
"""

from typing import Any, NamedTuple

import numpy as np

from rwb.compiled import compiled, inlined
from rwb.measures import Ints
from rwb.transport.lanes import HIGHEST
from rwb.transport.tree import Nodes

FREE = np.uint32(2**32 - 1)


class Graph(NamedTuple):
    """The candidate arcs in CSR form: row i has the arcs from first[i] to first[i + 1]."""

    first: Nodes
    column: Nodes
    cost: Ints


class State(NamedTuple):
    price: Ints
    row: Nodes  # the row matched to each column, or FREE
    arc: Nodes  # the matched arc of each row, or FREE


class Search(NamedTuple):
    length: Ints  # length of the path to each column; HIGHEST between searches
    via: Nodes  # last arc of the path to each column
    before: Nodes  # row of the last arc of the path to each column
    origin: Nodes  # for each row, the free row that its path starts from
    seen: Nodes  # a list of the columns that have a length
    ends: Nodes  # a list of the free columns that were reached
    keys: Ints  # a binary heap of lengths
    items: Nodes  # the column of each heap entry


def new_search(n: int, arcs: int) -> Search:
    via, before, origin, seen, ends = np.empty((5, n), np.uint32)
    heap = np.empty(arcs + 2, np.int64), np.empty(arcs + 2, np.uint32)
    return Search(np.full(n, HIGHEST), via, before, origin, seen, ends, *heap)


@compiled
def augment(
    graph: Graph, state: State, search: Search, rows: Ints, at_once: int, most: int
) -> None:
    """Augment from the free `rows`, `at_once` per search. A search stops after `most` columns."""
    for first in range(0, len(rows), at_once):
        _search(graph, state, search, rows[first : first + at_once], most)


@inlined
def _search(graph: Graph, state: State, search: Search, rows: Ints, most: int) -> None:
    """Run Dijkstra's method until it reaches one free column per row; then reprice and augment."""
    size = seen = ends = started = length = 0
    while ends < len(rows) and seen <= most:
        if started < len(rows):
            row, least, started = np.uint32(rows[started]), HIGHEST, started + 1
            for arc in range(graph.first[row], graph.first[row + 1]):
                least = min(least, _value(graph, state, arc))
            search.origin[row], base = row, -least
        else:
            length, column = search.keys[0], search.items[0]
            size = _pop(search, size)
            if length > search.length[column]:
                continue
            row = state.row[column]
            if row == FREE:
                search.ends[ends], ends = column, ends + 1
                continue
            search.origin[row] = search.origin[search.before[column]]
            base = length - _value(graph, state, state.arc[row])
        for arc in range(graph.first[row], graph.first[row + 1]):
            column, through = graph.column[np.uint32(arc)], base + _value(graph, state, arc)
            if through < search.length[column]:
                if search.length[column] == HIGHEST:
                    search.seen[seen], seen = column, seen + 1
                search.length[column], search.via[column], search.before[column] = through, arc, row
                size = _push(search, size, through, column)

    for column in search.seen[:seen]:
        state.price[column] += max(length - search.length[column], 0)
        search.length[column] = HIGHEST
    for column in search.ends[:ends]:
        if state.arc[search.origin[search.before[column]]] == FREE:  # one path from each free row
            while True:
                row = search.before[column]
                old, state.arc[row], state.row[column] = state.arc[row], search.via[column], row
                if old == FREE:
                    break
                column = graph.column[old]


@inlined
def _value(graph: Graph, state: State, arc: int) -> Any:
    return graph.cost[np.uint32(arc)] + state.price[graph.column[np.uint32(arc)]]


@inlined
def _push(search: Search, size: int, key: int, item: int) -> int:
    keys, items, at = search.keys, search.items, np.uint32(size)
    while at:
        above = np.uint32((np.int64(at) - 1) >> 1)
        if keys[above] <= key:
            break
        keys[at], items[at], at = keys[above], items[above], above
    keys[at], items[at] = key, item
    return size + 1


@inlined
def _pop(search: Search, size: int) -> int:
    keys, items, at, last = search.keys, search.items, np.uint32(0), np.uint32(size - 1)
    while 2 * np.int64(at) + 2 < size:
        left = 2 * np.int64(at) + 1
        below = np.uint32(left + (keys[np.uint32(left + 1)] < keys[np.uint32(left)]))
        if keys[below] >= keys[last]:
            break
        keys[at], items[at], at = keys[below], items[below], below
    keys[at], items[at] = keys[last], items[last]
    return size - 1
