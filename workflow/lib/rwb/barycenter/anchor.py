"""The anchor: a rough barycenter, by distance from which a coreset sorts measures into layers."""

import numpy as np

from rwb.barycenter.coresets.draws import at_most, uniform
from rwb.barycenter.fixed import best_weights, why_stopped
from rwb.barycenter.problem import Problem
from rwb.barycenter.result import Barycenter, unscored
from rwb.checks import checked_count, checked_type, generator
from rwb.choices import MAX_ITER
from rwb.measures import Measure, Measures
from rwb.progress import Stop
from rwb.transport.settings import Settings, Zeta, checked_settings

TRIES = 3
# Relative gap and number of measures for the anchor's solves. A smaller gap or a larger sample
# would cost more than the coreset saves.
GAP, SAMPLE = 1e-2, 200


def anchor(
    Q: Measures, zeta: Zeta = 0.0, z: float = 2, tries: int = TRIES, seed: int = 0
) -> Barycenter:
    """Return the best fixed-support barycenter on the points of `tries` measures drawn by weight.

    For any α > 1, exact solves would come within 2^z · α of the optimum with probability
    1 − α^−tries. These stop at a gap of 1 %, and use a sample of 200 measures if there are more.

    Parameters
    ----------
    Q : Measures
    zeta, z
        As in `robust_transport`.
    tries, seed : int

    Returns
    -------
    Barycenter
        Its `cost` and `outliers` are those of the whole set, computed when first read.

    References
    ----------
    Wang, Huang, Yang and Zhang, On robust Wasserstein barycenter: the model and algorithm,
    SDM 2024.

    Examples
    --------
    >>> import rwb
    >>> rough = rwb.anchor(rwb.Measures([[0, 10], [2, 12]]))
    >>> len(rough), round(rough.cost)
    (2, 2)
    """
    settings = checked_settings(zeta, z)
    found, stop = find_anchor(
        checked_type(Q, Measures, "Q"), settings, generator(seed), checked_count(tries, "tries")
    )
    return unscored(Problem(Q, settings), found, stop)


def find_anchor(
    measures: Measures, settings: Settings, rng: np.random.Generator, tries: int = TRIES
) -> tuple[Measure, Stop]:
    """Return the anchor, and the reason why its solve stopped."""
    supports = [member.points for member in uniform(measures, tries, rng)]
    measures, settings = at_most(measures, settings, SAMPLE, rng)
    searches = [
        (best_weights(measures, settings, points, GAP, MAX_ITER), points) for points in supports
    ]
    best, points = min(searches, key=lambda pair: pair[0].cost)
    return Measure(points, best.weights), why_stopped(best, GAP)
