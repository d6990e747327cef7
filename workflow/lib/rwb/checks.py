"""Checks of the public functions' plain arguments."""

import math
from numbers import Integral
from typing import Any, TypeVar

import numpy as np

from rwb.errors import InputError

T = TypeVar("T")


def checked_type(value: object, kind: type[T], name: str) -> T:
    if not isinstance(value, kind):
        raise InputError(f"{name} must be an rwb.{kind.__name__}, not {type(value).__name__}")
    return value


def checked_number(value: Any, name: str) -> float:
    try:
        if math.isfinite(value):
            return float(value)
    except TypeError:
        pass
    raise InputError(f"{name} must be a finite number, not {value!r}")


def checked_count(value: Any, name: str, least: int = 1) -> int:
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def generator(seed: int) -> np.random.Generator:
    return np.random.default_rng(checked_count(seed, "seed", least=0))
