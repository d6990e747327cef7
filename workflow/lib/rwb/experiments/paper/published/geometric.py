"""The layering that the paper's experiments ran, which differs from its Algorithm 1."""

import numpy as np

from rwb.barycenter.coresets.draws import draw_from_layer, members_by_layer
from rwb.measures import Floats, Measures, subset


def geometric_coreset(
    measures: Measures,
    costs: Floats,
    radius: float,
    base: float,
    per_layer: int,
    rng: np.random.Generator,
) -> Measures:
    """`per_layer` draws from every layer, however small. Layer j ends at cost radius · base^j."""
    layers = np.ceil(np.log(np.maximum(costs / radius, 1)) / np.log(base)).astype(np.int64)
    omega = measures.measure_weights
    drawn = [
        draw_from_layer(members, omega, per_layer, rng)
        for members in members_by_layer(layers, omega).values()
    ]
    return subset(measures, *map(np.concatenate, zip(*drawn, strict=True)))
