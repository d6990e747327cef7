"""`fixed`, `free` and `instability`: the robust barycenter of noisy measures against its rivals."""

from collections.abc import Callable, Sequence
from functools import partial

from rwb.experiments.paper.noisy_sets import NoisySets
from rwb.experiments.paper.picture_data import Scene
from rwb.experiments.paper.protocol import Answer, Share, Solvers, Trial
from rwb.experiments.paper.repeats import distinct
from rwb.experiments.paper.scoring import Row, Scorer, timed
from rwb.experiments.seeds import Seeds
from rwb.transport.distance import robust_transport

# For one trial: the reference, and a solver that takes the ζ to drop.
_Contest = Callable[[Trial], tuple[Answer, Callable[[Share], Answer]]]


def fixed(
    solvers: Solvers, sets: NoisySets, seeds: Seeds, auto: bool = False
) -> tuple[list[Row], Scene]:
    reference = solvers.fixed(distinct(sets.clean), sets.support, 0)

    def contest(trial: Trial) -> tuple[Answer, Callable[[Share], Answer]]:
        return reference, partial(solvers.fixed, trial.noisy, sets.support)

    return _compare(contest, sets, seeds, auto)


def free(
    solvers: Solvers, sets: NoisySets, seeds: Seeds, auto: bool = False
) -> tuple[list[Row], Scene]:
    def contest(trial: Trial) -> tuple[Answer, Callable[[Share], Answer]]:
        start, reference = solvers.free_start_and_reference(trial)
        return reference, lambda zeta: solvers.free(trial.noisy, start, zeta, trial.seeds)

    return _compare(contest, sets, seeds, auto)


def instability(solvers: Solvers, sets: NoisySets, gammas: Sequence[float]) -> list[Row]:
    """Run one fixed-support trial of RWB, WB, and each unbalanced method at each γ."""
    support, noisy = sets.support, sets.noisy(0)
    scorer, reference = Scorer(distinct(sets.clean)), solvers.fixed(sets.clean, support, 0)
    methods: list[tuple[str, float | None, Callable[..., Answer], float]] = [
        ("rwb", None, solvers.fixed, sets.zeta),
        ("wb", None, solvers.fixed, 0),
    ]
    for name, solver in solvers.unbalanced.items():
        methods += [(name, gamma, solver, gamma) for gamma in gammas]
    return [
        {**sets.columns, "method": name, "gamma": gamma, "trial": 0}
        | scorer.row(reference, *timed(solver, noisy, support, parameter))
        for name, gamma, solver, parameter in methods
    ]


def _compare(
    contest: _Contest, sets: NoisySets, seeds: Seeds, auto: bool
) -> tuple[list[Row], Scene]:
    """Return the rows of all trials, and the scene of the first."""
    shares: dict[str, Share] = {"rwb": sets.zeta, "wb": 0}
    if auto:
        shares["rwb-auto"] = "auto"
    # One scorer per method, since its own result from the last trial is the best warm start.
    scored = distinct(sets.clean)
    scorers = {name: Scorer(scored) for name in shares}
    rows = []
    for index in range(sets.trials):
        trial = sets.trial(index, seeds)
        reference, solver = contest(trial)
        answers = {name: timed(solver, share) for name, share in shares.items()}
        rows += [
            {**sets.columns, "method": name, "gamma": None, "trial": index}
            | scorers[name].row(reference, answer, seconds)
            for name, (answer, seconds) in answers.items()
        ]
        if index == 0:
            rwb, wb = (answers[name][0].required() for name in ("rwb", "wb"))
            dropped, _ = robust_transport(trial.noisy[0], rwb, sets.zeta).outliers
            scene = Scene(trial.noisy[0], dropped, reference.required(), wb, rwb)
    return rows, scene
