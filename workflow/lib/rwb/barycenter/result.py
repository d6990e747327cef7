"""What the solvers return."""

import logging
from collections.abc import Sequence

import numpy as np

from rwb.measures import Floats, Measure
from rwb.transport.batch import Batch

log = logging.getLogger("rwb")  # warnings when a solver stops early; its steps at debug level


class Barycenter(Measure):
    """A measure, with what the solver knows of it."""

    cost: float  # Σ ω_l W_z^z(μ_l, ν) over the whole set
    converged: bool
    lower_bound: float | None  # on the cost of any weights on these points; fixed support only
    # outliers[l][i] is the mass dropped from point i of input l. An (m, n) array if the inputs are
    # of one size, and else a tuple of arrays.
    outliers: Floats | Sequence[Floats]

    @property
    def gap(self) -> float | None:
        """The proved relative gap, (cost − lower_bound) / cost."""
        if self.lower_bound is None:
            return None
        return (self.cost - self.lower_bound) / self.cost if self.cost > 0 else 0.0


def finish(
    batch: Batch, points: Floats, weights: Floats, converged: bool, bound: float | None = None
) -> Barycenter:
    cost = batch.solve(points, weights)
    dropped, sizes = batch.dropped(), batch.measures.sizes
    dropped.flags.writeable = False
    alike = sizes.min() == sizes.max()
    result = Barycenter.__new__(Barycenter)
    result._freeze(
        points=points.copy(),
        weights=weights.copy(),
        cost=cost,
        converged=converged,
        lower_bound=None if bound is None else min(bound, cost),
        outliers=dropped.reshape(len(sizes), -1)
        if alike
        else tuple(np.split(dropped, batch.measures.offsets[1:-1])),
    )
    return result
