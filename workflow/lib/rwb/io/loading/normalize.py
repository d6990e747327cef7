"""Centring and scaling an item by its main body, ignoring distant outliers (strays)."""

import numpy as np
from numpy.typing import NDArray

from rwb.io.guards.notices import notice
from rwb.io.readers.meshes.surface import Surface
from rwb.measures import Floats, Measure

MOST_STRAY_MASS = 1 / 6  # the largest share of the mass that can count as strays
FAR = 2  # the least distance of strays from the centre, in radii of the body
# With n points, strays must lie another _CHANCE / n radii out, as a gap may be due to chance.
_CHANCE = 20
# Test every gap whose outer radius exceeds its inner one by this factor. It is below FAR because a
# gap looks narrower from the first estimate of the centre.
_WORTH_TRYING = 1.3


def into_unit_ball(measure: Measure, place: object) -> Measure:
    """Shift and scale all points so that the body has mean 0 and radius 1. Strays stay outside."""
    body = _body(measure)
    if strays := np.count_nonzero(measure.weights[~body]):
        notice(place, f"it is centred and scaled without its far strays ({strays:,} of its points)")
    centre, distances = _seen_from(measure, body)
    return Measure((measure.points - centre) / (distances[body].max() or 1), measure.weights)


def _body(measure: Measure) -> NDArray[np.bool_]:
    """Return a mask of all points except strays, a small mass beyond a wide empty shell."""
    everything = core = np.ones(len(measure), dtype=bool)
    for _ in range(3):  # each round frees the mean from strays on another scale
        _, distances = _seen_from(measure, core)
        order = np.argsort(distances)
        least = np.searchsorted(np.cumsum(measure.weights[order]), 1 - MOST_STRAY_MASS - 1e-9)
        core = distances <= distances[order[least]]
    rim = distances[order[least:]]
    for edge in rim[:-1][rim[1:] > _WORTH_TRYING * rim[:-1]]:
        if _stands_apart(measure, distances <= edge):
            return distances <= edge
    return everything


def _stands_apart(measure: Measure, body: NDArray[np.bool_]) -> bool:
    centre, distances = _seen_from(measure, body)
    radius, nearest = distances[body].max(), distances[~body].min()
    has_extent = np.ptp(measure.points[body], axis=0).any()
    if not has_extent or nearest <= (FAR + _CHANCE / len(measure)) * radius:
        return False
    # A thin mast gets few of a mesh's points, far apart, yet it is no stray.
    return not (isinstance(measure, Surface) and measure.spans(centre, radius, nearest))


def _seen_from(measure: Measure, part: NDArray[np.bool_]) -> tuple[Floats, Floats]:
    """Return the mean of a part, and the distances of all points from it."""
    centre = np.average(measure.points[part], axis=0, weights=measure.weights[part])
    return centre, np.linalg.norm(measure.points - centre, axis=1)
