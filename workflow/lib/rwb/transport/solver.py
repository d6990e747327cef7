"""The base class of a `Batch`'s solvers, each of which handles the measures that suit it."""

from typing import TypeAlias

import numpy as np

from rwb.measures import Ints
from rwb.transport.ground_cost import GroundCost
from rwb.transport.plans import Couplings
from rwb.transport.problem import Sources, Target
from rwb.transport.workers import Workers

# Values of `changed`: what differs since the last `solve`. EVERYTHING forces a cold start.
EVERYTHING, POINTS, WEIGHTS = range(3)

Task: TypeAlias = Ints  # the measures that one thread takes in order


class Solver:
    # Below this correlation of the target's old and new points, a fresh start is the faster one.
    alike = 0.95

    def __init__(
        self, indices: Ints, plans: Couplings, ground: GroundCost, tabulates: bool, workers: Workers
    ) -> None:
        self._indices, self._plans, self._workers = indices, plans, workers
        self._ground, self._tabulates = ground, tabulates

    def solve(self, sources: Sources, target: Target, changed: int) -> None:
        """Write the arcs, the duals and the cost of each of its measures."""
        raise NotImplementedError

    def tasks(self, work: Ints, each: float, chunk: int = 1) -> list[Task]:
        """Split this solver's measures into tasks of whole chunks, with about `each` of `work`."""
        if work.sum() <= each:
            return [self._indices]
        before = (work.cumsum() - work)[::chunk]
        return np.split(self._indices, chunk * (np.flatnonzero(np.diff(before // each)) + 1))
