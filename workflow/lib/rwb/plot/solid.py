"""Render a 3-D point cloud as shaded balls that cast a shadow.

The coordinates are (right, up, towards the viewer), of which the picture shows the unit square.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.colors import to_rgb
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter

from rwb.measures import Floats
from rwb.plot.clouds import Cloud

_PIXELS = 400
_LIGHT = np.array([-0.35, 0.8, 0.49])
# Sizes of clouds whose points are joined; larger ones show their shape unaided.
JOINED = range(20, 301)
_SKIN = 0.011  # the radius of the struts and plates that join neighbouring points

blur = partial(gaussian_filter, output=float, mode="constant")


class Balls(NamedTuple):
    centres: Floats
    radii: Floats
    colour: Floats


def balls(cloud: Cloud, colour: str, crowd: int) -> Balls:
    """Return balls whose area shows mass. `crowd`, the largest cloud's size, sets the scale."""
    radii = 0.16 * max(crowd / 60, 0.2) ** 0.3 * np.sqrt(cloud.masses)
    return Balls(cloud.points, radii.clip(1.2 / _PIXELS, 0.06), np.array(to_rgb(colour)))


def skin(cloud: Cloud, colour: str) -> Balls:
    """Return small balls that join neighbours by struts and triangles, to show a sparse shape."""
    points = cloud.points if len(cloud) in JOINED else cloud.points[:0]
    filling = [points]
    if len(points):
        near, usual = _neighbours(points)
        first, other = np.nonzero(near)
        edge, third = np.nonzero(near[first] & near[other])
        steps = int(np.clip(2.5 * usual / _SKIN, 2, 30))
        a, b = np.tril_indices(steps + 1)
        shares = np.column_stack([steps - a, a - b, b]) / steps
        plates = shares @ points[np.column_stack([first[edge], other[edge], third])]
        struts = np.linspace(points[first], points[other], 2 * steps)
        filling += [plates.reshape(-1, 3), struts.reshape(-1, 3)]
    centres = np.concatenate(filling)
    return Balls(centres, np.full(len(centres), _SKIN), 0.45 + 0.55 * np.array(to_rgb(colour)))


def _neighbours(points: Floats) -> tuple[NDArray[np.bool_], float]:
    """Return an upper-triangular mask of the pairs to join, and the typical neighbour distance."""
    apart = np.linalg.norm(points[:, None] - points, axis=2)
    np.fill_diagonal(apart, np.inf)
    second = np.partition(apart, 1, axis=1)[:, 1]
    usual = float(np.median(second))
    # Points are sparser along a leg, so each reaches its two nearest, if these are not far.
    near = (apart <= 1.42 * usual) | (apart <= np.minimum(second, 1.9 * usual))
    # Connect separate parts by Prim's spanning tree, except for distant outliers.
    reached = np.arange(len(points)) == 0
    while not reached.all():
        gaps = np.where(np.outer(reached, ~reached), apart, np.inf)
        old, new = np.unravel_index(gaps.argmin(), gaps.shape)
        near[old, new], reached[new] = gaps[old, new] <= 2.3 * usual, True
    return np.triu(near | near.T), usual


def render(groups: list[Balls], vertical: Floats, floor: float) -> Floats:
    """Return an RGB image, bottom row first. `floor` is the shadow's height along `vertical`."""
    depths = np.array([_depth(group) for group in groups])
    depth, nearest = depths.max(axis=0), depths.argmax(axis=0)
    covered = np.isfinite(depth)
    centres = np.concatenate([group.centres for group in groups])
    image = np.repeat(1 - _shadow(centres, vertical, floor)[..., None], 3, axis=2)
    if covered.any():
        colours = np.array([group.colour for group in groups])[nearest]
        image[covered] = _lit(colours, depth, covered)[covered]
    return image


def _depth(group: Balls) -> Floats:
    """Return the depth buffer: how near the nearest surface is at each pixel."""
    depth = np.full(_PIXELS**2, -np.inf)
    centres, radii = group.centres * _PIXELS, group.radii * _PIXELS
    reaches = np.ceil(radii).astype(int)
    for reach in np.unique(reaches):
        chosen = np.flatnonzero(reaches == reach)
        # Of the balls that share a pixel, the nearest hides the rest.
        chosen = chosen[np.argsort(-centres[chosen, 2])]
        pixels = np.round(centres[chosen, :2]).astype(int)
        chosen = chosen[np.unique(pixels @ [1, 4 * _PIXELS], return_index=True)[1]]
        (x, y, z), squared = centres[chosen].T, radii[chosen] ** 2
        steps = np.arange(-reach, reach + 1)[:, None]
        columns = np.round(x).astype(int) + steps
        across = np.where((columns >= 0) & (columns < _PIXELS), squared - (columns - x) ** 2, -1)
        for rows in np.round(y).astype(int) + steps:
            bulge = across - (rows - y) ** 2
            hit = (bulge > 0) & (rows >= 0) & (rows < _PIXELS)
            surface = z + np.sqrt(bulge.clip(0))
            np.maximum.at(depth, (rows * _PIXELS + columns)[hit], surface[hit])
    return depth.reshape(_PIXELS, _PIXELS)


def _lit(colours: Floats, depth: Floats, covered: NDArray[np.bool_]) -> Floats:
    far, near = depth[covered].min(), depth[covered].max()
    depth = np.where(covered, depth, 0)
    smooth, wide = (blur(depth, by) / blur(covered, by).clip(1e-9) for by in (1.2, 9))
    up, right = np.gradient(smooth)
    facing = (_LIGHT[2] - _LIGHT[0] * right - _LIGHT[1] * up) / np.sqrt(1 + right**2 + up**2)
    # What lies behind its surroundings is in their shade, and what is far is in haze.
    shade = 1 - ((wide - depth) / 70).clip(0, 0.4)
    light = ((0.68 + 0.45 * facing.clip(-0.2)) * shade)[..., None]
    haze = (0.3 * (near - depth) / (near - far or 1))[..., None]
    return (colours * light + 0.22 * facing.clip(0)[..., None] ** 8) * (1 - haze) + haze


def _shadow(centres: Floats, vertical: Floats, floor: float) -> Floats:
    fallen = centres - np.outer(centres @ vertical - floor, vertical)
    counts = np.histogram2d(fallen[:, 1], fallen[:, 0], _PIXELS, [(0, 1), (0, 1)])[0]
    return 0.16 * blur(blur(counts, 2) > 0.01, 6)
