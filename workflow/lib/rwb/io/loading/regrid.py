"""Bringing the voxels of one volume into the grid of another."""

import math

import numpy as np

from rwb.measures import Floats, Measure
from rwb.space import ROUNDING

_MOST_PIECES = 5_000_000  # voxels are not subdivided if that would give more points than this


def moved(voxels: Measure, affine: Floats) -> Measure:
    """Map voxels to indices of a new grid, which may be fractional or outside that grid.

    Larger voxels are subdivided to the new size. Smaller ones are merged if they nest in the new.
    """
    steps = np.linalg.norm(affine[:3, :3], axis=0)
    pieces = [max(1, round(step)) for step in steps.tolist()]
    if len(voxels) * math.prod(pieces) > _MOST_PIECES:
        pieces = [1, 1, 1]
    points, weights = _cut(voxels, pieces)
    places = points[:, :3] @ affine[:3, :3].T + affine[:3, 3]
    nearest = np.rint(places) + 0.0  # without -0.0, whose bytes would change the seed of k-means
    half_widths = np.abs(affine[:3, :3]) @ (0.5 / np.array(pieces))
    nests = (np.abs(places - nearest) + half_widths).max(axis=0) <= 0.5 + ROUNDING
    points[:, :3] = np.where(nests, nearest, places)
    return _joined(points, weights)


def _cut(voxels: Measure, pieces: list[int]) -> tuple[Floats, Floats]:
    count = math.prod(pieces)
    shifts = np.zeros((count, voxels.dim))
    shifts[:, :3] = (np.indices(pieces).reshape(3, -1).T + 0.5) / pieces - 0.5
    points = (voxels.points[:, None] + shifts).reshape(-1, voxels.dim)
    return points, np.repeat(voxels.weights, count)


def _joined(points: Floats, weights: Floats) -> Measure:
    """Merge points at the same location, and sort them like a volume stored on the new grid."""
    order = np.lexsort(points[:, 2::-1].T)
    points, weights = points[order], weights[order] / weights.max()
    starts = np.flatnonzero(np.r_[True, np.diff(points[:, :3], axis=0).any(axis=1)])
    joined, counts = points[starts], np.diff(starts, append=len(points))
    # Averaging the differences leaves equal intensities exactly as they are.
    excess = points[:, 3:] - np.repeat(joined[:, 3:], counts, axis=0)
    joined[:, 3:] += np.add.reduceat(excess, starts) / counts[:, None]
    return Measure(joined, np.add.reduceat(weights, starts))
