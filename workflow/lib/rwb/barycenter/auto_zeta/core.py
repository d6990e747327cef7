"""The core of a set: the places where most of its inputs have mass.

It is found on a sample of fixed size, from distances alone, so the units cannot matter.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist

from rwb.arrays import Floats, Ints, Mask
from rwb.barycenter.thinning import LARGEST_SKETCH
from rwb.barycenter.trimmed import MAJORITY, sample_of
from rwb.measures import Measure, Measures
from rwb.transport.nearest import nearest_distances

PROBES = 1000  # number of sampled points that are tested for being in the core
ATOMS = 256  # number of probes that are kept to represent the core
THINNER = 8  # two densities must differ by this factor to count as clearly different
MIN_SPACING_RATIO = 2  # least ratio of the point spacings of two clearly different densities
NEIGHBOURS = 10  # number of nearest neighbours from which the local density is estimated
FEW = 0.25  # share (of the probes, or of the inputs) that counts as a small minority
NEARLY_ALL, WIDE_RADIUS = 0.9, 3  # a cluster in this share of the inputs may have this radius
FEWEST_PROBES = 5  # fewer probes than this are outliers of the data, and no such cluster
RARE = 0.04  # on a line, a far cluster below this share of the mass joins the core with its edges
CLUSTER_RADIUS = 2  # radius of a cluster, in core widths
SURROUNDINGS = 8  # radius of the region that a cluster is compared with, in core widths
MIN_CLUSTER_SHARE = 0.4  # a cluster holds over this share of the surrounding mass; noise has less


class Core(NamedTuple):
    atoms: Floats
    width: float  # unit of distance: half the median distance within a connected part

    def widths_from(self, measures: Measures) -> Floats:
        """Give each point's distance from the core, in widths."""
        distances = nearest_distances(measures.flat_points, self.atoms)
        return distances / self.width if self.width else np.where(distances > 0, np.inf, 0)


def find_core(measures: Measures) -> Core | None:
    """Find the core of a set, or return None if the inputs have too little in common."""
    rng = np.random.default_rng(0)
    asked = [measures[index] for index in sample_of(measures, rng)]
    clouds = [mu.points[np.unique(_drawn(mu, LARGEST_SKETCH, rng))] for mu in asked]
    each = PROBES // len(asked)
    probes = np.concatenate([mu.points[_drawn(mu, each, rng)] for mu in asked])

    distances = np.column_stack([nearest_distances(probes, cloud) for cloud in clouds])
    distances[np.arange(len(probes)), np.arange(len(asked)).repeat(each)] = np.inf
    distances.sort(axis=1)
    others = len(asked) - 1
    to_most = distances[:, int(np.ceil(MAJORITY * others)) - 1]
    to_half, to_few = distances[:, (others - 1) // 2], distances[:, int(FEW * others)]
    # Inputs on one grid share their points, so their own spacing counts too.
    spacing = max(_usual(to_half), float(np.median(list(map(_spacing, clouds[:NEIGHBOURS])))))
    ratio = spacing_ratio(measures.dim)
    inside = to_most <= ratio * spacing
    if inside.mean() < FEW:
        return None

    atoms = rng.permutation(probes[inside])[:ATOMS]
    width = max(_usual_distance(atoms) / 2, MIN_SPACING_RATIO * spacing)
    to_core = nearest_distances(probes, atoms)
    is_shared = to_most <= np.minimum(CLUSTER_RADIUS * width, ratio * to_few + spacing)
    is_cluster = is_shared & _in_clusters(probes, to_core > width, CLUSTER_RADIUS * width, width)
    radius, to_all = WIDE_RADIUS * width, distances[:, int(np.ceil(NEARLY_ALL * others)) - 1]
    if measures.dim > 1:  # A cluster that nearly all inputs have may be wider.
        is_shared = to_all <= np.minimum(radius, ratio**2 * to_few + spacing)
        is_wide = is_shared & _in_clusters(probes, to_core > radius, radius, width)
        is_cluster |= is_wide & (is_wide.sum() >= FEWEST_PROBES)
    else:  # On a line, noise would pass that test, so the cluster must be all that lies far out.
        is_far = to_core > 2 * radius
        if (is_cluster & is_far).any() and is_far.mean() < RARE:
            to_cluster = nearest_distances(probes, probes[is_cluster & is_far])
            if np.mean(to_cluster[is_far] > radius) <= FEW:
                is_cluster |= is_far & (to_cluster <= 2 * radius)
    return Core(np.concatenate([atoms, probes[is_cluster]]), width)


def spacing_ratio(dim: int) -> float:
    """Return the ratio of point spacings at which two densities count as clearly different."""
    return float(max(MIN_SPACING_RATIO, THINNER ** (1 / dim)))


def mass_of(measures: Measures, chosen: Mask | Floats) -> Floats:
    """Sum the mass of the chosen points of each input."""
    return np.add.reduceat(measures.flat_weights * chosen, measures.offsets[:-1])


def _drawn(measure: Measure, count: int, rng: np.random.Generator) -> Ints:
    """Draw one row from each of `count` equal slices of the mass."""
    levels = (np.arange(count) + rng.random(count)) / count
    return np.minimum(measure.weights.cumsum().searchsorted(levels), len(measure) - 1)


def _usual(distances: Floats) -> float:
    """Return a typical distance: a quantile below the median, as half the mass may be noise."""
    return float(np.quantile(distances, 1 - MAJORITY))


def _spacing(cloud: Floats) -> float:
    distances = cdist(cloud, cloud)
    return _usual(np.where(distances > 0, distances, distances.max()).min(axis=1))


def _usual_distance(atoms: Floats) -> float:
    """Return the median distance within connected parts, which ignores gaps between clusters."""
    distances = cdist(atoms, atoms)
    are_close = distances <= np.partition(distances, NEIGHBOURS, axis=1)[:, [NEIGHBOURS]]
    _, part = connected_components(are_close, directed=False)
    return float(np.median(distances[part[:, None] == part]))


def _in_clusters(probes: Floats, is_outside: Mask, radius: float, width: float) -> Mask:
    """Mark the probes outside the core that have much of their surroundings within `radius`."""
    distances, is_marked = cdist(probes[is_outside], probes[is_outside]), is_outside.copy()
    close, around = ((distances <= each).sum(axis=1) for each in (radius, SURROUNDINGS * width))
    is_marked[is_outside] = close > MIN_CLUSTER_SHARE * around
    return is_marked
