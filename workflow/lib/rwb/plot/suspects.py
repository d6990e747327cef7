"""Order the inputs by how suspect they are."""

import numpy as np
from numpy.typing import ArrayLike

from rwb.measures import Ints


def most_suspect_first(zeta: ArrayLike, distances: ArrayLike, suspect: ArrayLike) -> Ints:
    """Return the indices of the suspects and then the rest, by descending share and distance.

    Dropped shares are rounded to whole per cent, so that a tiny one does not outrank a far input.
    """
    return np.lexsort(
        (-np.asarray(distances), -np.round(np.asarray(zeta), 2), ~np.asarray(suspect, bool))
    )
