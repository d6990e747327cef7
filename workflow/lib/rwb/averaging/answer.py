"""Solve and check an average. Python, the command and the pipeline all call this."""

from typing import NamedTuple

from rwb.arrays import Floats
from rwb.averaging.checks.warnings import warnings_for
from rwb.averaging.options import Options
from rwb.averaging.outputs.fill import filled_images
from rwb.averaging.prepare import Inputs
from rwb.averaging.solve import Solution, solve
from rwb.progress import log


class CheckedSolution(NamedTuple):
    solution: Solution
    warnings: tuple[str, ...]
    images: list[Floats]  # with `fill`, one for each cluster


def solve_and_check(
    inputs: Inputs, options: Options, are_compared: bool = False
) -> CheckedSolution:
    solution = solve(inputs, options)
    warnings = tuple(warnings_for(solution, are_compared))
    for warning in warnings:
        log.warning("%s", warning)
    return CheckedSolution(solution, warnings, filled_images(solution) if options.fill else [])
