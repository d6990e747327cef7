"""A dataset's centre and radius, and what the configuration's values mean on it."""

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
        """The mean is one number if all its coordinates are equal, and else all of them."""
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
        """A number, or so many radii if written like "2r"."""
        if isinstance(value, str):
            return float(f"{float(value.removesuffix('r')) * self.radius:.12g}")
        return float(value)

    def count(self, value: float) -> int:
        """A number of measures, or a share of them if below 1; never more than there are."""
        return min(self._count, math.ceil(round(value * self._count, 9) if value < 1 else value))

    def noise(
        self, zeta: float, offset: float | str, std: float | str, origin: float | list[float] | None
    ) -> Noise:
        """Noise around a point `offset` beyond `origin`, or the centre, in every coordinate."""
        if isinstance(origin, list) and len(origin) != len(self.centre):
            raise InputError(
                f"noise.origin has {len(origin)} coordinates, but the data has {len(self.centre)}"
            )
        start = self.centre if origin is None else np.broadcast_to(origin, self.centre.shape)
        return Noise(float(zeta), start + self.length(offset), self.length(std))
