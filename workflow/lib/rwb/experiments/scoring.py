"""Timing a method, and scoring its answer against the noise-free data."""

import time
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple, TypeAlias, TypeVar

from rwb.measures import Measure, Measures
from rwb.transport.batch import Batch
from rwb.transport.settings import settings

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


class Scorer:
    """Scores answers against one reference. Each restarts from the plans of the one before."""

    def __init__(self, clean: Measures, reference: Answer) -> None:
        self._batch = cache(lambda size: Batch(clean, size, settings()))
        self._reference = reference

    def row(self, answer: Answer, seconds: float) -> Row:
        """All but `wd`, which the judge adds from the two measures.

        A score is only as good as its reference, so `converged` speaks for both.
        """
        result = answer.measure
        return {
            "seconds": round(seconds, 6),
            "cost": None if result is None else self._cost(result),
            "gap": answer.gap,
            "converged": answer.converged and self._reference.converged,
            "barycenter": None if result is None else _listed(result),
            "reference": _listed(self._reference.required()),
        }

    def _cost(self, result: Measure) -> float:
        cost = self._batch(len(result)).solve(result.points, result.weights)
        return float(f"{cost:.10g}")  # the last digits depend on what was scored before


def _listed(measure: Measure) -> dict[str, Any]:
    return {"points": measure.points.tolist(), "weights": measure.weights.tolist()}
