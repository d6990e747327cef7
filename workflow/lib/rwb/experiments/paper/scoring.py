"""Timing a method, and scoring its answer against the noise-free data."""

import time
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

from numba.core import event
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from rwb.experiments.paper.protocol import Answer
from rwb.measures import Floats, Measure, Measures
from rwb.transport.batch import Batch
from rwb.transport.settings import checked_settings

Row: TypeAlias = dict[str, Any]
T = TypeVar("T")


class _CompilerClock(event.Listener):
    """Adds up the CPU time for which Numba holds its lock, to compile code or to load it."""

    def __init__(self) -> None:
        self.seconds, self._depth = 0.0, 0

    def on_start(self, _: object) -> None:
        self._depth += 1
        if self._depth == 1:
            self.seconds -= time.process_time()

    def on_end(self, _: object) -> None:
        self._depth -= 1
        if self._depth == 0:
            self.seconds += time.process_time()


def timed(method: Callable[..., T], *arguments: Any) -> tuple[T, float]:
    """Return the result, and the CPU seconds that it took without any compiling."""
    with event.install_listener("numba:compiler_lock", _CompilerClock()) as compiler:
        began = time.process_time()
        return method(*arguments), time.process_time() - began - compiler.seconds


class Objective:
    """Evaluates the barycenter objective on one set, for a sequence of results.

    Each result's points are matched to those of the previous one, whose plans give a warm start.
    """

    def __init__(self, measures: Measures, zeta: float = 0) -> None:
        self._measures, self._settings = measures, checked_settings(zeta)
        self._last: tuple[Batch, Floats] | None = None

    def __call__(self, result: Measure) -> float:
        shape = result.points - result.weights @ result.points
        if self._last is None or self._last[0].size != len(result):
            self._last = Batch(self._measures, len(result), self._settings), shape
        batch, last_shape = self._last
        _, order = linear_sum_assignment(cdist(last_shape, shape, "sqeuclidean"))
        self._last = batch, shape[order]
        return to_ten_digits(batch.solve(result.points[order], result.weights[order]))


def to_ten_digits(cost: float) -> float:
    """Round a cost to ten digits, since the later ones depend on the solver's warm start."""
    return float(f"{cost:.10g}")


class Scorer:
    """Scores answers against the noise-free set. It is faster if successive answers are similar."""

    def __init__(self, clean: Measures) -> None:
        self._cost = Objective(clean)

    def row(self, reference: Answer, answer: Answer, seconds: float | None) -> Row:
        """Return an answer's scores except `wd`, which `pot_distance` adds from the two measures.

        `converged` is true only if both the answer and its reference converged.
        """
        result = answer.measure
        return {
            "seconds": None if seconds is None else round(seconds, 6),
            "cost": None if result is None else self._cost(result),
            "gap": answer.gap,
            "converged": answer.converged and reference.converged,
            "barycenter": None if result is None else as_lists(result),
            "reference": as_lists(reference.required()),
        }


def as_lists(measure: Measure) -> dict[str, Any]:
    return {"points": measure.points.tolist(), "weights": measure.weights.tolist()}
