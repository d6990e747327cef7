"""Picking a method's parameters from its results on a draw that is not reported."""

import math
from collections.abc import Callable, Iterable
from typing import Any

from rwb.experiments.isolated.outcomes import Outcome, tuning_group

# Costs within this ratio count as tied, since the solvers are no more precise.
MAX_TIED_RATIO = 1.001


def best_choices(
    tried: Iterable[Outcome], cost_of: Callable[[Outcome], float]
) -> dict[str, dict[str, Any]]:
    """Return the parameters with the least cost, by method and then by contamination or setting.

    A choice inside the grid is preferred to one at its edge with the same cost. Where every choice
    has failed, the first is returned.
    """
    groups: dict[tuple[str, str], list[tuple[float, dict[str, Any]]]] = {}
    for result in tried:
        key = result.record["method"], tuning_group(result.record)
        cost = cost_of(result) if result.points else math.inf
        handicap = MAX_TIED_RATIO if result.record["edges"] else 1
        groups.setdefault(key, []).append((cost * handicap, result.record["choice"]))
    chosen: dict[str, dict[str, Any]] = {}
    for (method, group), results in groups.items():
        chosen.setdefault(method, {})[group] = min(results, key=lambda each: each[0])[1]
    return chosen
