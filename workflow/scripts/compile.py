"""Fill Numba's cache for the protocols that will run."""

from rwb.pipeline.script import run_script

from rwb.experiments.paper.setting import warmed_up_solvers


def main(protocols: list[str]) -> None:
    for protocol in protocols:
        warmed_up_solvers(protocol)


run_script(main)
