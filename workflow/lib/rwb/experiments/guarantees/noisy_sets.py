"""The sets on which the guarantees are measured."""

from collections.abc import Iterator, Mapping
from typing import Any

from rwb.experiments.paper.data_scale import Scale
from rwb.experiments.paper.noise import shift
from rwb.experiments.paper.scoring import Row
from rwb.experiments.seeds import Seeds
from rwb.measures import Measures


def noisy_sets(
    measures: Measures, grid: Mapping[str, Any], seeds: Seeds
) -> Iterator[tuple[Row, Measures]]:
    """Yield the set with the noise of the grid `coreset`, unshifted and with its largest shifts.

    Each item is a pair: the columns that identify the setting, and the noisy set.
    """
    scale, std = Scale(measures), grid["noise_std"]
    noise = scale.noise(grid["zeta"], std, std, grid["origin"])
    largest = max(map(scale.length, grid["shift_std"])), max(map(scale.count, grid["shifted"]))
    for shift_std, shifted in dict.fromkeys([(0.0, 0), largest]):
        moved = shift(measures, shifted, shift_std, seeds.rng("shift"))
        yield {"shift_std": shift_std, "shifted": shifted}, noise.on(moved, seeds.rng("noise"))
