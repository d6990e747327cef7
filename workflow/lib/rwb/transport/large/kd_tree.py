"""Points in the order of a balanced k-d tree (Bentley, 1975).

Every run of 2^p points that starts at a multiple of 2^p is a box of a k-d tree. So a run of four
is a point of the next coarser cloud, and a run of `LANES` is a *leaf* with a small bounding box.
"""

from typing import NamedTuple

import numpy as np

from rwb.measures import Floats, Ints
from rwb.transport.lanes import LANES, padded

GROUP = 4
SPLIT_AXES = 16  # only this many of the widest axes are split, as a tree has few levels


class KdTree(NamedTuple):
    points: Floats  # (n, d)
    coordinates: Floats  # (d, padded n); the last point fills the last leaf
    leaves: Floats  # (2, d, padded leaves): the low and the high corners of their boxes
    branches: Floats  # the same corners for each run of `LANES` leaves


def kd_tree_of(points: Floats) -> KdTree:
    coordinates = _filled(points.T)
    leaves = _boxes(coordinates, coordinates)
    return KdTree(np.array(points, order="C"), coordinates, leaves, _boxes(*leaves))


def kd_order(points: Floats) -> Ints:
    """Return the k-d tree order, found by halving each run across its widest axis in turn."""
    count = len(points)
    if points.shape[1] > SPLIT_AXES:
        points = points[:, np.ptp(points, axis=0).argsort(kind="stable")[-SPLIT_AXES:]]
    order, run = np.arange(count), 1 << (count - 1).bit_length()
    while run > GROUP:
        placed, starts = points[order], np.arange(0, count, run)
        widths = np.maximum.reduceat(placed, starts) - np.minimum.reduceat(placed, starts)
        keys = np.full(len(starts) * run, np.inf)
        keys[:count] = placed[np.arange(count), widths.argmax(axis=1).repeat(run)[:count]]
        ranks = keys.reshape(-1, run).argsort(axis=1) + starts[:, None]
        order, run = order[ranks.ravel()[:count]], run // 2
    return order


def coarser(points: Floats, masses: Ints) -> tuple[Floats, Ints]:
    """Merge each `GROUP` consecutive points at their centre of mass; return points and masses."""
    starts, totals = np.arange(0, len(points), GROUP), group_masses(masses)
    shares = masses / totals.repeat(GROUP)[: len(masses)]
    return np.add.reduceat(points * shares[:, None], starts), totals


def group_masses(masses: Ints) -> Ints:
    return np.add.reduceat(masses, np.arange(0, len(masses), GROUP))


def _boxes(low: Floats, high: Floats) -> Floats:
    runs = len(low), -1, LANES
    return _filled(np.array([low.reshape(runs).min(2), high.reshape(runs).max(2)]))


def _filled(rows: Floats) -> Floats:
    count = rows.shape[-1]
    return rows.take(np.minimum(np.arange(padded(count)), count - 1), axis=-1)
