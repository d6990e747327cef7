"""Points drawn from the faces of a mesh."""

import numpy as np

from rwb.errors import InputError
from rwb.io.readers.seeds import content_seed
from rwb.measures import Floats, Measure, freeze

# Parts count as touching if their distances from the centre differ by at most this factor.
_TOUCHING = 1.25
_CANDIDATES_PER_FARTHEST_POINT = 10


class Surface(Measure):
    """A measure of `count` points sampled on (n, 3, 3) triangles.

    They are drawn at random by area. With the sampling "farthest", each is the farthest from those
    before it, so that thin parts get more of them than their area would give.
    """

    triangles: Floats

    def __init__(self, triangles: Floats, count: int, seed: int, sampling: str) -> None:
        import trimesh  # slow to import, and clouds do without it

        corners = _in_standard_order(triangles).reshape(-1, 3)
        soup = trimesh.Trimesh(corners, np.arange(len(corners)).reshape(-1, 3), process=False)
        if not len(triangles) or not soup.area > 0:
            raise InputError("the mesh is empty: its faces have no area")
        seed = content_seed(seed, corners)
        draws = count * (_CANDIDATES_PER_FARTHEST_POINT if sampling == "farthest" else 1)
        points = trimesh.sample.sample_surface(soup, draws, seed=seed)[0]
        super().__init__(_farthest(points, count) if draws > count else points)
        freeze(self, triangles=triangles)

    def spans(self, centre: Floats, inner: float, outer: float) -> bool:
        """Return whether faces lie at every distance from `centre` between `inner` and `outer`."""
        from trimesh.triangles import closest_point

        far = np.linalg.norm(self.triangles - centre, axis=2).max(axis=1)
        triangles, far = self.triangles[far > inner] - centre, far[far > inner]
        with np.errstate(all="ignore"):  # a face without area has no closest point, and sorts last
            near = np.linalg.norm(closest_point(triangles, np.zeros((len(far), 3))), axis=1)
        order = np.argsort(near)
        reached = np.maximum.accumulate(np.r_[inner, far[order]])
        stop = np.argmin(np.r_[near[order] <= _TOUCHING * reached[:-1], False])
        return bool(reached[stop] >= outer)


def _farthest(candidates: Floats, count: int) -> Floats:
    """Start with the first candidate, and keep adding the one that is farthest from all chosen."""
    from scipy.spatial.distance import cdist

    chosen, gaps = [0], np.full(len(candidates), np.inf)
    for _ in range(count - 1):
        np.minimum(gaps, cdist(candidates[chosen[-1:]], candidates, "sqeuclidean")[0], out=gaps)
        chosen.append(int(gaps.argmax()))
    return candidates[chosen]


def _in_standard_order(triangles: Floats) -> Floats:
    """Sort corners and triangles at STL's precision, so that all formats give the same sample."""
    corner_order = np.lexsort(triangles.astype(np.float32).transpose(2, 0, 1))
    triangles = np.take_along_axis(triangles, corner_order[..., None], axis=1)
    return triangles[np.lexsort(triangles.astype(np.float32).reshape(-1, 9).T)]
