"""Poses: a rotation, shift and scale for each measure of a set."""

from typing import NamedTuple

import numpy as np

from rwb.choices import MOTIONS
from rwb.errors import InputError
from rwb.measures import Floats, Ints, Measures, freeze, with_points


class Motion(NamedTuple):
    turns: bool
    scales: bool
    mirrors: bool


def checked_motion(name: str | None, mirror: bool, dim: int) -> Motion | None:
    if name is not None and name not in MOTIONS:
        raise InputError(f"the motion must be one of {', '.join(MOTIONS)}, not {name!r}")
    if mirror and name in (None, "shift"):
        raise InputError("mirror needs a rigid or a similarity alignment")
    if name not in (None, "shift") and dim not in (2, 3):
        raise InputError(
            f"a {name} alignment is for 2 or 3 dimensions, not {dim}; shift works in any"
        )
    return None if name is None else Motion(name != "shift", name == "similarity", bool(mirror))


class Aligned(Measures):
    """Measures that `align` has moved, with the motion of each.

    A point x of input l is now at ``scale[l] * rotation[l] @ x + shift[l]``.

    Attributes
    ----------
    rotation : (m, d, d) array
        Orthogonal matrices. That of a mirrored input has the determinant −1.
    shift : (m, d) array
    scale : (m,) array
    """

    rotation: Floats
    shift: Floats
    scale: Floats


class Poses(NamedTuple):
    """Motions as in `Aligned`, but `rotation` is (m, 0, 0) for shifts, where d may be large."""

    rotation: Floats
    shift: Floats
    scale: Floats

    @classmethod
    def at_rest(cls, count: int, dim: int, motion: Motion) -> "Poses":
        rotation = np.tile(np.eye(dim if motion.turns else 0), (count, 1, 1))
        return cls(rotation, np.zeros((count, dim)), np.ones(count))

    def at(self, indices: Ints) -> "Poses":
        return Poses(*(part[indices] for part in self))

    def put(self, indices: Ints, poses: "Poses") -> None:
        for part, new in zip(self, poses, strict=True):
            part[indices] = new

    def of_points(self, points: Floats, sizes: Ints | int = 1) -> Floats:
        """Move the first sizes[0] points by the first pose, the next by the second, and so on."""
        if self.rotation.size:
            linear = self.rotation * self.scale[:, None, None]
            points = np.einsum("nij,nj->ni", linear.repeat(sizes, axis=0), points)
        return points + self.shift.repeat(sizes, axis=0)

    def followed_by(self, one: "Poses") -> "Poses":
        """Compose each of these poses with the single motion `one`, which is applied last."""
        shift = one.of_points(self.shift, len(self.shift))
        return Poses(one.rotation @ self.rotation, shift, one.scale * self.scale)

    def applied(self, measures: Measures) -> Measures:
        return with_points(measures, self.of_points(measures.flat_points, measures.sizes))

    def aligned(self, measures: Measures) -> Aligned:
        m, dim = self.shift.shape
        rotation = self.rotation if self.rotation.size else np.eye(dim)[None]
        result = Aligned.__new__(Aligned)
        freeze(result, **vars(self.applied(measures)), shift=self.shift, scale=self.scale)
        freeze(result, rotation=np.broadcast_to(rotation, (m, dim, dim)))
        return result


def joined(parts: list[Poses]) -> Poses:
    return Poses(*map(np.concatenate, zip(*parts, strict=True)))


def carrying(rotation: Floats, scale: Floats, origins: Floats, ends: Floats) -> Poses:
    """Return the poses with these rotations and scales that map `origins` to `ends`."""
    linear = Poses(rotation, np.zeros_like(origins), scale)
    return linear._replace(shift=ends - linear.of_points(origins))


def nearest_rotations(matrices: Floats, mirrors: bool) -> Floats:
    """Return the nearest orthogonal matrices, with determinant +1 (Kabsch) unless `mirrors`."""
    left, _, right = np.linalg.svd(matrices)
    if not mirrors:
        left[..., -1] *= np.sign(np.linalg.det(left @ right))[..., None]
    return left @ right
