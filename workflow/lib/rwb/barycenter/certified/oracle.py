"""The global minimum of G(y) = Σ ω_l min_i (‖x_li − y‖² − f_li), by branch and bound.

This is the separation oracle of Altschuler and Boix-Adserà (2021), with boxes in place of power
diagrams. A minimiser y* is the mean of the points that attain G there, so G(c) ≤ G(y*) + ‖c − y*‖²
at any c. So if a box with centre c and radius r holds y*, then G(y*) ≥ G(c) − r².
"""

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np

from rwb.measures import Floats

MOST_BOXES = 1_000_000  # most boxes on one level; the search stops refining rather than exceed it
RELATIVE = 0.25  # precision relative to the lowest value; a finer search adds little to the bound


class Minimum(NamedTuple):
    bound: float
    places: Floats  # points where G < 0: the lowest of each neighbourhood, sorted by G


def minimum_of(
    function: Callable[[Floats], Floats], low: Floats, high: Floats, precision: float
) -> Minimum:
    """Bound the minimum of G = `function`, given that y* lies in the box from `low` to `high`."""
    centres, half = ((low + high) / 2)[None], (high - low) / 2
    bound, least = np.inf, 0.0
    while True:
        values = function(centres)
        # The margin covers the rounding of the centres, and that of the subtraction.
        radii = half * (1 + 1e-9) + 1e-15 * np.abs(centres)
        slack = np.sum(radii**2, axis=1)
        least = min(least, values.min())
        enough, is_split = max(precision, -RELATIVE * least), half > half.max() / 2
        is_open = (values - slack < -enough) & (np.sum(half**2) > enough)
        is_open &= is_open.sum() << is_split.sum() <= MOST_BOXES
        bound = min(bound, (values - slack)[~is_open].min(initial=np.inf))
        if not is_open.any():
            found = np.flatnonzero(values < -enough / 2)
            return Minimum(float(bound), _spread_out(centres[found], values[found], 4 * half.max()))
        half = np.where(is_split, half / 2, half)
        corners = np.array(list(product(*([-1, 1] if split else [0] for split in is_split))))
        centres = (centres[is_open, None] + corners * half).reshape(-1, len(half))


def _spread_out(places: Floats, values: Floats, apart: float) -> Floats:
    places = places[values.argsort(kind="stable")]
    if len(places) < 2:
        return places
    firsts = np.unique(np.floor((places - places[0]) / apart + 0.5), axis=0, return_index=True)[1]
    return places[np.sort(firsts)]
