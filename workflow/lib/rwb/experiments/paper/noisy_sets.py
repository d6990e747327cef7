"""The sets on which the paper's experiments run: drawing their noise, and applying it again."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from rwb.experiments.isolated.outcomes import TUNING_TRIAL
from rwb.experiments.isolated.stored_noise import StoredNoise, noise_arrays
from rwb.experiments.paper.data_scale import Scale
from rwb.experiments.paper.noise import noise_mask, shift_steps
from rwb.experiments.paper.protocol import Trial
from rwb.experiments.seeds import Seeds
from rwb.io.atomic import atomic
from rwb.measures import Floats, Measures, subset, with_points


def draw_noise(
    measures: Measures, setting: Mapping[str, Any], trials: int, seeds: Seeds
) -> StoredNoise:
    """Draw the shifts of one setting of a grid, and then the noise of each of its trials.

    The setting may limit the number of `measures`, and it has shifts only if it says how many
    are `shifted`. Its lengths may be in radii, and its counts may be shares.
    """
    scale, std = Scale(measures), setting["noise_std"]
    noise = scale.noise(setting["zeta"], setting.get("noise_mean", std), std, setting["origin"])
    clean = measures[: scale.count(setting["measures"])] if "measures" in setting else measures
    columns, steps = noise.columns, np.zeros(len(clean))
    if "shifted" in setting:
        shift_std, shifted = scale.length(setting["shift_std"]), scale.count(setting["shifted"])
        columns = {"shift_std": shift_std, "shifted": shifted}
        steps = shift_steps(len(clean), shifted, shift_std, seeds.rng(shift_std, shifted, "shift"))
    is_noise, points, starts = noise_mask(clean, noise.zeta), [], []
    for trial in [*range(trials), TUNING_TRIAL]:
        own = seeds.of(*columns.values(), trial)
        points.append(own.rng("noise").normal(noise.mean, noise.std, (is_noise.sum(), clean.dim)))
        starts.append(own.rng("start").choice(len(clean), 1, p=clean.measure_weights).item())
    # Point 0 of the fixed support is moved, so that the noise has somewhere to go.
    support = [noise.mean.tolist(), *clean[0].points[1:].tolist()]
    record = {"columns": columns, "zeta": noise.zeta, "support": support, "starts": starts}
    record["is_subset"] = "measures" in setting
    return StoredNoise(record, steps, is_noise, np.array(points))


def save_noise(settings: Mapping[str, StoredNoise], path: Path) -> None:
    with atomic(path) as scratch, scratch.open("wb") as file:
        np.savez(file, **noise_arrays(settings))


class NoisySets:
    """One setting's `clean` set, which has the shifts but no noise, and the set of each trial.

    `columns` name the setting in a table, and `support` is its fixed support.
    """

    def __init__(self, measures: Measures, stored: StoredNoise) -> None:
        self._stored, self.trials = stored, stored.trials
        self.columns: dict[str, Any] = stored.record["columns"]
        self.zeta: float = stored.record["zeta"]
        self.support: Floats = np.array(stored.record["support"])
        self.clean, count = measures, len(stored.steps)
        if stored.record["is_subset"]:
            self.clean = subset(measures, range(count), measures.measure_weights[:count])
        if "shifted" in self.columns:
            shifted = stored.clean_points(self.clean.flat_points, self.clean.offsets)
            self.clean = with_points(self.clean, shifted)

    def noisy(self, trial: int) -> Measures:
        return with_points(self.clean, self._stored.noisy_points(self.clean.flat_points, trial))

    def trial(self, index: int, seeds: Seeds) -> Trial:
        """Return what the solvers get in one trial. `seeds` are those of the dataset."""
        own, start = seeds.of(*self.columns.values(), index), self._stored.record["starts"][index]
        return Trial(self.clean, self.noisy(index), self.zeta, own, start)
