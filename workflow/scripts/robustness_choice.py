"""Pick a method's parameters for each contamination, by their loss on the tuning draw."""

import json
from pathlib import Path

from rwb.pipeline.script import run_script

from rwb.experiments.isolated.outcomes import read_outcomes
from rwb.experiments.robustness.scoring import Judge
from rwb.experiments.tuning import best_choices
from rwb.io.atomic import write_text


def main(clean: Path, reference: Path, tried: Path, out: Path) -> None:
    judge = Judge(*read_outcomes(clean), *read_outcomes(reference))
    chosen = best_choices(read_outcomes(tried), lambda each: judge.cost_and_loss(each)["cost"])
    write_text(out, json.dumps(chosen))


run_script(main)
