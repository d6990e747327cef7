"""Draw the shifts and the noise of all trials, for some settings of a grid."""

from pathlib import Path
from typing import Any

from rwb.pipeline.script import run_script

from rwb.experiments.paper.noisy_sets import draw_noise, save_noise
from rwb.experiments.seeds import Seeds
from rwb.io import store


def main(
    measures: Path, settings: dict[str, dict[str, Any]], trials: int, seed: list[Any], noise: Path
) -> None:
    data, seeds = store.read(measures).measures, Seeds(*seed)
    drawn = {name: draw_noise(data, each, trials, seeds) for name, each in settings.items()}
    save_noise(drawn, noise)


run_script(main)
