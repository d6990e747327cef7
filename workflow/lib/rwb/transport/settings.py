"""The checked parameters that every solver shares."""

import os
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from rwb.checks import checked_count, checked_number
from rwb.errors import InputError
from rwb.measures import Floats, Ints, as_numbers
from rwb.transport.ground_cost import GroundCost
from rwb.transport.metric import Metric

Zeta: TypeAlias = float | tuple[float, float] | ArrayLike  # or "auto", for a barycenter


class Settings(NamedTuple):
    zeta_mu: float | Floats  # one share for all measures, or an array with one for each
    zeta_nu: float
    z: float
    threads: int
    metric: Metric | None = None

    @property
    def ground(self) -> GroundCost:
        return GroundCost(self.z, self.metric)

    def shares(self, measures: int) -> Floats:
        return np.full(measures, self.zeta_mu)

    def for_subset(self, indices: Ints) -> "Settings":
        if isinstance(self.zeta_mu, np.ndarray):
            return self._replace(zeta_mu=self.zeta_mu[indices])
        return self

    def with_shares(self, zeta_each: ArrayLike | None, measures: int) -> "Settings":
        if zeta_each is None:
            return self
        if self.zeta_mu:
            raise InputError("give the inputs' shares as zeta or as zeta_each, not both")
        shares = as_numbers(zeta_each, "zeta_each")
        if shares.shape != (measures,):
            raise InputError(
                f"zeta_each must have shape ({measures},), a share for each measure, "
                f"not {shares.shape}"
            )
        if len(wrong := np.flatnonzero((shares < 0) | (shares >= 1))):
            raise InputError(
                f"zeta_each must lie in [0, 1), but entry {wrong[0]} is {shares[wrong[0]]:g}"
            )
        return self._replace(zeta_mu=shares)


def is_auto(zeta: Zeta) -> bool:
    return isinstance(zeta, str) and zeta == "auto"


def checked_settings(zeta: Zeta = 0.0, z: float = 2, threads: int | None = None) -> Settings:
    if is_auto(zeta):
        raise InputError('zeta="auto" is for the barycenters; here zeta must be a number or a pair')
    try:
        is_single = isinstance(zeta, float | int) or np.ndim(zeta) == 0
        zeta_mu, zeta_nu = map(float, (zeta, 0) if is_single else zeta)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        several = hasattr(zeta, "__len__") and not isinstance(zeta, str)
        hint = "; for a share for each input, use zeta_each" if several else ""
        raise InputError(
            f"zeta must be a number or a pair of numbers, not {zeta!r}{hint}"
        ) from None
    if not (0 <= zeta_mu < 1 and 0 <= zeta_nu < 1):
        raise InputError(f"zeta must lie in [0, 1), not {zeta!r}")
    if not checked_number(z, "z") >= 1:
        raise InputError(f"z must be at least 1, not {z!r}")
    threads = usable_cores() if threads is None else checked_count(threads, "threads")
    return Settings(zeta_mu, zeta_nu, float(z), threads)


def usable_cores() -> int:
    limit = os.environ.get("NUMBA_NUM_THREADS", "")
    if limit.isdigit() and int(limit) > 0:
        return int(limit)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
