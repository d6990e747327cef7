"""What the solvers return."""

import logging
from collections.abc import Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from rwb.measures import Floats, Measure, Measures
from rwb.transport.batch import Batch
from rwb.transport.distance import solved
from rwb.transport.settings import Settings

log = logging.getLogger("rwb")  # warnings when a solver stops early; its steps at debug level

Outliers: TypeAlias = Floats | Sequence[Floats]


class Barycenter(Measure):
    """A measure, with what the solver knows of it."""

    converged: bool
    lower_bound: float | None  # on the cost of any weights on these points; fixed support only
    _problem: tuple[Measures, Settings]  # of a result that was found on a sample

    @property
    def cost(self) -> float:
        """Σ ω_l W_z^z(μ_l, ν) over the whole set."""
        return self._scores[0]

    @property
    def outliers(self) -> Outliers:
        """outliers[l][i] is the mass dropped from point i of input l.

        An (m, n) array if the inputs are of one size, and else a tuple of arrays.
        """
        return self._scores[1]

    @property
    def gap(self) -> float | None:
        """The proved relative gap, (cost − lower_bound) / cost."""
        if self.lower_bound is None:
            return None
        return (self.cost - self.lower_bound) / self.cost if self.cost > 0 else 0.0

    @cached_property
    def _scores(self) -> tuple[float, Outliers]:
        measures, settings = self._problem
        return _scores_of(solved(measures, self, settings))

    def __getstate__(self) -> dict[str, Any]:
        """A stored result holds its scores, and not the set."""
        return vars(self) | {"_scores": self._scores, "_problem": None}


def finish(
    batch: Batch, points: Floats, weights: Floats, converged: bool, bound: float | None = None
) -> Barycenter:
    cost = batch.solve(points, weights)
    bound = None if bound is None else min(bound, cost)
    return _new(points, weights, converged=converged, lower_bound=bound, _scores=_scores_of(batch))


def unscored(measures: Measures, settings: Settings, found: Measure, converged: bool) -> Barycenter:
    """A pass over the whole set can cost more than a solve on a sample, so it waits until asked."""
    fields = {"converged": converged, "lower_bound": None, "_problem": (measures, settings)}
    return _new(found.points, found.weights, **fields)


def _new(points: Floats, weights: Floats, **fields: Any) -> Barycenter:
    result = Barycenter.__new__(Barycenter)
    result._freeze(points=points.copy(), weights=weights.copy(), **fields)
    return result


def _scores_of(batch: Batch) -> tuple[float, Outliers]:
    cost, dropped, sizes = float(batch.mean(batch.costs)), batch.dropped(), batch.measures.sizes
    dropped.flags.writeable = False
    if sizes.min() == sizes.max():
        return cost, dropped.reshape(len(sizes), -1)
    return cost, tuple(np.split(dropped, batch.measures.offsets[1:-1]))
