"""Picking a method's parameters from its results on a draw that is not reported."""

import math
from collections.abc import Callable, Iterable
from typing import Any

from rwb.experiments.isolated.outcomes import Outcome, tuning_group


def best_choices(
    tried: Iterable[Outcome], cost_of: Callable[[Outcome], float]
) -> dict[str, dict[str, Any]]:
    """Return the parameters with the least cost, by method and then by contamination or setting.

    Where every choice has failed, the first is returned.
    """
    least: dict[tuple[str, str], float] = {}
    chosen: dict[str, dict[str, Any]] = {}
    for result in tried:
        method, group = key = result.record["method"], tuning_group(result.record)
        cost = cost_of(result) if result.points else math.inf
        if key not in least or cost < least[key]:
            least[key] = cost
            chosen.setdefault(method, {})[group] = result.record["choice"]
    return chosen
