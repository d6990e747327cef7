"""Timing a method, and scoring its answer against the noise-free data."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias, TypeVar

import ot
from scipy.spatial.distance import cdist

from rwb.measures import Measure, Measures
from rwb.transport.distance import costs

Row: TypeAlias = dict[str, Any]
T = TypeVar("T")


class Answer(NamedTuple):
    measure: Measure | None  # None if the method failed
    converged: bool  # whether it met its own stopping rule
    gap: float | None = None

    def required(self) -> Measure:
        if self.measure is None:
            raise RuntimeError("a solver that cannot fail gave no result")
        return self.measure


def timed(method: Callable[..., T], *arguments: Any) -> tuple[T, float]:
    """The result, and the CPU seconds that it took."""
    began = time.process_time()
    return method(*arguments), time.process_time() - began


def score(answer: Answer, seconds: float, reference: Answer, clean: Measures) -> Row:
    """A score is only as good as its reference, so `converged` speaks for both."""
    result = answer.measure
    return {
        "seconds": seconds,
        "wd": None if result is None else squared_distance(result, reference.required()),
        "cost": None if result is None else objective(clean, result, zeta=0),
        "gap": answer.gap,
        "converged": answer.converged and reference.converged,
    }


def objective(measures: Measures, result: Measure, zeta: float) -> float:
    return float(measures.measure_weights @ costs(measures, result, zeta))


def squared_distance(first: Measure, second: Measure) -> float:
    """W₂² by POT, so that the judge is not the solver being judged."""
    cost = cdist(first.points, second.points, "sqeuclidean")
    unit = cost.max() or 1.0  # POT's tolerances are absolute
    weights = first.weights.copy(), second.weights.copy()
    value, log = ot.emd2(*weights, cost / unit, numItermax=10**9, log=True)
    if log["warning"]:
        raise RuntimeError(f"POT could not score a result: {log['warning']}")
    return float(value * unit)
