"""Fill Numba's cache for the protocols that will run."""

from rwb.experiments.paper.setting import warmed_up_solvers


def run(protocols: list[str]) -> None:
    for protocol in protocols:
        warmed_up_solvers(protocol)
