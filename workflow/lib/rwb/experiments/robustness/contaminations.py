"""The ways in which the experiment contaminates a dataset.

Each function takes an array of points and an array of weights for every input, and returns two new
lists. `level` is a share of each input's mass, or of the inputs. Lengths are in units of the radius
r, the root mean square distance of the clean mass from its centre c. Strays are added outlier
points, and `strays` is their number for each input. By default it is drawn anew in each call.
"""

from typing import TypeAlias

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from rwb.io.loading.kmeans import reduce
from rwb.measures import Measure

Arrays: TypeAlias = list[np.ndarray]
Inputs: TypeAlias = tuple[Arrays, Arrays]

FEWEST_STRAYS = 3
CLUMP_WIDTH = 0.1  # the standard deviation of a clump, in radii
SHARE_WITH_THE_CLUMP = 0.4  # the share of the inputs that get the clump in `shared`
MAX_UNEVEN_SHARE = 0.9  # so that every input keeps some of its own mass
POINTS_BEFORE_KMEANS = 300  # the points that `specks` and `strokes` add to each input
STROKE_WIDTH = 0.02  # the standard deviation across a stroke, in radii


def none(points: Arrays, weights: Arrays, level: float, rng: Generator) -> Inputs:
    """Leave the inputs as they are."""
    return list(points), list(weights)


def far(
    points: Arrays, weights: Arrays, level: float, rng: Generator, strays: int | None = None
) -> Inputs:
    """Add the paper's noise, N(c + 4 r, (4 r)²), whose offset equals its standard deviation."""
    centre, radius = _centre_and_radius(points, weights)
    added = rng.normal(centre + 4 * radius, 4 * radius, _shape_of_strays(points, strays, rng))
    return _with_strays(points, weights, added, level, rng)


def background(
    points: Arrays, weights: Arrays, level: float, rng: Generator, strays: int | None = None
) -> Inputs:
    """Add strays that are uniform in c ± 2 r."""
    centre, radius = _centre_and_radius(points, weights)
    added = centre + 2 * radius * rng.uniform(-1, 1, _shape_of_strays(points, strays, rng))
    return _with_strays(points, weights, added, level, rng)


def blots(
    points: Arrays, weights: Arrays, level: float, rng: Generator, strays: int | None = None
) -> Inputs:
    """Add to each input one clump at 2 r from c, in its own random direction."""
    centre, radius = _centre_and_radius(points, weights)
    places = centre + 2 * radius * _directions(len(points), len(centre), rng)
    added = rng.normal(places[:, None], CLUMP_WIDTH * radius, _shape_of_strays(points, strays, rng))
    return _with_strays(points, weights, added, level, rng)


def uneven(
    points: Arrays, weights: Arrays, level: float, rng: Generator, strays: int | None = None
) -> Inputs:
    """Add strays from N(c, (3 r)²), with each input's share between 0 and twice the level."""
    centre, radius = _centre_and_radius(points, weights)
    added = rng.normal(centre, 3 * radius, _shape_of_strays(points, strays, rng))
    return _with_strays(points, weights, added, _uneven_shares(len(points), level, rng), rng)


def shared(
    points: Arrays, weights: Arrays, level: float, rng: Generator, strays: int | None = None
) -> Inputs:
    """Add a clump to 40 % of the inputs, in all of them at the same place 3 r from c."""
    centre, radius = _centre_and_radius(points, weights)
    place = centre + 3 * radius * _directions(1, len(centre), rng)
    added = rng.normal(place, CLUMP_WIDTH * radius, _shape_of_strays(points, strays, rng))
    has_clump = _chosen(len(points), SHARE_WITH_THE_CLUMP, rng)
    return _with_strays(points, weights, added, level * has_clump, rng)


def shifted(points: Arrays, weights: Arrays, level: float, rng: Generator) -> Inputs:
    """Move a share `level` of the inputs by r in every coordinate."""
    _, radius = _centre_and_radius(points, weights)
    steps = radius * _chosen(len(points), level, rng)
    return [x + step for x, step in zip(points, steps, strict=True)], list(weights)


def foreign(points: Arrays, weights: Arrays, level: float, rng: Generator) -> Inputs:
    """In a share `level` of the inputs, permute the axes cyclically about c; in 1-D, reflect."""
    centre, _ = _centre_and_radius(points, weights)
    sign = -1 if len(centre) == 1 else 1
    return [
        centre + sign * np.roll(x - centre, 1, axis=1) if is_foreign else x
        for x, is_foreign in zip(points, _chosen(len(points), level, rng), strict=True)
    ], list(weights)


def missing(points: Arrays, weights: Arrays, level: float, rng: Generator) -> Inputs:
    """Cut off a share `level` of each input's mass, beyond a randomly oriented plane."""
    kept_points, kept_weights = [], []
    normals = _directions(len(points), points[0].shape[1], rng)
    for x, w, normal in zip(points, weights, normals, strict=True):
        left = _leading_mass(w, np.argsort(x @ normal, kind="stable"), 1 - level)
        kept_points.append(x[left > 0])
        kept_weights.append(left[left > 0] / left.sum())
    return kept_points, kept_weights


def mixed(
    points: Arrays, weights: Arrays, level: float, rng: Generator, strays: int | None = None
) -> Inputs:
    """Shift a share `level` of the inputs, and add uneven shares of strays in c ± 3 r to all."""
    centre, radius = _centre_and_radius(points, weights)
    added = centre + 3 * radius * rng.uniform(-1, 1, _shape_of_strays(points, strays, rng))
    shares = _uneven_shares(len(points), level, rng)
    return _with_strays(*shifted(points, weights, level, rng), added, shares, rng)


def specks(points: Arrays, weights: Arrays, level: float, rng: Generator) -> Inputs:
    """Add many light specks within 2 r of each input's mean, and then run k-means, as on a scan."""
    _, radius = _centre_and_radius(points, weights)
    offsets = 2 * radius * rng.uniform(-1, 1, _shape_of_strays(points, POINTS_BEFORE_KMEANS, rng))
    return _through_kmeans(points, weights, _means(points, weights)[:, None] + offsets, level, rng)


def strokes(points: Arrays, weights: Arrays, level: float, rng: Generator) -> Inputs:
    """Add a line of length 4 r through a random point of each input, and then run k-means."""
    _, radius = _centre_and_radius(points, weights)
    count, length, dim = shape = _shape_of_strays(points, POINTS_BEFORE_KMEANS, rng)
    middles = np.array([rng.choice(x, p=w / w.sum()) for x, w in zip(points, weights, strict=True)])
    lines = rng.uniform(-2, 2, (count, length, 1)) * _directions(count, dim, rng)[:, None]
    added = middles[:, None] + radius * rng.normal(lines, STROKE_WIDTH, shape)
    return _through_kmeans(points, weights, added, level, rng)


def huber(points: Arrays, weights: Arrays, level: float, rng: Generator) -> Inputs:
    """Replace a share `level` of each input by draws from a Gaussian 3 to 6 deviations away.

    The deviation is that of the clean mass in each coordinate, and the Gaussian is as wide.
    """
    if not level:
        return list(points), list(weights)
    pooled, mass = np.concatenate(points), np.concatenate([w / w.sum() for w in weights])
    deviation = np.sqrt(
        np.cov(pooled.T, aweights=mass, ddof=0).reshape(pooled.shape[1], -1).diagonal()
    )
    steps = rng.uniform(3, 6, (len(points), 1)) * _directions(len(points), len(deviation), rng)
    new_points, new_weights = [], []
    for x, w, place in zip(
        points, weights, _means(points, weights) + steps * deviation, strict=True
    ):
        kept = _leading_mass(w, rng.permutation(len(w)), 1 - level)
        masses = np.concatenate([kept, w - kept]) / w.sum()
        rows = rng.permutation(np.flatnonzero(masses > 1e-12))
        new_points.append(np.vstack([x, rng.normal(place, deviation, x.shape)])[rows])
        new_weights.append(masses[rows])
    return new_points, new_weights


def nudged(points: Arrays, weights: Arrays, level: float, rng: Generator) -> Inputs:
    """Shift a share `level` of the inputs by 0.3 r in every coordinate, or scale them by 1.5."""
    (_, radius), means = _centre_and_radius(points, weights), _means(points, weights)
    moved = list(points)
    for index in np.flatnonzero(_chosen(len(points), level, rng)):
        x, mean = points[index], means[index]
        moved[index] = x + 0.3 * radius if rng.random() < 0.5 else mean + 1.5 * (x - mean)
    return moved, list(weights)


def _centre_and_radius(points: Arrays, weights: Arrays) -> tuple[np.ndarray, float]:
    pooled = np.concatenate(points)
    mass = np.concatenate([w / w.sum() for w in weights]) / len(points)
    centre = mass @ pooled
    return centre, float(np.sqrt(mass @ np.square(pooled - centre).sum(axis=1))) or 1.0


def _means(points: Arrays, weights: Arrays) -> np.ndarray:
    return np.array([w @ x / w.sum() for x, w in zip(points, weights, strict=True)])


def _shape_of_strays(points: Arrays, strays: int | None, rng: Generator) -> tuple[int, int, int]:
    """Return the shape of all inputs' strays.

    Unless their number is given, it is log-uniform from a few to twice an input's points.
    """
    if strays is None:
        most = max(FEWEST_STRAYS, 2 * np.median([len(x) for x in points]))
        strays = round(np.exp(rng.uniform(np.log(FEWEST_STRAYS), np.log(most))))
    return len(points), strays, points[0].shape[1]


def _with_strays(
    points: Arrays, weights: Arrays, strays: np.ndarray, shares: ArrayLike, rng: Generator
) -> Inputs:
    """Add the strays to each input whose share is above 0, giving them that share of its mass.

    Positions and weights are randomized, so that a method cannot identify the strays by them.
    """
    points, weights = list(points), list(weights)
    for index, share in enumerate(np.broadcast_to(shares, len(points))):
        if share > 0:
            own = (1 - share) * weights[index] / weights[index].sum()
            masses = np.append(own, share * rng.dirichlet(np.full(strays.shape[1], 2.0)))
            order = rng.permutation(len(masses))
            points[index] = np.concatenate([points[index], strays[index]])[order]
            weights[index] = masses[order]
    return points, weights


def _through_kmeans(
    points: Arrays, weights: Arrays, added: np.ndarray, level: float, rng: Generator
) -> Inputs:
    """Add these points, and reduce each input to as many as it had before."""
    reduced = [
        reduce(Measure(x, w), len(before), int(rng.integers(2**32)))
        for x, w, before in zip(
            *_with_strays(points, weights, added, level, rng), points, strict=True
        )
    ]
    return [each.points for each in reduced], [each.weights for each in reduced]


def _leading_mass(weights: np.ndarray, order: np.ndarray, share: float) -> np.ndarray:
    """Return each point's part of the first `share` of the mass, taking the points in `order`."""
    leading = np.empty(len(weights))
    # The point at the limit has a part of its mass there, so that the share is exact.
    leading[order] = np.diff(np.minimum(weights[order].cumsum(), share * weights.sum()), prepend=0)
    return leading


def _uneven_shares(count: int, level: float, rng: Generator) -> np.ndarray:
    return np.minimum(rng.uniform(0, 2 * level, count), MAX_UNEVEN_SHARE)


def _directions(count: int, dim: int, rng: Generator) -> np.ndarray:
    directions = rng.normal(size=(count, dim))
    return directions / np.linalg.norm(directions, axis=1, keepdims=True)


def _chosen(count: int, share: float, rng: Generator) -> np.ndarray:
    """Return a mask of a random `share` of the inputs: at least one if share > 0, but never all."""
    number = min(max(round(share * count), share > 0), count - 1)
    return rng.permutation(count) < number
