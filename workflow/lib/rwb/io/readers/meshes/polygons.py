"""Cutting faces of any size, concave ones too, into triangles."""

import numpy as np
from numpy.typing import NDArray

from rwb.measures import Floats, Ints

_ROUNDING = 1e-6  # tolerance, as a share of a face's area


def triangulate(vertices: Floats, sizes: Ints, corners: Ints) -> Floats:
    """Return the faces as (n, 3, 3) triangles, skipping faces of fewer than three corners."""
    starts = np.cumsum(sizes) - sizes
    triangles = [np.empty((0, 3, 3))]
    for size in np.unique(sizes[sizes >= 3]):
        polygons = vertices[corners[starts[sizes == size, None] + np.arange(size)]]
        triangles.append(polygons if size == 3 else _cut(polygons))
    return np.concatenate(triangles)


def _cut(polygons: Floats) -> Floats:
    """Triangulate polygons as fans from the first corner, or by ear clipping if a fan folds."""
    spokes = polygons - polygons[:, :1]
    blades = np.cross(spokes[:, 1:-1], spokes[:, 2:])
    normals = blades.sum(axis=1)
    shares = np.einsum("pbd,pd->pb", blades, normals)
    folds = np.minimum(shares, 0).sum(axis=1) < -_ROUNDING * shares.sum(axis=1)

    second = np.arange(1, polygons.shape[1] - 1)
    fans = polygons[~folds][:, np.column_stack([0 * second, second, second + 1])]
    rows, corners = _ears(_flattened(spokes[folds], normals[folds]))
    return np.concatenate([fans.reshape(-1, 3, 3), polygons[folds][rows[:, None], corners]])


def _flattened(polygons: Floats, normals: Floats) -> Floats:
    """Project each polygon along the axis nearest to its normal, so that it runs anticlockwise."""
    along = np.abs(normals).argmax(axis=1)[:, None]
    steps = np.where(np.take_along_axis(normals, along, axis=1) > 0, [1, 2], [2, 1])
    return np.take_along_axis(polygons, (along + steps)[:, None] % 3, axis=2)


def _ears(flat: Floats) -> tuple[Ints, Ints]:
    """Triangulate all polygons at once by ear clipping.

    Return each triangle's polygon and its three corners. A self-intersecting polygon may run out of
    ears. It has no well-defined inside, so its remaining corners are cut in order.
    """
    count, size = flat.shape[:2]
    before, after = (np.tile(np.roll(np.arange(size), step), (count, 1)) for step in (1, -1))
    uncut = np.ones((count, size), dtype=bool)
    at, misses, left = np.zeros(count, int), np.zeros(count, int), np.full(count, size)
    ears = [np.empty((0, 4), dtype=np.int64)]
    while len(rows := np.flatnonzero(left > 2)):
        a, b, c = before[rows, at[rows]], at[rows], after[rows, at[rows]]
        stuck = misses[rows] > left[rows]
        is_ear = stuck | _is_ear(flat[rows], uncut[rows], a, b, c)
        at[rows] = np.where(is_ear, a, c)
        misses[rows] = np.where(is_ear & ~stuck, 0, misses[rows] + 1)
        rows, a, b, c = rows[is_ear], a[is_ear], b[is_ear], c[is_ear]
        after[rows, a], before[rows, c], uncut[rows, b] = c, a, False
        left[rows] -= 1
        ears.append(np.column_stack([rows, a, b, c]))
    found = np.concatenate(ears)
    return found[:, 0], found[:, 1:]


def _is_ear(flat: Floats, uncut: NDArray[np.bool_], *corners: Ints) -> NDArray[np.bool_]:
    a, b, c = triangle = flat[np.arange(len(flat)), np.array(corners)]
    low, high, x, y = triangle.min(axis=0), triangle.max(axis=0), flat[..., 0], flat[..., 1]
    in_box = uncut & (x >= low[:, :1]) & (x <= high[:, :1]) & (y >= low[:, 1:]) & (y <= high[:, 1:])
    rows, others = np.nonzero(in_box)
    starts, points = triangle[:, rows], flat[rows, others]
    # The bridge to a hole passes twice through the same points, which do not count.
    inside = (_turn(starts, starts[[1, 2, 0]], points) >= 0) & (starts != points).any(axis=2)
    blocked = np.bincount(rows, inside.all(axis=0), len(flat)) > 0
    turn = _turn(a, b, c)
    return (turn == 0) | ((turn > 0) & ~blocked)


def _turn(a: Floats, b: Floats, c: Floats) -> Floats:
    """Return the 2-D cross product, which is positive if c is left of the line from a to b."""
    along, across = b - a, c - a
    return along[..., 0] * across[..., 1] - along[..., 1] * across[..., 0]
