"""The layered coreset of Wang, Huang, Yang and Zhang (SDM 2024), Algorithm 1.

It approximates the objective Σ ω_l W_z^z(μ_l, ν), for ν near an anchor, by a weighted sample. Each
layer reaches twice as far from the anchor as the one before, and is sampled separately.
"""

import math

import numpy as np

from rwb.barycenter.coresets.calibration import calibrated, standardised
from rwb.barycenter.coresets.draws import draw_from_layer, members_by_layer
from rwb.checks import checked_count, checked_number, checked_type, generator
from rwb.errors import InputError
from rwb.measures import Floats, Ints, Measure, Measures, freeze, matched, subset
from rwb.transport.batch import Batch
from rwb.transport.distance import solved
from rwb.transport.settings import Settings, Zeta, checked_settings

EPS = 0.1


class Coreset(Measures):
    """A weighted sample of a larger set, which is a `Measures`.

    Attributes
    ----------
    indices : (s,) array
        The members' indices in that set, which may repeat.
    weights : (s,) array
        Its `measure_weights`, which sum to 1.

    References
    ----------
    Wang, Huang, Yang and Zhang, On robust Wasserstein barycenter: the model and algorithm,
    SDM 2024, algorithm 1.

    Examples
    --------
    >>> import rwb
    >>> S = rwb.coreset(rwb.Measures([[1], [1]]), anchor=rwb.Measure([0]))
    >>> S.indices.tolist(), S.weights.tolist()
    ([0, 1], [0.5, 0.5])
    """

    indices: Ints
    weights: Floats


def coreset(
    Q: Measures,
    anchor: Measure,
    zeta: Zeta = 0.0,
    z: float = 2,
    per_layer: int = 30,
    eps: float = EPS,
    calibrate: bool = False,
    seed: int = 0,
) -> Coreset:
    """Sample a few measures whose objective is close to that of `Q` for barycenters near `anchor`.

    Let H^z be the objective at the anchor. Layer j = 0 … K = ⌈log₂(1 / eps)⌉ holds the measures
    up to 2^j · H from it, and gives `per_layer` draws, or all its members if there are no more. Of
    those beyond, the nearest and the farthest are kept, with their layer's weight and cost.

    Parameters
    ----------
    Q : Measures
    anchor : Measure
        A rough barycenter, such as that of `rwb.anchor`.
    zeta, z
        As in `robust_transport`.
    per_layer : int
    eps : float
        Between 0 and 1.
    calibrate : bool
        Tilt the weights, where that is possible, until the cost at the anchor and the mean
        position of the kept mass are those of `Q`. That is our addition to the paper.
    seed : int

    Returns
    -------
    Coreset

    References
    ----------
    Wang, Huang, Yang and Zhang, On robust Wasserstein barycenter: the model and algorithm,
    SDM 2024, algorithm 1.

    Examples
    --------
    >>> import numpy as np, rwb
    >>> Q = rwb.Measures(np.random.default_rng(0).normal(size=(500, 5, 2)))
    >>> rough = rwb.anchor(Q)
    >>> S = rwb.coreset(Q, rough, calibrate=True)
    >>> len(S) < 150, bool(np.isclose(S.weights @ rwb.costs(S, rough), rough.cost))
    (True, True)
    """
    if not 0 < checked_number(eps, "eps") < 1:
        raise InputError(f"eps must lie between 0 and 1, not {eps!r}")
    per_layer, rng = checked_count(per_layer, "per_layer"), generator(seed)
    anchor = matched(
        checked_type(anchor, Measure, "anchor"), checked_type(Q, Measures, "Q"), "anchor"
    )
    layers = Layers(Q, anchor, checked_settings(zeta, z), eps)
    return layers.draw(per_layer, calibrate, rng)


class Layers:
    """A set sorted into layers by exact distance from `anchor`, at one transport per measure."""

    def __init__(
        self, measures: Measures, anchor: Measure, settings: Settings, eps: float = EPS
    ) -> None:
        self.measures, self.anchor, self.settings, self._eps = measures, anchor, settings, eps
        batch = solved(measures, anchor, settings)
        omega, root = measures.measure_weights, 1 / settings.z
        self._costs = batch.costs
        self.radius = float(batch.mean(self._costs)) ** root
        limits = self.radius * 2.0 ** np.arange(math.ceil(-math.log2(eps)) + 1)
        self._members = members_by_layer(limits.searchsorted(self._costs**root), omega)
        self._outer = len(limits)
        self._features = standardised(np.column_stack([self._costs, kept_means(batch)]), omega)

    def around(self, anchor: Measure, cost: float) -> "Layers":
        return Layers(self.measures, anchor, self.settings, self._eps)

    def draw(self, per_layer: int, calibrate: bool, rng: np.random.Generator) -> Coreset:
        omega = self.measures.measure_weights
        parts = [
            self._extremes(members)
            if layer == self._outer
            else drawn_or_all(members, omega, per_layer, rng)
            for layer, members in self._members.items()
        ]
        return assembled(self.measures, parts, self._features if calibrate else None)

    def _extremes(self, members: Ints) -> tuple[Ints, Floats]:
        costs, weights = self._costs[members], self.measures.measure_weights[members]
        if costs.min() == costs.max():
            return members[:1], weights.sum(keepdims=True)
        farness = (costs - costs.min()) / np.ptp(costs)
        ends = members[[costs.argmin(), costs.argmax()]]
        return ends, np.array([weights @ (1 - farness), weights @ farness])


def drawn_or_all(
    members: Ints, omega: Floats, draws: int, rng: np.random.Generator
) -> tuple[Ints, Floats]:
    if len(members) <= draws:
        return members, omega[members]
    return draw_from_layer(members, omega, draws, rng)


def assembled(
    measures: Measures, parts: list[tuple[Ints, Floats]], features: Floats | None
) -> Coreset:
    """Join the layers' draws and weights into a coreset, calibrated on `features` if given."""
    indices, weights = map(np.concatenate, zip(*parts, strict=True))
    if features is not None:
        weights = calibrated(weights, features[indices])
    sample, result = subset(measures, indices, weights), Coreset.__new__(Coreset)
    freeze(result, **vars(sample), indices=indices, weights=sample.measure_weights)
    return result


def kept_means(batch: Batch) -> Floats:
    """Return the mean position of the mass that each measure keeps, as an (m, d) array."""
    measures = batch.measures
    kept = measures.flat_weights - batch.dropped()
    sums = [np.add.reduceat(kept * axis, measures.offsets[:-1]) for axis in measures.flat_points.T]
    return np.column_stack(sums) / (1 - batch.shares[:, None])
