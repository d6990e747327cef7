"""The cost of moving a unit of mass, which is the interface between geometry and solvers.

A kernel takes its costs from the points, by `euclidean.py`, or from a *table* of all of them. A
user's metric always fills a table, and so does the Euclidean distance in many dimensions.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from rwb.measures import Floats, Ints
from rwb.transport.euclidean import panels_of, write_costs
from rwb.transport.lanes import LANES, padded
from rwb.transport.metric import Metric, check_fits
from rwb.transport.workers import stop_if_abandoned

MANY_AXES = 16  # from this dimension on, k-d trees prune nothing, so costs are tabulated
LARGEST_TABLE = 50_000_000  # most entries in a table of Euclidean costs, to limit the memory
STEPS_IN_CALL, COSTS_IN_CALL = 200_000_000, 2_000_000  # work per call, kept short for Ctrl-C
NO_TABLE = np.empty((0, 0))


class CostScale(NamedTuple):
    """A cost scale: distance r costs min((stretch · r)^z, top). For a table's entries, z = 1."""

    z: float
    stretch: float
    top: float


class GroundCost(NamedTuple):
    z: float
    metric: Metric | None = None

    def table(self, points: Floats, atoms: Floats) -> Floats:
        """Return a table with the costs in [:n, :k], a dummy row and column, and lane padding.

        The dummies cost 0, and ∞ where they meet. A table may be shared, so it must not be changed.
        """
        if self.metric:
            return self.metric.remembered(points, atoms, lambda: self._of_metric(points, atoms))
        table, panels = empty_table(len(points), len(atoms)), panels_of(atoms)
        step, line = 1 + STEPS_IN_CALL // panels.size, np.empty(LANES)
        for first in range(0, len(points), step):
            stop_if_abandoned()
            rows = slice(first, first + step)
            write_costs(read_only(points[rows]), panels, len(atoms), self.z, line, table[rows])
        return table

    def _of_metric(self, points: Floats, atoms: Floats) -> Floats:
        assert self.metric
        check_fits(len(points), len(atoms))
        table, step = empty_table(len(points), len(atoms)), 1 + COSTS_IN_CALL // len(atoms)
        for first in range(0, len(points), step):
            stop_if_abandoned()
            distances = self.metric.between(points[first : first + step], atoms)
            with np.errstate(over="ignore"):  # the batch reports it, if a plan must pay it
                table[first : first + len(distances), : len(atoms)] = distances**self.z
        return table

    def transposed_table(self, points: Floats, atoms: Floats) -> Floats:
        """Return the costs as `table` does, but with a row for each atom."""
        if not self.metric:
            return self.table(atoms, points)
        table, (n, k) = empty_table(len(atoms), len(points)), (len(points), len(atoms))
        table[:k, :n] = self.table(points, atoms)[:n, :k].T
        return table

    def nearest(self, points: Floats, atoms: Floats) -> tuple[Floats, Ints]:
        """Return each point's distance (or its square) to its nearest atom, and that atom."""
        if not self.metric and len(points) * len(atoms) > 100_000 and atoms.shape[1] < MANY_AXES:
            return KDTree(atoms).query(points)
        between = self.metric.between if self.metric else partial(cdist, metric="sqeuclidean")
        step = 1 + COSTS_IN_CALL // (len(atoms) if self.metric else atoms.size)
        parts = (between(points[at : at + step], atoms) for at in range(0, len(points), step))
        least, which = zip(
            *((part.min(axis=1), part.argmin(axis=1)) for part in parts), strict=True
        )
        return np.concatenate(least), np.concatenate(which)


def empty_table(rows: int, columns: int) -> Floats:
    table = np.zeros((rows + 1, padded(columns + 1)))
    table[rows, columns] = np.inf
    return table


def read_only(array: Any) -> Any:
    """Return a read-only view, like a set's points, so that Numba compiles only one version."""
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view
