"""The problems that the paper defines, solved exactly. No method sees clean data."""

from collections.abc import Iterator, Sequence

from rwb.barycenter.anchor import find_anchor
from rwb.barycenter.coresets.draws import uniform
from rwb.barycenter.coresets.layered import EPS, Layers
from rwb.barycenter.fixed import fixed_barycenter
from rwb.barycenter.free import Outcome, descend, descend_on_coresets, free_barycenter
from rwb.barycenter.start import warmed_up
from rwb.experiments.paper.protocol import Answer, Sampled, Share, Trial
from rwb.experiments.paper.published.unbalanced import uot, uot_log
from rwb.experiments.paper.repeats import distinct
from rwb.experiments.paper.scoring import Objective, as_lists, timed, to_ten_digits
from rwb.experiments.seeds import Seeds
from rwb.measures import Floats, Measure, Measures
from rwb.progress import Stop
from rwb.transport.settings import checked_settings


class Solvers:
    def __init__(
        self, clean: Measures, seeds: Seeds, reference: Answer | None = None, eps: float = EPS
    ) -> None:
        self._clean, self._seeds, self._reference, self._eps = clean, seeds, reference, eps
        self.unbalanced = {
            "uot": lambda *problem: Answer(*uot(*problem)),
            "uot-log": lambda *problem: Answer(*uot_log(*problem)),
        }

    def fixed(self, measures: Measures, support: Floats, zeta: Share) -> Answer:
        result = fixed_barycenter(measures, support, zeta)
        return Answer(result, result.converged, result.gap)

    def free(self, measures: Measures, start: Measure, zeta: Share, seeds: Seeds) -> Answer:
        if zeta == "auto":
            seed = int(seeds.rng("descent").integers(2**32))
            result = free_barycenter(measures, zeta=zeta, init=start.points, seed=seed)
            return Answer(result, result.converged)
        return _answer(_descended(measures, start, zeta, seeds))

    def free_start_and_reference(self, trial: Trial) -> tuple[Measure, Answer]:
        return Measure(trial.noisy[trial.start].points), self.reference

    def coreset_reference(self, trial: Trial) -> Answer:
        return self.reference

    def sampled(self, trial: Trial, per_layer: Sequence[int]) -> Iterator[Sampled]:
        """Yield the solves on coresets, a uniform sample and the whole set, for each Γ.

        All start from the anchor, but its time counts only for the two coreset methods, which need
        it.
        """
        noisy, seeds = trial.noisy, trial.seeds
        layers, layering = timed(self._layers, trial)
        whole, full_seconds = timed(_descended, noisy, layers.anchor, trial.zeta, seeds)
        best = to_ten_digits(whole.batch.solve(whole.measure.points, whole.measure.weights))
        full, solver = _answer(whole), SampleSolver(trial, layers.anchor, best)
        baseline = {"start": as_lists(layers.anchor), "objective": best}

        def on_uniform(size: int, draws: int) -> Answer:
            return solver.solve(uniform(noisy, size, seeds.rng(draws, "uniform")), draws)

        for draws in per_layer:
            for method, calibrate in (("calibrated", True), ("coreset", False)):
                outcome, seconds = timed(
                    descend_on_coresets, layers, draws, calibrate, seeds.rng(draws, "coreset")
                )
                answer, size = _answer(outcome), len(outcome.batch.measures)
                excess = solver.excess(answer)
                yield Sampled(method, draws, size, answer, layering + seconds, excess)
            answer, seconds = timed(on_uniform, size, draws)
            yield Sampled("uniform", draws, size, answer, seconds, solver.excess(answer), baseline)
            yield Sampled("full", draws, len(noisy), full, full_seconds, 0.0)

    @property
    def reference(self) -> Answer:
        """The free-support barycenter of the clean set."""
        if self._reference is None:
            start = uniform(self._clean, 1, self._seeds.rng("reference"))[0]
            self._reference = self.free(distinct(self._clean), start, 0, self._seeds)
        return self._reference

    def _layers(self, trial: Trial) -> Layers:
        settings = checked_settings(trial.zeta)
        anchor, _ = find_anchor(trial.noisy, settings, trial.seeds.rng("anchor"))
        return Layers(trial.noisy, anchor, settings, self._eps)


class SampleSolver:
    """Solves samples of a trial's noisy set from `start`, and compares them with the whole set.

    `best` is the robust objective of the solve on the whole set.
    """

    def __init__(self, trial: Trial, start: Measure, best: float) -> None:
        self._trial, self._start, self._best = trial, start, best
        self._objective = Objective(trial.noisy, trial.zeta)

    def solve(self, sample: Measures, per_layer: int) -> Answer:
        settings = checked_settings(self._trial.zeta)
        rng = self._trial.seeds.rng(per_layer, "descent")
        return _answer(descend(sample, self._start, settings, rng))

    def excess(self, answer: Answer) -> float | None:
        return self._objective(answer.required()) / self._best - 1 if self._best > 0 else None


def _descended(measures: Measures, start: Measure, zeta: float, seeds: Seeds) -> Outcome:
    settings, rng = checked_settings(zeta), seeds.rng("descent")
    return descend(measures, warmed_up(measures, start, settings, rng), settings, rng)


def _answer(outcome: Outcome) -> Answer:
    return Answer(outcome.measure, outcome.stop is Stop.CONVERGED)
