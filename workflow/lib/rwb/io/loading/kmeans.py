"""Reducing an item to at most k weighted points."""

from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from rwb.io.readers.seeds import content_seed
from rwb.measures import Floats, Ints, Measure

_SUBSAMPLE_PER_CLUSTER = 200
_SMALLEST_SUBSAMPLE = 12_000


def reduce(item: Measure, k: int, seed: int) -> Measure:
    """Return the k-means centres of `item`, each weighted by its cluster's share of the mass."""
    if len(item) <= k:
        return item
    carries_mass = item.weights > 0
    points, weights = item.points[carries_mass], item.weights[carries_mass]
    seed = content_seed(seed, points)

    draws = max(_SMALLEST_SUBSAMPLE, _SUBSAMPLE_PER_CLUSTER * k)
    if len(points) > draws:
        drawn = np.random.default_rng(seed).choice(len(points), draws, p=weights)
        rows, counts = _distinct(points[drawn], np.ones(draws))
        if len(rows) > k:
            return _cluster(points[drawn[rows]], counts, k, seed, whole=item)

    rows, masses = _distinct(points, weights)
    if len(rows) <= k:
        return Measure(points[np.sort(rows)], masses[np.argsort(rows)])
    return _cluster(points[rows], masses, k, seed)


def _distinct(points: Floats, weights: Floats) -> tuple[Ints, Floats]:
    """Return the first row and the total weight of each distinct point, sorted by coordinates."""
    order = np.lexsort(points.T[::-1])
    starts = np.flatnonzero(np.r_[True, np.diff(points[order], axis=0).any(axis=1)])
    return order[starts], np.add.reduceat(weights[order], starts)


def _cluster(
    sample: Floats, masses: Floats, k: int, seed: int, whole: Measure | None = None
) -> Measure:
    """Run k-means on the sample. Weight the centres by the full measure `whole`, if given."""
    # Importing scikit-learn takes a second, which data that is already small never pays.
    from sklearn import config_context
    from sklearn.cluster import KMeans

    # scikit-learn's `predict` loses its precision far from the origin.
    origin = sample.mean(axis=0)
    # With several threads, the order of the sums would change the result.
    with (
        _thread_pools().limit(limits=1),
        config_context(assume_finite=True, skip_parameter_validation=True),
    ):
        model = KMeans(k, n_init=1, random_state=seed)
        model.fit(sample - origin, sample_weight=masses / masses.max())
        if whole is None:
            shares = np.bincount(model.labels_, masses, minlength=k)
        else:
            shares = np.bincount(model.predict(whole.points - origin), whole.weights, minlength=k)
    return Measure(model.cluster_centers_[shares > 0] + origin, shares[shares > 0])


@cache
def _thread_pools() -> ThreadpoolController:
    """Return a cached thread pool controller: creating one is slower than clustering a digit."""
    return ThreadpoolController()
