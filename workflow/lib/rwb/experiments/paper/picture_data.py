"""What one barycenter picture shows, stored so that redrawing needs no solver."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rwb.io.atomic import atomic
from rwb.measures import Floats, Measure

_MEASURES = ("noisy", "reference", "wb", "rwb")


@dataclass(frozen=True)
class Scene:
    """One noisy input, the mass that RWB dropped from each of its points, and three barycenters."""

    noisy: Measure
    dropped: Floats
    reference: Measure
    wb: Measure
    rwb: Measure

    def save(self, path: Path) -> None:
        arrays = {
            f"{name}_{part}": getattr(getattr(self, name), part)
            for name in _MEASURES
            for part in ("points", "weights")
        }
        with atomic(path) as scratch, scratch.open("wb") as file:
            np.savez(file, dropped=self.dropped, **arrays)

    @classmethod
    def read(cls, path: Path) -> "Scene":
        with np.load(path, allow_pickle=False) as stored:
            return cls(
                dropped=stored["dropped"],
                **{
                    name: Measure(stored[f"{name}_points"], stored[f"{name}_weights"])
                    for name in _MEASURES
                },
            )
