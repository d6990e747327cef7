"""The file that passes a picture's content from the averaging job to the drawing job."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from rwb.io.atomic import atomic
from rwb.io.guards.arrays import read_arrays
from rwb.io.store import space_arrays, space_from
from rwb.measures import Measure, Measures, described, from_flat, space_of
from rwb.plot.scene import AverageScene, VariationScene
from rwb.space import Space

_SETS = ("inputs", "averages", "ordinary")
_FLAT = ("flat_points", "flat_weights", "offsets")
_PLAIN = (
    *("labels", "shares", "distances", "dropped", "suspect", "is_aligned", "is_filled"),
    *("spread_kept", "invented_shares", "invented"),
)


def save_scene(scene: AverageScene, ordinary: Sequence[Measure], path: Path) -> None:
    arrays: dict[str, Any] = {name: getattr(scene, name) for name in _PLAIN}
    sets = scene.inputs, Measures(scene.averages), Measures(ordinary)
    for name, measures in zip(_SETS, sets, strict=True):
        arrays |= {f"{name}_{part}": getattr(measures, part) for part in _FLAT}
    arrays |= space_arrays(space_of(scene.inputs).axes, space_of(scene.inputs).grid)
    if scene.variation:
        arrays |= {f"variation_{at}": part for at, part in enumerate(scene.variation)}
    with atomic(path) as scratch:
        np.savez(scratch, names=scene.inputs.names, **arrays)


def read_scene(path: Path) -> tuple[AverageScene, list[Measure]]:
    """Read the scene and the ordinary averages."""
    arrays: dict[str, Any] = read_arrays(path)
    inputs, averages, ordinary = (
        from_flat(*(arrays[f"{name}_{part}"] for part in _FLAT)) for name in _SETS
    )
    inputs = described(inputs, arrays["names"].tolist(), Space(*space_from(arrays)))
    plain = {name: arrays[name][()] for name in _PLAIN}
    parts = [arrays[name][()] for name in arrays if name.startswith("variation_")]
    variation = VariationScene(*parts) if parts else None
    return AverageScene(inputs, list(averages), **plain, variation=variation), list(ordinary)
