"""A dataset's centre and radius, and converting the configuration's relative lengths and counts."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from rwb.errors import InputError
from rwb.experiments.paper.noise import add_noise
from rwb.measures import Floats, Measures


@dataclass(frozen=True)
class Noise:
    zeta: float
    mean: Floats
    std: float

    def on(self, measures: Measures, rng: np.random.Generator) -> Measures:
        return add_noise(measures, self.zeta, self.mean, self.std, rng)

    @property
    def columns(self) -> dict[str, Any]:
        """The table columns for this noise. The mean is one number if its coordinates are equal."""
        shown = self.mean[:1] if np.ptp(self.mean) == 0 else self.mean
        mean = " ".join(f"{coordinate:.15g}" for coordinate in shown)
        return {"zeta": self.zeta, "noise_mean": mean, "noise_std": self.std}


class Scale:
    """The mean position of all mass, and its root mean square distance from there.

    Both are rounded to the radius's second digit, so that tables show short numbers.
    """

    def __init__(self, measures: Measures) -> None:
        mass = measures.flat_weights * np.repeat(measures.measure_weights, measures.sizes)
        centre = mass @ measures.flat_points
        radius = math.sqrt(mass @ np.square(measures.flat_points - centre).sum(axis=1)) or 1.0
        digits = 1 - math.floor(math.log10(radius))
        self.radius, self.centre = round(radius, digits), centre.round(digits)
        self._count = len(measures)

    def length(self, value: float | str) -> float:
        """Convert a configured length to a number. A string such as "2r" means two radii."""
        if isinstance(value, str):
            return float(f"{float(value.removesuffix('r')) * self.radius:.12g}")
        return float(value)

    def count(self, value: float) -> int:
        """Convert a count of measures, or a share if below 1, to a count up to the set's size."""
        return min(self._count, math.ceil(round(value * self._count, 9) if value < 1 else value))

    def noise(
        self, zeta: float, offset: float | str, std: float | str, origin: float | list[float] | None
    ) -> Noise:
        """Return Gaussian noise around `origin` (default: the centre) + `offset` on each axis."""
        if isinstance(origin, list) and len(origin) != len(self.centre):
            raise InputError(
                f"noise.origin has {len(origin)} coordinates, but the data has {len(self.centre)}"
            )
        start = self.centre if origin is None else np.broadcast_to(origin, self.centre.shape)
        return Noise(float(zeta), start + self.length(offset), self.length(std))
