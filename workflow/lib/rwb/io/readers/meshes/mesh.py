"""What a mesh file holds."""

from array import array
from typing import NamedTuple

from numpy.typing import ArrayLike

from rwb.errors import InputError
from rwb.io.guards import limits, raw
from rwb.measures import Floats


class Mesh(NamedTuple):
    """A mesh, or a point cloud if it has no faces. Face f has the next `sizes[f]` of `corners`."""

    vertices: Floats
    sizes: ArrayLike = ()
    corners: ArrayLike = ()  # rows of `vertices`; not checked yet
    weights: Floats | None = None  # the weight of each vertex


class Faces:
    """The `sizes` and `corners` of a `Mesh`, checked against the size limit as faces are added."""

    def __init__(self) -> None:
        self.sizes, self.corners = array("q"), array("q")

    def add(self, corners: list[int]) -> None:
        self.sizes.append(len(corners))
        self.corners.extend(corners)
        check_size(len(self.corners) - 2 * len(self.sizes), "triangles")


def check_claim(count: int, unit: str, room: int) -> None:
    """Refuse a header's count if it exceeds the limit, or the `room` that is left in the file."""
    if count > room:
        raise raw.overclaim(count, unit)
    check_size(count, unit)


def check_size(count: int, unit: str) -> None:
    limits.check(count, limits.ITEM_POINTS, unit)


def truncated() -> ValueError:
    return InputError("it holds less than its header announces; is the file truncated?")
