"""The candidate arcs of a large problem, each encoded as one integer, row · 2^32 + column.

The row or column after the last real one is a dummy.
"""

import numpy as np

from rwb.measures import Ints
from rwb.transport.large.pricing import CTransform


def coded(rows: Ints | int, columns: Ints | int) -> Ints:
    return np.bitwise_or(np.left_shift(rows, 32, dtype=np.int64), columns).ravel()


def decoded(arcs: Ints) -> tuple[Ints, Ints]:
    return arcs >> 32, arcs & 0xFFFFFFFF


def of_rows(partners: CTransform) -> Ints:
    return coded(np.arange(len(partners.which))[:, None], partners.which)


def of_columns(partners: CTransform) -> Ints:
    return coded(partners.which, np.arange(len(partners.which))[:, None])


def of_dummies(n: int, k: int, dummy_row: bool, dummy_column: bool) -> Ints:
    """Return the arcs between each dummy and the other side's real points."""
    return np.append(coded(np.arange(n * dummy_column), k), coded(n, np.arange(k * dummy_row)))


def joined(*parts: Ints) -> Ints:
    """Return the union of the arcs, sorted by row."""
    arcs = np.sort(np.concatenate(parts))
    return arcs[np.append(True, arcs[1:] != arcs[:-1])]


def interleaved(count: int) -> Ints:
    """Return a permutation that separates neighbouring arcs, such as those of one row."""
    order = np.arange(-(-count // 16) * 16).reshape(16, -1).T.ravel()
    return order[order < count]
