"""A method's best parameters for each contamination, from its results on the tuning draw."""

import json
from pathlib import Path

from rwb.experiments.isolated.outcomes import read_outcomes
from rwb.experiments.robustness.scoring import Judge
from rwb.io.atomic import write_text


def run(clean: Path, reference: Path, tried: Path, out: Path) -> None:
    judge = Judge(*read_outcomes(clean), *read_outcomes(reference))
    write_text(out, json.dumps(judge.best_choices(read_outcomes(tried))))
