"""A feasible basis for a problem, from the plan of its coarser version."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

from rwb.measures import Ints
from rwb.transport.tree import Tree


def split_arcs(coarse: Tree, given: Ints, wanted: Ints) -> tuple[Ints, Ints]:
    """Return the rows and columns of a cycle-free plan for these masses that refines `coarse`.

    Lay the coarse arcs end to end row by row, and once more column by column. The fine rows divide
    the first line and the fine columns the second, and each piece between two cuts is an arc.
    """
    used = np.flatnonzero(coarse.surplus[:-1])
    columns, rows = np.sort([used, coarse.parent[used]], axis=0)
    by_row = np.lexsort([columns, rows])
    flow, by_column = np.abs(coarse.surplus[used[by_row]]), columns[by_row].argsort(kind="stable")
    on_first, on_second = _starts(flow), _starts(flow[by_column])
    shift = on_second[by_column.argsort()] - on_first

    row_starts, column_starts = _starts(given), _starts(wanted)
    moved = column_starts - shift[by_column[_containing(on_second, column_starts)]]
    cuts = np.unique(np.concatenate([on_first, row_starts, moved]))
    return _containing(row_starts, cuts), _containing(
        column_starts, cuts + shift[_containing(on_first, cuts)]
    )


def rooted(rows: Ints, columns: Ints, nodes: int) -> tuple[Ints, Ints]:
    """Join a row of each tree of this forest to the root; return the parents and a BFS order."""
    root = nodes - 1
    edges = csr_array((np.ones(len(rows)), (rows, columns)), (nodes, nodes))
    _, part = connected_components(edges, directed=False)
    tops = rows[np.unique(part[rows], return_index=True)[1]]
    edges += csr_array((np.ones(len(tops)), (np.full(len(tops), root), tops)), edges.shape)
    order, parent = breadth_first_order(edges, root, directed=False)
    parent[root] = root
    return parent, order


def _starts(lengths: Ints) -> Ints:
    return lengths.cumsum() - lengths


def _containing(starts: Ints, places: Ints) -> Ints:
    return starts.searchsorted(places, "right") - 1
