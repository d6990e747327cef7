"""`fixed`, `free` and `instability`: the robust barycenter of noisy measures against its rivals."""

from collections.abc import Callable, Sequence
from functools import partial

from rwb.experiments.paper.data_scale import Noise
from rwb.experiments.paper.picture_data import Scene
from rwb.experiments.paper.protocol import Share, Solvers, Trial
from rwb.experiments.paper.repeats import distinct
from rwb.experiments.paper.scoring import Answer, Row, Scorer, timed
from rwb.experiments.seeds import Seeds
from rwb.measures import Floats, Measures
from rwb.transport.distance import robust_transport

# For one trial: the reference, and a solver that takes the ζ to drop.
_Contest = Callable[[Trial], tuple[Answer, Callable[[Share], Answer]]]


def fixed(
    solvers: Solvers, clean: Measures, noise: Noise, trials: int, seeds: Seeds, auto: bool = False
) -> tuple[list[Row], Scene]:
    support = _support(clean, noise)
    reference = solvers.fixed(distinct(clean), support, 0)

    def contest(trial: Trial) -> tuple[Answer, Callable[[Share], Answer]]:
        return reference, partial(solvers.fixed, trial.noisy, support)

    return _compare(contest, clean, noise, trials, seeds, auto)


def free(
    solvers: Solvers, clean: Measures, noise: Noise, trials: int, seeds: Seeds, auto: bool = False
) -> tuple[list[Row], Scene]:
    def contest(trial: Trial) -> tuple[Answer, Callable[[Share], Answer]]:
        start, reference = solvers.free_start_and_reference(trial)
        return reference, lambda zeta: solvers.free(trial.noisy, start, zeta, trial.seeds)

    return _compare(contest, clean, noise, trials, seeds, auto)


def instability(
    solvers: Solvers, clean: Measures, noise: Noise, gammas: Sequence[float], seeds: Seeds
) -> list[Row]:
    """One trial with fixed support, which the unbalanced methods join at each γ."""
    support, noisy = _support(clean, noise), _trial(clean, noise, seeds, 0).noisy
    scorer, reference = Scorer(distinct(clean)), solvers.fixed(clean, support, 0)
    methods: list[tuple[str, float | None, Callable[..., Answer], float]] = [
        ("rwb", None, solvers.fixed, noise.zeta),
        ("wb", None, solvers.fixed, 0),
    ]
    for name, solver in solvers.unbalanced.items():
        methods += [(name, gamma, solver, gamma) for gamma in gammas]
    return [
        {**noise.columns, "method": name, "gamma": gamma, "trial": 0}
        | scorer.row(reference, *timed(solver, noisy, support, parameter))
        for name, gamma, solver, parameter in methods
    ]


def _compare(
    contest: _Contest, clean: Measures, noise: Noise, trials: int, seeds: Seeds, auto: bool
) -> tuple[list[Row], Scene]:
    """The rows of all trials, and the scene of the first."""
    shares: dict[str, Share] = {"rwb": noise.zeta, "wb": 0}
    if auto:
        shares["rwb-auto"] = "auto"
    # A method's result is more like its own of the last trial than like another method's.
    scored = distinct(clean)
    scorers = {name: Scorer(scored) for name in shares}
    rows = []
    for index in range(trials):
        trial = _trial(clean, noise, seeds, index)
        reference, solver = contest(trial)
        answers = {name: timed(solver, share) for name, share in shares.items()}
        rows += [
            {**noise.columns, "method": name, "gamma": None, "trial": index}
            | scorers[name].row(reference, answer, seconds)
            for name, (answer, seconds) in answers.items()
        ]
        if index == 0:
            rwb, wb = (answers[name][0].required() for name in ("rwb", "wb"))
            dropped, _ = robust_transport(trial.noisy[0], rwb, noise.zeta).outliers
            scene = Scene(trial.noisy[0], dropped, reference.required(), wb, rwb, **noise.columns)
    return rows, scene


def _trial(clean: Measures, noise: Noise, seeds: Seeds, index: int) -> Trial:
    own = seeds.of(*noise.columns.values(), index)
    return Trial(clean, noise.on(clean, own.rng("noise")), noise.zeta, own)


def _support(clean: Measures, noise: Noise) -> Floats:
    """The first measure's points, with point 0 moved so that the noise has somewhere to go."""
    support = clean[0].points.copy()
    support[0] = noise.mean
    return support
