"""The rows of the methods and samplers that the configuration's `compare` adds to an experiment.

Other jobs call them. This module scores their results in the same way as ours.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from rwb.experiments.isolated.outcomes import Outcome
from rwb.experiments.paper.exact.solvers import SampleSolver
from rwb.experiments.paper.noisy_sets import NoisySets
from rwb.experiments.paper.protocol import Answer
from rwb.experiments.paper.repeats import distinct
from rwb.experiments.paper.scoring import Row, Scorer, timed
from rwb.experiments.paper.setting import warmed_up_solvers
from rwb.experiments.seeds import Seeds
from rwb.measures import Measure, subset

_FAILED = Answer(None, converged=False)


def method_rows(sets: NoisySets, results: Sequence[Outcome], ours: Sequence[Row]) -> Iterator[Row]:
    """Score a method's barycenters in one setting, against the references of `ours` there."""
    clean = distinct(sets.clean)
    scorers: dict[str, Scorer] = defaultdict(lambda: Scorer(clean))
    references = {row["trial"]: _reference(row) for row in ours}
    for result in results:
        method, trial = result.record["method"], result.record["trial"]
        answer = Answer(Measure(*result.measure), converged=True) if result.points else _FAILED
        scores = scorers[method].row(references[trial], answer, result.record.get("seconds"))
        row = {**sets.columns, "method": method, "gamma": None, "trial": trial}
        yield row | scores | {"edges": result.record["edges"]}


def sampler_rows(
    sets: NoisySets, samples: Sequence[Outcome], ours: Sequence[Row], seeds: Seeds
) -> Iterator[Row]:
    """Solve a sampler's samples in one setting as the uniform ones are solved, and score them."""
    warmed_up_solvers("exact", sets.clean.dim)
    scorer = Scorer(distinct(sets.clean))
    baselines = {row["trial"]: row for row in ours if row.get("baseline")}
    for index, of_trial in groupby(samples, key=lambda sample: sample.record["trial"]):
        trial, baseline = sets.trial(index, seeds), baselines[index]["baseline"]
        solver = SampleSolver(trial, Measure(**baseline["start"]), baseline["objective"])
        for sample in of_trial:
            row: dict[str, Any] = {key: sample.record[key] for key in ("per_layer", "method")}
            row |= {"trial": index, "size": None, "excess": None}
            answer, seconds = _FAILED, sample.record.get("seconds")
            if sample.points:
                drawn = subset(trial.noisy, *sample.measure)
                answer, solving = timed(solver.solve, drawn, row["per_layer"])
                row |= {"size": len(drawn), "excess": solver.excess(answer)}
                seconds = sample.record["seconds"] + solving
            yield sets.columns | row | scorer.row(_reference(baselines[index]), answer, seconds)


def _reference(row: Row) -> Answer:
    return Answer(Measure(**row["reference"]), converged=True)
