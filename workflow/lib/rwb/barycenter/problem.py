"""A barycenter problem (inputs and dropped shares), built from the solvers' common arguments."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rwb.barycenter.auto_zeta.rule import find_shares
from rwb.checks import checked_type
from rwb.errors import InputError
from rwb.measures import Floats, Ints, Measures, with_measure_weights
from rwb.transport.metric import Metric
from rwb.transport.settings import Settings, Zeta, checked_settings, is_auto


class Problem(NamedTuple):
    measures: Measures  # the inputs; a rejected one has the weight 0
    settings: Settings
    rejected: Ints = np.empty(0, np.int64)
    stray: NDArray[np.bool_] | None = None  # the points that zeta="auto" took for noise

    @property
    def zeta(self) -> Floats:
        shares = self.settings.shares(len(self.measures))
        shares[self.rejected] = 1
        return shares


def posed(
    Q: Measures,
    zeta: Zeta,
    z: float,
    threads: int | None,
    zeta_each: ArrayLike | None,
    metric: Metric | None = None,
) -> Problem:
    checked_type(Q, Measures, "Q")
    if not is_auto(zeta):
        settings = checked_settings(zeta, z, threads).with_shares(zeta_each, len(Q))
        return Problem(Q, settings._replace(metric=metric))
    if metric:
        raise InputError(
            'zeta="auto" needs Euclidean space, so with a metric give zeta as a number'
        )
    if zeta_each is not None:
        raise InputError('zeta="auto" finds the shares, so it cannot go with zeta_each')
    settings = checked_settings(0, z, threads)
    shares, stray = find_shares(Q, settings.threads)
    kept = shares < 1
    return Problem(
        with_measure_weights(Q, Q.measure_weights * kept),
        settings._replace(zeta_mu=shares * kept),
        np.flatnonzero(~kept),
        stray,
    )
