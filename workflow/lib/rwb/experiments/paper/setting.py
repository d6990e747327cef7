"""All trials of one setting of an experiment's grid, from the plain values of its task."""

import logging
from collections.abc import Mapping, Sequence
from functools import cache, partial
from importlib import import_module
from typing import Any

from rwb.compiled import compile_lock
from rwb.experiments.paper import averages
from rwb.experiments.paper.noisy_sets import NoisySets, draw_noise
from rwb.experiments.paper.picture_data import Scene
from rwb.experiments.paper.protocol import Answer, Solvers
from rwb.experiments.paper.repeats import distinct
from rwb.experiments.paper.scoring import Row, Scorer, as_lists
from rwb.experiments.seeds import Seeds
from rwb.measures import Measure, Measures


def solve_setting(
    sets: NoisySets,
    protocol: str,
    constants: Mapping[str, float],
    experiment: str,
    options: Mapping[str, Any],
    seed: Sequence[Any],
    reference: Mapping[str, Any] | None = None,
) -> tuple[list[Row], Scene | None]:
    """Return the rows, and for `fixed` and `free` what their picture shows.

    `options` has the experiment's `per_layer`, `gamma` or `auto`. `reference` is what
    `free_reference` gave, which spares an `exact` setting of `free` that solve.
    """
    seeds, auto = Seeds(*seed), options.get("auto", False)
    given: dict[str, Any] = dict(constants)
    if reference is not None:
        given["reference"] = Answer(Measure(**reference["measure"]), reference["converged"])
    solvers = warmed_up_solvers(protocol, sets.clean.dim, auto)(sets.clean, seeds, **given)
    if experiment == "coreset":
        return coreset(solvers, sets, options["per_layer"], seeds), None
    if experiment == "instability":
        return averages.instability(solvers, sets, options["gamma"]), None
    compare = {"fixed": averages.fixed, "free": averages.free}[experiment]
    return compare(solvers, sets, seeds, auto)


def free_reference(measures: Measures, seed: Sequence[Any]) -> dict[str, Any]:
    """Return the reference that all `exact` settings of `free` share, as plain values."""
    answer = warmed_up_solvers("exact", measures.dim)(measures, Seeds(*seed)).reference
    return {"measure": as_lists(answer.required()), "converged": answer.converged}


@cache
def warmed_up_solvers(protocol: str, dim: int = 2, auto: bool = False) -> Any:
    """Return the protocol's class `Solvers`, after a run on a tiny set that compiles its kernels.

    That run holds a lock, so that jobs which start together compile only once.
    """
    table = import_module(f"rwb.experiments.paper.{protocol}.solvers").Solvers
    # The dimension decides which kernels run.
    tiny = Measures([[[x] * dim for x in pair] for pair in ((0, 1), (1, 3), (0, 2))])
    seeds, setting = Seeds(), {"zeta": 0.5, "noise_std": 1, "origin": None}
    sets = NoisySets(tiny, draw_noise(tiny, setting, 1, seeds))
    log = logging.getLogger("rwb")
    log.disabled = True  # a warning about this set would be taken for one about the user's
    try:
        with compile_lock():
            averages.free(table(tiny, seeds), sets, seeds, auto)
            averages.instability(table(tiny, seeds), sets, [1])
    finally:
        log.disabled = False
    return table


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
