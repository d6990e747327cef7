"""The large transports of a `Batch` that have many repeated points, solved with each point once."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from rwb.measures import Floats, Measure, Measures, set_of
from rwb.transport.plans import Couplings
from rwb.transport.repeats import repeats_of, split_plan
from rwb.transport.settings import Settings
from rwb.transport.workers import Workers

if TYPE_CHECKING:
    from rwb.transport.batch import Batch

TRACE = 1e-300  # a share that drops nothing


class MergedTransports:
    """Each has a batch of its own, since with fewer points another solver may suit it."""

    def __init__(
        self,
        measures: Measures,
        large: list[int],
        settings: Settings,
        plans: Couplings,
        workers: Workers,
        new_batch: Callable[[Measures, int, Settings], "Batch"],
    ) -> None:
        self._large, self._settings, self._shares = large, settings, settings.shares(len(measures))
        self._plans, self._workers, self._new_batch = plans, workers, new_batch
        self.move(measures)

    def move(self, measures: Measures) -> None:
        self._measures = measures
        self._rows = {index: repeats_of(measures[index].points) for index in self._large}
        self._batches: dict[int, Batch] = {}

    def solve(self, points: Floats, demand: Floats, has_new_points: bool) -> list[int]:
        """Write the plans of the measures for which merging pays, and return their indices."""
        if has_new_points:
            self._columns = repeats_of(points)
        chosen = [at for at, rows in self._rows.items() if self._columns.are_many or rows.are_many]
        batches = self._workers.map(lambda index: self._solve_one(index, points, demand), chosen)
        self._batches = dict(zip(chosen, batches, strict=True))
        return chosen

    def _solve_one(self, index: int, points: Floats, demand: Floats) -> "Batch":
        mu, rows, share = self._measures[index], self._rows[index], self._shares[index]
        columns, batch = self._columns, self._batches.get(index)
        weights = columns.totals(demand)
        k = len(weights)
        if not batch or batch.size != k:
            few = set_of(Measure(mu.points[rows.firsts], rows.totals(mu.weights)))
            # The least share gives it the dummy column that the other measures have.
            zeta = max(share, TRACE * (self._plans.duals.shape[1] > len(points)))
            batch = self._new_batch(few, k, self._settings._replace(zeta_mu=zeta, threads=1))
        batch.solve(points[columns.firsts], weights / weights.sum())
        supply, duals = mu.weights / (1 - share), batch.all_duals[0]
        split_plan(batch.plan(0), rows, supply, columns, demand, self._plans.of(index))
        self._plans.duals[index] = np.append(columns.on_members(duals[:k]), duals[k:])
        self._plans.costs[index] = batch.costs[0]
        return batch
