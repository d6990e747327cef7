"""Choose which axis of a 3-D shape is up, and the direction from which it is viewed."""

from dataclasses import dataclass

import numpy as np

from rwb.measures import Floats
from rwb.plot.clouds import Cloud

_AZIMUTH, _TILT = np.radians(52), np.radians(20)
# Rotations to (right, up, forwards) coordinates, by the axis that is up. Neither reflects.
_STANDING = {"y": np.eye(3), "z": np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]])}


@dataclass(frozen=True)
class Camera:
    up: str  # the name of the vertical coordinate
    rotation: Floats

    @classmethod
    def facing(cls, shape: Cloud, view: str) -> "Camera":
        """Return a camera slightly above and to one side, with the shape's tall part behind."""
        up = "y" if view == "y-up" or _is_seat_along_y(shape) else "z"
        right, _, forwards = lean = _lean(Cloud(shape.points @ _STANDING[up].T, shape.masses))
        quarters = 0
        if np.abs(lean[[0, 2]]).max() > 0.3:
            quarters = round(np.arctan2(-right, -forwards) / (np.pi / 2))
        turn = quarters * np.pi / 2 + _AZIMUTH
        across = np.array([np.cos(turn), 0, -np.sin(turn)])
        towards = np.array([np.sin(turn), np.tan(_TILT), np.cos(turn)]) * np.cos(_TILT)
        return cls(up, np.array([across, np.cross(towards, across), towards]) @ _STANDING[up])

    def project(self, points: Floats) -> Floats:
        """Return the points as (right, up, depth towards the viewer), in their own units."""
        return points @ self.rotation.T

    @property
    def vertical(self) -> Floats:
        """The direction that is up, projected."""
        return self.rotation[:, "xyz".index(self.up)]


def _is_seat_along_y(shape: Cloud) -> bool:
    """Return whether the shape looks like a chair whose vertical axis is y.

    Files do not say which axis is up, and ModelNet's releases use either z or y. The longest axis
    is no guide, as it would stand a car on its nose. A chair can be recognised: it is a little
    taller than it is wide or deep, and its top lies to one side.
    """
    x, y, z = shape.deviation()
    return bool(max(x, z) < y < 2 * max(x, z) and np.abs(_lean(shape)[[0, 2]]).max() > 0.6)


def _lean(shape: Cloud) -> Floats:
    """Return the offset from the lower half's mean to the top quarter's, in standard deviations."""
    height = shape.points[:, 1]
    top = shape.where(height >= shape.quantile(0.75)[1])
    bottom = shape.where(height <= shape.quantile(0.5)[1])
    return (top.mean() - bottom.mean()) / (shape.deviation()[[0, 2]].max() or 1)
