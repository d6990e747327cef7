"""The ways in which the experiment spoils a dataset. This file needs only NumPy.

Each function takes an array of points and an array of weights for every input, and returns two new
lists. `level` is a share of each input's mass, or of the inputs. Lengths are in units of the radius
r, the root mean square distance of the clean mass from its centre c.
"""

from typing import TypeAlias

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

Arrays: TypeAlias = list[np.ndarray]
Inputs: TypeAlias = tuple[Arrays, Arrays]

STRAYS_PER_INPUT = 15
CLUMP_WIDTH = 0.1  # the standard deviation of a clump, in radii
SHARE_WITH_THE_CLUMP = 0.4  # of the inputs, in `shared`
MAX_UNEVEN_SHARE = 0.9  # so that every input keeps some of its own mass


def none(points: Arrays, weights: Arrays, level: float, rng: Generator) -> Inputs:
    """Leave the inputs as they are."""
    return list(points), list(weights)


def far(points: Arrays, weights: Arrays, level: float, rng: Generator) -> Inputs:
    """Add the paper's noise, whose mean is as far off as it is wide: N(c + 4 r, (4 r)²)."""
    centre, radius = _centre_and_radius(points, weights)
    strays = rng.normal(centre + 4 * radius, 4 * radius, _shape_of_strays(points))
    return _with_strays(points, weights, strays, level)


def background(points: Arrays, weights: Arrays, level: float, rng: Generator) -> Inputs:
    """Add strays that are uniform in c ± 2 r."""
    centre, radius = _centre_and_radius(points, weights)
    strays = centre + 2 * radius * rng.uniform(-1, 1, _shape_of_strays(points))
    return _with_strays(points, weights, strays, level)


def blots(points: Arrays, weights: Arrays, level: float, rng: Generator) -> Inputs:
    """Add to each input one clump at 2 r from c, in a direction of its own."""
    centre, radius = _centre_and_radius(points, weights)
    places = centre + 2 * radius * _directions(len(points), len(centre), rng)
    strays = rng.normal(places[:, None], CLUMP_WIDTH * radius, _shape_of_strays(points))
    return _with_strays(points, weights, strays, level)


def uneven(points: Arrays, weights: Arrays, level: float, rng: Generator) -> Inputs:
    """Add strays from N(c, (3 r)²), with each input's share between 0 and twice the level."""
    centre, radius = _centre_and_radius(points, weights)
    strays = rng.normal(centre, 3 * radius, _shape_of_strays(points))
    return _with_strays(points, weights, strays, _uneven_shares(len(points), level, rng))


def shared(points: Arrays, weights: Arrays, level: float, rng: Generator) -> Inputs:
    """Add a clump to 40 % of the inputs, in all of them at the same place 3 r from c."""
    centre, radius = _centre_and_radius(points, weights)
    place = centre + 3 * radius * _directions(1, len(centre), rng)
    strays = rng.normal(place, CLUMP_WIDTH * radius, _shape_of_strays(points))
    has_clump = _chosen(len(points), SHARE_WITH_THE_CLUMP, rng)
    return _with_strays(points, weights, strays, level * has_clump)


def shifted(points: Arrays, weights: Arrays, level: float, rng: Generator) -> Inputs:
    """Move that share of the inputs by r in every coordinate."""
    _, radius = _centre_and_radius(points, weights)
    steps = radius * _chosen(len(points), level, rng)
    return [x + step for x, step in zip(points, steps, strict=True)], list(weights)


def foreign(points: Arrays, weights: Arrays, level: float, rng: Generator) -> Inputs:
    """In that share of the inputs, rotate the axes by one place about c; on a line, reflect."""
    centre, _ = _centre_and_radius(points, weights)
    sign = -1 if len(centre) == 1 else 1
    return [
        centre + sign * np.roll(x - centre, 1, axis=1) if is_foreign else x
        for x, is_foreign in zip(points, _chosen(len(points), level, rng), strict=True)
    ], list(weights)


def missing(points: Arrays, weights: Arrays, level: float, rng: Generator) -> Inputs:
    """Cut off that share of each input's mass, beyond a plane of its own."""
    kept_points, kept_weights = [], []
    normals = _directions(len(points), points[0].shape[1], rng)
    for x, w, normal in zip(points, weights, normals, strict=True):
        order = np.argsort(x @ normal, kind="stable")
        left = np.empty(len(w))
        # The point on the plane keeps a part of its mass, so that the share is exact.
        left[order] = np.diff(np.minimum(np.cumsum(w[order]), (1 - level) * w.sum()), prepend=0)
        kept_points.append(x[left > 0])
        kept_weights.append(left[left > 0] / left.sum())
    return kept_points, kept_weights


def mixed(points: Arrays, weights: Arrays, level: float, rng: Generator) -> Inputs:
    """Shift that share of the inputs, and add strays in c ± 3 r to all, at uneven shares."""
    centre, radius = _centre_and_radius(points, weights)
    strays = centre + 3 * radius * rng.uniform(-1, 1, _shape_of_strays(points))
    shares = _uneven_shares(len(points), level, rng)
    return _with_strays(*shifted(points, weights, level, rng), strays, shares)


def _centre_and_radius(points: Arrays, weights: Arrays) -> tuple[np.ndarray, float]:
    pooled = np.concatenate(points)
    mass = np.concatenate([w / w.sum() for w in weights]) / len(points)
    centre = mass @ pooled
    return centre, float(np.sqrt(mass @ np.square(pooled - centre).sum(axis=1))) or 1.0


def _shape_of_strays(points: Arrays) -> tuple[int, int, int]:
    return len(points), STRAYS_PER_INPUT, points[0].shape[1]


def _with_strays(points: Arrays, weights: Arrays, strays: np.ndarray, shares: ArrayLike) -> Inputs:
    """Append its strays to each input whose share is above 0, and give them that share."""
    points, weights = list(points), list(weights)
    for index, share in enumerate(np.broadcast_to(shares, len(points))):
        if share > 0:
            own = (1 - share) * weights[index] / weights[index].sum()
            weights[index] = np.append(own, np.full(STRAYS_PER_INPUT, share / STRAYS_PER_INPUT))
            points[index] = np.concatenate([points[index], strays[index]])
    return points, weights


def _uneven_shares(count: int, level: float, rng: Generator) -> np.ndarray:
    return np.minimum(rng.uniform(0, 2 * level, count), MAX_UNEVEN_SHARE)


def _directions(count: int, dim: int, rng: Generator) -> np.ndarray:
    directions = rng.normal(size=(count, dim))
    return directions / np.linalg.norm(directions, axis=1, keepdims=True)


def _chosen(count: int, share: float, rng: Generator) -> np.ndarray:
    """Choose that share of the inputs at random: at least one if it is above 0, and never all."""
    number = min(max(round(share * count), share > 0), count - 1)
    return rng.permutation(count) < number
