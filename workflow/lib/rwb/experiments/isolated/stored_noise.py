"""The file of the rule `noise`, which holds only what the noise and the shifts change in a set."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any, Mapping, NamedTuple

import numpy as np

_ARRAYS = ("steps", "is_noise", "noise")


class StoredNoise(NamedTuple):
    """The draws of one setting, for the first `len(steps)` measures of a dataset.

    `record` has the `columns` that name the setting in a table, the noise's mass `zeta`, the fixed
    `support`, and in `starts` the input from whose points each trial's solvers start.
    The last entry of `starts` and of `noise` is for the draw on which methods are tuned.
    """

    record: dict[str, Any]
    steps: np.ndarray  # (m,): what is added to all coordinates of each measure
    is_noise: np.ndarray  # (N,): whether each point is replaced by noise
    noise: np.ndarray  # (trials + 1, replaced points, d)

    @property
    def trials(self) -> int:
        return len(self.noise) - 1

    def clean_points(self, points: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        """Return the points of the setting's measures with their shifts, and without noise."""
        sizes = np.diff(offsets)[: len(self.steps)]
        return points[: sizes.sum()] + np.repeat(self.steps, sizes)[:, None]

    def noisy_points(self, clean_points: np.ndarray, trial: int) -> np.ndarray:
        points = clean_points.copy()
        points[self.is_noise] = self.noise[trial]
        return points


def noise_arrays(settings: Mapping[str, StoredNoise]) -> dict[str, Any]:
    """Return the arrays of the file that holds these settings."""
    arrays = {"records": json.dumps({name: each.record for name, each in settings.items()})}
    for name, each in settings.items():
        arrays.update({f"{part}_{name}": getattr(each, part) for part in _ARRAYS})
    return arrays


def read_noise(path: Path) -> dict[str, StoredNoise]:
    """Return the settings in the file, by their names."""
    with np.load(path) as arrays:
        return {
            name: StoredNoise(record, *(arrays[f"{part}_{name}"] for part in _ARRAYS))
            for name, record in json.loads(str(arrays["records"])).items()
        }
