"""The clean set's own barycenter, and how much worse each result fits the clean set."""

import numpy as np

from rwb.barycenter.free import free_barycenter
from rwb.experiments.isolated.outcomes import Outcome
from rwb.measures import Measure, Measures
from rwb.transport.distance import costs

REFERENCE_STARTS = 5
MIN_COST_IN_SQUARED_RADII = 1e-12  # below this cost, the inputs count as identical


def reference_of(clean: Outcome, rng: np.random.Generator) -> Outcome:
    """Return the best of a few ordinary barycenters, with its `cost` and the `unit` of a loss.

    The unit is that cost. If the inputs are all the same, it is their squared radius instead.
    """
    inputs, size = Measures(clean.points, clean.weights), clean.record["size"]
    seeds = rng.integers(2**32, size=REFERENCE_STARTS).tolist()
    means = [free_barycenter(inputs, size, seed=seed, threads=1) for seed in seeds]
    best = min(means, key=lambda mean: mean.cost)
    points, weights = best.points[best.weights > 0], best.weights[best.weights > 0]
    cost = _cost(inputs, Measure(points, weights))
    squared_radius = _cost(inputs, Measure([weights @ points])) or 1.0
    unit = cost if cost > MIN_COST_IN_SQUARED_RADII * squared_radius else squared_radius
    return Outcome({"cost": cost, "unit": unit}, [points], [weights])


class Judge:
    def __init__(self, clean: Outcome, reference: Outcome) -> None:
        self._inputs, self._reference = Measures(clean.points, clean.weights), reference.record

    def cost_and_loss(self, result: Outcome) -> dict[str, float]:
        cost = _cost(self._inputs, Measure(*result.measure))
        return {"cost": cost, "loss": (cost - self._reference["cost"]) / self._reference["unit"]}


def _cost(inputs: Measures, result: Measure) -> float:
    return float(costs(inputs, result, threads=1).mean())
