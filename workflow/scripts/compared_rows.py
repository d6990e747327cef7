"""Give the results of a compared method or sampler the scores that ours get."""

import json
import logging
from pathlib import Path
from typing import Any

from rwb.pipeline.script import run_script

import numpy as np

from rwb.experiments.isolated.outcomes import read_outcomes
from rwb.experiments.isolated.stored_noise import read_noise
from rwb.experiments.paper.compared import method_rows, sampler_rows
from rwb.experiments.paper.noisy_sets import NoisySets
from rwb.experiments.seeds import Seeds
from rwb.io import store
from rwb.io.atomic import write_text
from rwb.io.guards.errors import read_json


def main(
    measures: Path,
    noise: Path,
    ours: Path,
    results: Path,
    experiment: str,
    seed: list[Any],
    rows: Path,
) -> None:
    data, our_rows, outcomes = (
        store.read(measures).measures,
        read_json(ours),
        read_outcomes(results),
    )
    if not np.allclose(data.measure_weights, 1 / len(data), rtol=1e-6, atol=0):
        logging.getLogger("rwb").warning(
            "Warning: the measures in %s have unequal weights. Our methods and the scores use "
            "them, but the compared ones are not given them.",
            measures,
        )
    scored = []
    for name, stored in read_noise(noise).items():
        sets = NoisySets(data, stored)
        own = [each for each in outcomes if each.record["setting"] == name]
        beside = [row for row in our_rows if row["setting"] == name]
        if experiment == "coreset":
            found = sampler_rows(sets, own, beside, Seeds(*seed))
        else:
            found = method_rows(sets, own, beside)
        scored += [row | {"setting": name} for row in found]
    write_text(rows, json.dumps(scored))


run_script(main)
