"""`coreset`: barycenters of samples of a set in which some measures are shifted."""

from collections.abc import Callable, Sequence
from functools import cache, partial

from rwb.experiments.paper.data_scale import Noise
from rwb.experiments.paper.noise import shift
from rwb.experiments.paper.protocol import Solvers, Trial
from rwb.experiments.paper.repeats import distinct
from rwb.experiments.paper.scoring import Row, Scorer
from rwb.experiments.seeds import Seeds
from rwb.measures import Measures


def coreset(
    solvers_for: Callable[[Measures], Solvers],
    measures: Measures,
    noise: Noise,
    shift_std: float,
    shifted: int,
    per_layer: Sequence[int],
    trials: int,
    seeds: Seeds,
) -> list[Row]:
    """The shifts are drawn once and before the noise; "noise-free" means shifted."""
    seeds = seeds.of(shift_std, shifted)
    clean = shift(measures, shifted, shift_std, seeds.rng("shift"))
    solvers, scorer = solvers_for(clean), Scorer(distinct(clean))
    fitting = sorted({min(draws, len(clean)) for draws in per_layer})
    rows = []
    for index in range(trials):
        own = seeds.of(index)
        trial = Trial(clean, noise.on(clean, own.rng("noise")), noise.zeta, own)
        # The solve on the whole set comes again at every Γ.
        score = cache(partial(scorer.row, solvers.coreset_reference(trial)))
        for method, draws, size, answer, seconds, excess in solvers.sampled(trial, fitting):
            rows.append(
                {"shift_std": shift_std, "shifted": shifted, "per_layer": draws, "method": method}
                | {"trial": index, "size": size, "excess": excess}
                | score(answer, seconds)
            )
    return rows
