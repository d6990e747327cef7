"""A warning about many points at the origin, which instruments often write for missing data."""

import numpy as np

from rwb.io.guards.notices import notice
from rwb.measures import Floats

_HEAP = 5  # warn if the origin has this many times the points of any other location
_NEXT_COUNTS = 3


def check_origin(points: Floats, place: object) -> None:
    at_origin = ~points.any(axis=1)
    heap = int(at_origin.sum())
    if _HEAP <= heap < len(points) and not _is_natural(heap, points[~at_origin]):
        notice(
            place,
            f"{heap:,} of its {len(points):,} points lie exactly at the origin; "
            "if they stand for holes or missing values, remove them",
        )


def _is_natural(heap: int, others: Floats) -> bool:
    """Return whether ties, counts or clipping at zero explain the points at the origin."""
    others = others[:, others.any(axis=0)]
    lengths = np.linalg.norm(others, axis=1)
    nearest = lengths.min()
    are_counts = nearest <= _NEXT_COUNTS and (others == np.rint(others)).all()
    # Counts that were scaled or transformed pile up at the next value too.
    if are_counts or np.count_nonzero(lengths == nearest) > 1 + len(others) / 10:
        return True
    if others.shape[1] == 1 and nearest < 0.1 * np.median(lengths):
        return True
    # Channels that are cut off at zero are so one at a time too, and not just all at once.
    one_sided = others[:, (others >= 0).all(axis=0)]
    if np.count_nonzero(~one_sided.all(axis=1)) > min(heap, len(others)) / 10:
        return True
    return heap < _HEAP * np.unique(others, axis=0, return_counts=True)[1].max()
