"""Weighted points, and the boxes that frame them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rwb.measures import Floats


@dataclass(frozen=True)
class Box:
    low: Floats
    high: Floats

    @classmethod
    def around(cls, points: Iterable[Floats]) -> "Box":
        stacked = np.concatenate(list(points))
        return cls(stacked.min(axis=0), stacked.max(axis=0))

    @property
    def centre(self) -> Floats:
        return (self.low + self.high) / 2

    @property
    def sides(self) -> Floats:
        return self.high - self.low

    def padded(self, margin: float, square: bool = False) -> "Box":
        """Return the box widened by the share `margin` at each end. Empty sides get a length."""
        sides = np.full_like(self.sides, self.sides.max()) if square else self.sides
        size = np.abs(self.centre).max() if square else np.abs(self.centre)
        sides = np.where(sides > 1e-12 * size, sides, np.where(size, size, 1))
        return Box(self.centre - sides * (0.5 + margin), self.centre + sides * (0.5 + margin))

    def along(self, columns: Sequence[int]) -> "Box":
        return Box(self.low[list(columns)], self.high[list(columns)])

    def holds(self, points: Floats) -> NDArray[np.bool_]:
        return np.all((points >= self.low) & (points <= self.high), axis=1)

    def scale(self, points: Floats) -> Floats:
        """Return the points in coordinates in which the box runs from 0 to 1."""
        return (points - self.low) / self.sides


@dataclass(frozen=True)
class Cloud:
    """Points with masses that, unlike a measure's, need not sum to 1."""

    points: Floats
    masses: Floats

    @classmethod
    def union(cls, clouds: Sequence["Cloud"]) -> "Cloud":
        points = np.concatenate([cloud.points for cloud in clouds])
        return cls(points, np.concatenate([cloud.masses for cloud in clouds]))

    def __len__(self) -> int:
        return len(self.masses)

    def where(self, chosen: NDArray[np.bool_]) -> "Cloud":
        return Cloud(self.points[chosen], self.masses[chosen])

    def inside(self, box: Box) -> "Cloud":
        return self.where(box.holds(self.points))

    def along(self, columns: Sequence[int]) -> "Cloud":
        return Cloud(self.points[:, list(columns)], self.masses)

    def quantile(self, share: float) -> Floats:
        """Return the weighted quantile of each coordinate."""
        return np.array([self._quantile(column, share) for column in self.points.T])

    def mean(self) -> Floats:
        return np.average(self.points, axis=0, weights=self.masses)

    def deviation(self) -> Floats:
        return np.sqrt(np.average((self.points - self.mean()) ** 2, axis=0, weights=self.masses))

    def radius(self) -> float:
        """Return the distance from the median within which three quarters of the mass lie."""
        return self._quantile(self._distances(), 0.75)

    def core(self) -> "Cloud":
        """Return the points within 2.2 radii of the median, which leaves out distant outliers."""
        return self.where(self._distances() <= (2.2 * self.radius() or np.inf))

    def merged(self, side: float | Floats) -> "Cloud":
        """Merge the points in each grid cell, so that overlapping points show their total mass."""
        if not len(self):
            return self
        boxes = np.round((self.points - self.quantile(0.5)) / side)
        owner = np.unique(boxes, axis=0, return_inverse=True)[1].ravel()
        masses = np.bincount(owner, self.masses).astype(float)
        moments = [np.bincount(owner, self.masses * column) for column in self.points.T]
        return Cloud(np.column_stack(moments) / masses[:, None], masses)

    def _distances(self) -> Floats:
        return np.linalg.norm(self.points - self.quantile(0.5), axis=1)

    def _quantile(self, values: Floats, share: float) -> float:
        return float(np.quantile(values, share, weights=self.masses, method="inverted_cdf"))
