"""`rwb.KBarycenters`: clustering measures, as a scikit-learn estimator."""

from typing import Any, Self

import numpy as np
from sklearn.base import (
    BaseEstimator,
    ClassNamePrefixFeaturesOutMixin,
    ClusterMixin,
    TransformerMixin,
)
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted

from rwb.barycenter.clustering import find_clusters, first_settings
from rwb.barycenter.free import free_barycenter
from rwb.barycenter.registration.poses import checked_motion
from rwb.barycenter.registration.search import registered
from rwb.measures import Floats, Ints, Measures, matched
from rwb.transport.distance import solved_in_parts
from rwb.transport.settings import Zeta


class KBarycenters(ClassNamePrefixFeaturesOutMixin, ClusterMixin, TransformerMixin, BaseEstimator):
    """k-means for measures, with robust barycenters as the centres.

    Its methods take a `Measures`, or whatever makes one, such as an (m, n, d) array.

    Parameters
    ----------
    n_clusters : int
    zeta : float, pair of floats or "auto"
        The share that each input drops, and that of the centres. With "auto", distances are taken
        without the mass that lies far from an input's own centre.
    random_state : int, RandomState or None
    z : float
        The power of the distance, at least 1.
    size : int, optional
        Points of each centre; by default the median size of the inputs.
    align : {"shift", "rigid", "similarity"}, optional
        Align each input to each centre, as `rwb.align` does.
    mirror : bool
        Let `align` reflect inputs too.
    threads : int, optional

    Attributes
    ----------
    labels_ : (m,) array
    cluster_centers_ : list of Barycenter
    inertia_ : float
        The weighted mean of the costs W_z^z from each input to its centre.

    References
    ----------
    Ye, Wu, Wang and Li, Fast discrete distribution clustering using Wasserstein barycenter with
    sparse support, IEEE Transactions on Signal Processing, 2017.

    Examples
    --------
    >>> import rwb
    >>> flat, tall = [[-2, 0], [2, 0]], [[0, -2], [0, 2]]
    >>> rwb.KBarycenters(2).fit_predict([flat, tall, flat, tall]).tolist()
    [0, 1, 0, 1]
    """

    def __init__(
        self,
        n_clusters: int,
        zeta: Zeta = 0.0,
        random_state: Any = 0,
        z: float = 2,
        size: int | None = None,
        align: str | None = None,
        mirror: bool = False,
        threads: int | None = None,
    ) -> None:
        self.n_clusters, self.zeta, self.random_state = n_clusters, zeta, random_state
        self.z, self.size, self.align, self.mirror, self.threads = z, size, align, mirror, threads

    def fit(self, X: Any, y: object = None) -> Self:
        """Find the centres and each measure's label. `y` is ignored."""
        measures, seed = _as_measures(X), self.random_state
        if not isinstance(seed, int | np.integer):
            seed = check_random_state(seed).randint(2**31)
        common = {"zeta": self.zeta, "z": self.z, "seed": seed, "threads": self.threads}
        has_weight = measures.measure_weights > 0  # the others get a label, but form no cluster
        labels, starts, moved = find_clusters(
            measures if has_weight.all() else measures[has_weight],
            self.n_clusters,
            size=self.size,
            motion=self.align,
            mirror=self.mirror,
            **common,
        )
        self.cluster_centers_ = [
            free_barycenter(moved[labels == label], init=start, **common)
            for label, start in enumerate(starts)
        ]
        costs = self._costs(measures)
        self.labels_ = costs.argmin(axis=1)
        self.inertia_ = float(measures.measure_weights @ costs.min(axis=1))
        return self

    def transform(self, X: Any) -> Floats:
        """Return the (m, n_clusters) distances W_z to the centres."""
        return self._costs(_as_measures(X)) ** (1 / self.z)

    def predict(self, X: Any) -> Ints:
        """Return the label of the centre that is nearest to each measure."""
        return self._costs(_as_measures(X)).argmin(axis=1)

    def score(self, X: Any, y: object = None) -> float:
        """Return minus the inertia of these measures, so that more is better. `y` is ignored."""
        measures = _as_measures(X)
        return -float(measures.measure_weights @ self._costs(measures).min(axis=1))

    @property
    def _n_features_out(self) -> int:
        """The number of columns of `transform`, which `get_feature_names_out` needs."""
        return len(self.cluster_centers_)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array, tags.input_tags.three_d_array = False, True
        return tags

    def _costs(self, measures: Measures) -> Floats:
        check_is_fitted(self, "cluster_centers_")
        motion = checked_motion(self.align, self.mirror, measures.dim)
        settings, columns = first_settings(measures, self.zeta, self.z, self.threads), []
        for centre in self.cluster_centers_:
            target, moved = matched(centre, measures, "a centre"), measures
            unit: Floats | float = 1.0
            if motion:
                poses = registered(measures, settings, target, motion)
                # Undo the scaling, or the smallest centre would be the nearest to every input.
                moved, unit = poses.applied(measures), poses.scale
            parts = solved_in_parts(moved, target, settings)
            columns.append(np.concatenate([batch.costs for batch in parts]) / unit**self.z)
        return np.column_stack(columns)


def _as_measures(given: Any) -> Measures:
    return given if isinstance(given, Measures) else Measures(given)
