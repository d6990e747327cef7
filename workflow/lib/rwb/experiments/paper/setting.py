"""All trials of one setting of an experiment's grid, from the plain values of its task."""

import logging
from collections.abc import Mapping, Sequence
from functools import cache
from importlib import import_module
from typing import Any

from rwb.compiled import compile_lock
from rwb.experiments.paper import averages
from rwb.experiments.paper.coreset import coreset
from rwb.experiments.paper.data_scale import Scale
from rwb.experiments.paper.picture_data import Scene
from rwb.experiments.paper.protocol import Solvers
from rwb.experiments.paper.scoring import Answer, Row, listed
from rwb.experiments.seeds import Seeds
from rwb.measures import Measure, Measures, subset


def solve_setting(
    measures: Measures,
    protocol: str,
    constants: Mapping[str, float],
    experiment: str,
    setting: Mapping[str, Any],
    trials: int,
    seed: Sequence[Any],
    reference: Mapping[str, Any] | None = None,
) -> tuple[list[Row], Scene | None]:
    """The rows, and for `fixed` and `free` what their picture shows.

    `reference` is what `free_reference` gave, which spares an `exact` setting of `free` that solve.
    """
    seeds, scale, std = Seeds(*seed), Scale(measures), setting["noise_std"]
    noise = scale.noise(setting["zeta"], setting.get("noise_mean", std), std, setting["origin"])
    given: dict[str, Any] = dict(constants)
    if reference is not None:
        given["reference"] = Answer(Measure(**reference["measure"]), reference["converged"])

    auto = setting.get("auto", False)

    def solvers(clean: Measures) -> Solvers:
        return warmed_up_solvers(protocol, measures.dim, auto)(clean, seeds, **given)

    if experiment == "coreset":
        shifts = scale.length(setting["shift_std"]), scale.count(setting["shifted"])
        return coreset(solvers, measures, noise, *shifts, setting["per_layer"], trials, seeds), None
    if experiment == "instability":
        first = range(scale.count(setting["measures"]))
        clean = subset(measures, first, measures.measure_weights[: len(first)])
        return averages.instability(solvers(clean), clean, noise, setting["gamma"], seeds), None
    compare = {"fixed": averages.fixed, "free": averages.free}[experiment]
    return compare(solvers(measures), measures, noise, trials, seeds, auto)


def free_reference(measures: Measures, seed: Sequence[Any]) -> dict[str, Any]:
    """The reference that all `exact` settings of `free` share, as plain values."""
    answer = warmed_up_solvers("exact", measures.dim)(measures, Seeds(*seed)).reference
    return {"measure": listed(answer.required()), "converged": answer.converged}


@cache
def warmed_up_solvers(protocol: str, dim: int = 2, auto: bool = False) -> Any:
    """The protocol's class `Solvers`, after a rehearsal, so that no compiling is timed."""
    table = import_module(f"rwb.experiments.paper.{protocol}.solvers").Solvers
    # The dimension decides which kernels run.
    tiny, seeds = (
        Measures([[[x] * dim for x in pair] for pair in ((0, 1), (1, 3), (0, 2))]),
        Seeds(),
    )
    noise = Scale(tiny).noise(0.5, 1, 1, None)
    log = logging.getLogger("rwb")
    log.disabled = True  # a warning about this set would be taken for one about the user's
    try:
        with compile_lock():
            averages.free(table(tiny, seeds), tiny, noise, 1, seeds, auto)
            averages.instability(table(tiny, seeds), tiny, noise, [1], seeds)
    finally:
        log.disabled = False
    return table
