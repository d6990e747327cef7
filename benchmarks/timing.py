"""Wall-clock times, and the path that a solver's objective takes."""

import logging
import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def clocked(call: Callable[[], T], budget: float = 3) -> tuple[T, float]:
    """The result, and the fastest of up to 7 runs: as many as begin within `budget` seconds."""
    times: list[float] = []
    while len(times) < 7 and (not times or sum(times) < budget):
        began = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - began)
    return result, min(times)


def path_of(call: Callable[[], object]) -> list[tuple[float, ...]]:
    """(seconds, cost, lower bound) after each step that the fixed-support solver logs."""
    steps, log, began = [], logging.getLogger("rwb"), time.perf_counter()

    def keep(record: logging.LogRecord) -> bool:
        steps.append((time.perf_counter() - began, *record.args))
        return False

    log.setLevel(logging.DEBUG)
    log.addFilter(keep)
    call()
    log.removeFilter(keep)
    log.setLevel(logging.NOTSET)
    return steps
