"""The barycenter of the clean inputs, against which the experiment `robustness` scores."""

from pathlib import Path
from typing import Any

from rwb.pipeline.script import run_script

from rwb.compiled import compile_lock
from rwb.experiments.isolated.outcomes import read_outcomes, save_outcomes
from rwb.experiments.robustness.scoring import reference_of
from rwb.experiments.seeds import Seeds


def main(clean: Path, seed: list[Any], out: Path) -> None:
    with compile_lock():
        reference = reference_of(read_outcomes(clean)[0], Seeds(*seed).rng("reference"))
    save_outcomes([reference], out)


run_script(main)
