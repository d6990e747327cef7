"""Random draws of measures, by their weights."""

import numpy as np

from rwb.measures import Floats, Ints, Measures, subset
from rwb.transport.settings import Settings


def uniform(measures: Measures, size: int, rng: np.random.Generator) -> Measures:
    """Draw `size` measures by weight, with replacement, and give them equal weights."""
    return subset(measures, _uniform_indices(measures, size, rng))


def at_most(
    measures: Measures, settings: Settings, size: int, rng: np.random.Generator
) -> tuple[Measures, Settings]:
    """Return the set, or `size` draws from it if it is larger, with the matching settings."""
    if len(measures) <= size:
        return measures, settings
    drawn = _uniform_indices(measures, size, rng)
    return subset(measures, drawn), settings.for_subset(drawn)


def _uniform_indices(measures: Measures, size: int, rng: np.random.Generator) -> Ints:
    return rng.choice(len(measures), size, p=measures.measure_weights)


def evenly_by_weight(measures: Measures, most: int) -> Ints:
    """Return up to `most` indices, at evenly spaced quantiles of the measure weights."""
    count = min(most, len(measures))
    return measures.measure_weights.cumsum().searchsorted((np.arange(count) + 0.5) / count)


def draw_from_layer(
    members: Ints, measure_weights: Floats, size: int, rng: np.random.Generator
) -> tuple[Ints, Floats]:
    """Draw `size` members with replacement, and split the layer's weight equally among them."""
    weights = measure_weights[members]
    return rng.choice(members, size, p=weights / weights.sum()), np.full(size, weights.sum() / size)


def members_by_layer(layers: Ints, measure_weights: Floats) -> dict[int, Ints]:
    """Map each layer to the indices of its measures, leaving out those of weight 0."""
    counted = measure_weights > 0
    return {
        int(layer): np.flatnonzero(counted & (layers == layer))
        for layer in np.unique(layers[counted])
    }
