"""The clean inputs of the experiment `robustness`."""

from pathlib import Path
from typing import Any

from rwb.pipeline.script import run_script

from rwb.experiments.isolated.outcomes import save_outcomes
from rwb.experiments.robustness.clean_set import clean_set
from rwb.experiments.seeds import Seeds
from rwb.io import store


def main(measures: Path, limits: dict[str, Any], seed: list[Any], out: Path) -> None:
    dataset, rng = store.read(measures).measures, Seeds(*seed).rng("robustness")
    clean = clean_set(dataset, limits["measures"], limits["points"], limits["size"], rng)
    save_outcomes([clean], out)


run_script(main)
