"""The checked parameters that every solver shares."""

import math
import os
from numbers import Integral
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

Zeta: TypeAlias = float | tuple[float, float] | ArrayLike


class Settings(NamedTuple):
    zeta_mu: float
    zeta_nu: float
    z: float
    threads: int


def settings(zeta: Zeta = 0.0, z: float = 2, threads: int | None = None) -> Settings:
    try:
        zeta_mu, zeta_nu = map(float, (zeta, 0) if np.ndim(zeta) == 0 else zeta)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        raise ValueError(f"zeta must be a number or a pair of numbers, not {zeta!r}") from None
    if not (0 <= zeta_mu < 1 and 0 <= zeta_nu < 1):
        raise ValueError(f"zeta must lie in [0, 1), not {zeta!r}")
    if not number(z, "z") >= 1:
        raise ValueError(f"z must be at least 1, not {z!r}")
    threads = _usable_cores() if threads is None else count(threads, "threads")
    return Settings(zeta_mu, zeta_nu, float(z), threads)


def number(value: Any, name: str) -> float:
    try:
        if math.isfinite(value):
            return float(value)
    except TypeError:
        pass
    raise ValueError(f"{name} must be a finite number, not {value!r}")


def count(value: Any, name: str, least: int = 1) -> int:
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def generator(seed: int) -> np.random.Generator:
    return np.random.default_rng(count(seed, "seed", least=0))


def _usable_cores() -> int:
    limit = os.environ.get("NUMBA_NUM_THREADS", "")
    if limit.isdigit() and int(limit) > 0:
        return int(limit)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
