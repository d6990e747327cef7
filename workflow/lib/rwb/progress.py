"""How a solver reports a step, and why it stopped."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Enum
from typing import NamedTuple

log = logging.getLogger("rwb")


class Stop(Enum):
    """Why a solver stopped. Each value completes the message "not converged: …"."""

    CONVERGED = ""
    MAX_ITER = "it reached max_iter"
    STALLED = "the gap stopped narrowing, so more steps would not help"
    MEMORY = "more atoms would pass the limit on memory"
    WEAK_BOUND = "in four or more dimensions there is only the pairwise bound, which lies too low"
    TOO_FEW_ATOMS = "no measure of this size was found within tol; leave the size out"


class Step(NamedTuple):
    remark: str
    cost: float | None = None
    bound: float | None = None


# Not a context variable, which the solvers' threads would not inherit.
_watchers: list[Callable[[Step], object]] = []


def report(remark: str = "", cost: float | None = None, bound: float | None = None) -> None:
    if cost is not None:
        remark += f"cost {cost:.6g}" + ("" if bound is None else f", at least {bound:.6g}")
    log.debug("%s", remark)
    for watcher in tuple(_watchers):
        watcher(Step(remark, cost, bound))


@contextmanager
def watching(watcher: Callable[[Step], object]) -> Iterator[None]:
    _watchers.append(watcher)
    try:
        yield
    finally:
        _watchers.remove(watcher)
