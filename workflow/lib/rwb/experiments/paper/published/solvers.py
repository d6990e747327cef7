"""The solvers as the paper's authors ran them, which reproduce the printed numbers."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from rwb.barycenter.coresets.draws import draw_from_layer, members_by_layer, uniform
from rwb.experiments.paper.data_scale import Scale
from rwb.experiments.paper.protocol import Answer, Sampled, Trial
from rwb.experiments.paper.published.entropic import entropic_fixed, entropic_free
from rwb.experiments.paper.published.unbalanced import uot
from rwb.experiments.paper.repeats import distinct
from rwb.experiments.paper.scoring import timed
from rwb.experiments.seeds import Seeds
from rwb.measures import Floats, Measure, Measures, subset
from rwb.transport.distance import costs

FREE_ROUNDS, CORESET_ROUNDS, ANCHOR_TRIES = 5, 3, 3
# The default entropic ε and the cost at which the first coreset layer ends, in squared radii. The
# paper's values for digits and for chairs lie on either side of these.
EPSILON, LAYER_COST = 100, 4


class Solvers:
    def __init__(
        self,
        clean: Measures,
        seeds: Seeds,
        epsilon: float | None = None,
        layer_cost: float | None = None,
        layer_base: float = 1.2,
    ) -> None:
        area = Scale(clean).radius ** 2
        self._distinct = distinct(clean)  # for the references, which are not timed
        self._epsilon = epsilon or EPSILON * area
        self._layering = layer_cost or LAYER_COST * area, layer_base
        self._anchor_costs: dict[float, tuple[Floats, float]] = {}
        self.unbalanced = {"uot": lambda *problem: Answer(*uot(*problem))}

    def fixed(self, measures: Measures, support: Floats, zeta: float) -> Answer:
        return Answer(*entropic_fixed(measures, support, zeta, self._epsilon)[:2])

    def free(self, measures: Measures, start: Measure, zeta: float, seeds: Seeds) -> Answer:
        return self._rounds(measures, start, zeta, FREE_ROUNDS)

    def free_start_and_reference(self, trial: Trial) -> tuple[Measure, Answer]:
        start = trial.clean[trial.start]
        return start, self._rounds(self._distinct, start, 0, FREE_ROUNDS)

    def coreset_reference(self, trial: Trial) -> Answer:
        start = uniform(trial.clean, 1, trial.seeds.rng("reference"))[0]
        return self._rounds(self._distinct, start, 0, CORESET_ROUNDS)

    def sampled(self, trial: Trial, per_layer: Sequence[int]) -> Iterator[Sampled]:
        """Yield the solves on a coreset and on a uniform sample, for each Γ.

        The layers and the samples come from the noise-free set. Only the start contains noise.
        """
        clean, zeta, seeds, start = trial.clean, trial.zeta, trial.seeds, trial.noisy[trial.start]
        # No trial's noise reaches the anchor, so all trials share its costs and their time.
        if zeta not in self._anchor_costs:
            self._anchor_costs[zeta] = timed(self._costs_at_anchor, clean, zeta)
        distances, layering = self._anchor_costs[zeta]
        for draws in per_layer:
            rng = seeds.rng(draws)
            coreset, drawing = timed(
                geometric_coreset, clean, distances, *self._layering, draws, rng
            )
            samples = {
                "coreset": (coreset, layering + drawing),
                "uniform": timed(uniform, clean, len(coreset), rng),
            }
            for method, (sample, before) in samples.items():
                answer, seconds = timed(self._rounds, sample, start, zeta, CORESET_ROUNDS)
                yield Sampled(method, draws, len(sample), answer, before + seconds)

    def _rounds(self, measures: Measures, start: Measure, zeta: float, rounds: int) -> Answer:
        return Answer(*entropic_free(measures, start.points, zeta, self._epsilon, rounds)[:2])

    def _costs_at_anchor(self, clean: Measures, zeta: float) -> Floats:
        tries = [
            entropic_fixed(clean, member.points, zeta, self._epsilon)
            for member in islice(clean, ANCHOR_TRIES)
        ]
        return costs(clean, min(tries, key=lambda tried: tried.objective).measure, zeta)


def geometric_coreset(
    measures: Measures,
    costs: Floats,
    radius: float,
    base: float,
    per_layer: int,
    rng: np.random.Generator,
) -> Measures:
    """Draw a coreset as the paper's experiments did, which differs from its Algorithm 1.

    Every layer gets `per_layer` draws, however small. Layer j ends at the cost radius · base^j.
    """
    layers = np.ceil(np.log(np.maximum(costs / radius, 1)) / np.log(base)).astype(np.int64)
    omega = measures.measure_weights
    drawn = [
        draw_from_layer(members, omega, per_layer, rng)
        for members in members_by_layer(layers, omega).values()
    ]
    return subset(measures, *map(np.concatenate, zip(*drawn, strict=True)))
