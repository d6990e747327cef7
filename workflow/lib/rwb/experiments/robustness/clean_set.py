"""The inputs that the experiment contaminates: a dataset, reduced for the slow methods."""

import numpy as np

from rwb.experiments.isolated.outcomes import Outcome
from rwb.measures import Floats, Measure, Measures

MAX_DEFAULT_SIZE = 60


def clean_set(
    dataset: Measures,
    max_measures: int,
    max_points: int,
    size: int | None,
    rng: np.random.Generator,
) -> Outcome:
    """Draw at most `max_measures` inputs, each thinned to at most `max_points` points.

    The record has `size`, the most atoms that a barycenter may have, and says what was left out.
    """
    drawn = [dataset[int(index)] for index in sorted(rng.permutation(len(dataset))[:max_measures])]
    points, weights = zip(*(_thinned(measure, max_points, rng) for measure in drawn), strict=True)
    median_size = sorted(map(len, points))[len(points) // 2]
    record = {
        "size": size or min(median_size, MAX_DEFAULT_SIZE),
        "available": len(dataset),
        "thinned_to": max_points if max(map(len, drawn)) > max_points else None,
    }
    return Outcome(record, points, weights)


def _thinned(measure: Measure, max_points: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    weights = measure.weights
    if len(measure) > max_points:
        weights = rng.multinomial(max_points, weights) / max_points
    return measure.points[weights > 0], weights[weights > 0]
