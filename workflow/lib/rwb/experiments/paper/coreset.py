"""`coreset`: barycenters of samples of a set in which some measures are shifted."""

from collections.abc import Sequence
from functools import cache, partial

from rwb.experiments.paper.noisy_sets import NoisySets
from rwb.experiments.paper.protocol import Solvers
from rwb.experiments.paper.repeats import distinct
from rwb.experiments.paper.scoring import Row, Scorer
from rwb.experiments.seeds import Seeds


def coreset(solvers: Solvers, sets: NoisySets, per_layer: Sequence[int], seeds: Seeds) -> list[Row]:
    """Return a row for each sampler at each Γ in each trial. "Noise-free" here means shifted."""
    scorer = Scorer(distinct(sets.clean))
    fitting = sorted({min(draws, len(sets.clean)) for draws in per_layer})
    rows = []
    for index in range(sets.trials):
        trial = sets.trial(index, seeds)
        # The solve on the whole set comes again at every Γ.
        score = cache(partial(scorer.row, solvers.coreset_reference(trial)))
        for each in solvers.sampled(trial, fitting):
            rows.append(
                {**sets.columns, "per_layer": each.per_layer, "method": each.method}
                | {"trial": index, "size": each.size, "excess": each.excess}
                | {"baseline": each.baseline}
                | score(each.answer, each.seconds)
            )
    return rows
