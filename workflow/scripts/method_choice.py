"""Pick a compared method's parameters for each setting, by their cost on the tuning draw."""

import json
from pathlib import Path

from rwb.pipeline.script import run_script

from rwb.experiments.isolated.outcomes import Outcome, read_outcomes
from rwb.experiments.isolated.stored_noise import read_noise
from rwb.experiments.paper.noisy_sets import NoisySets
from rwb.experiments.paper.repeats import distinct
from rwb.experiments.paper.scoring import Objective
from rwb.experiments.tuning import best_choices
from rwb.io import store
from rwb.io.atomic import write_text
from rwb.measures import Measure


def main(measures: Path, noise: Path, tried: Path, chosen: Path) -> None:
    data = store.read(measures).measures
    objectives = {
        name: Objective(distinct(NoisySets(data, stored).clean))
        for name, stored in read_noise(noise).items()
    }

    def cost_of(result: Outcome) -> float:
        return objectives[result.record["setting"]](Measure(*result.measure))

    write_text(chosen, json.dumps(best_choices(read_outcomes(tried), cost_of)))


run_script(main)
