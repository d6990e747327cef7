"""Compare the inputs by their labels: the test, the groups' averages and the table of the atoms."""

from typing import Any, NamedTuple

import numpy as np

from rwb.arrays import Floats
from rwb.averaging.outputs.tables import Table
from rwb.averaging.variation.labels import Labels, check_levels
from rwb.averaging.variation.permutation import Verdict, permutation_test
from rwb.averaging.variation.tangent import Tangent, on_one_thread
from rwb.plot.numbers import count, short
from rwb.progress import log

LEVEL = 0.05  # a p-value up to this counts as small, in messages and pictures


class Contrast(NamedTuple):
    tangent: Tangent
    labels: Labels
    values: Floats  # each input's number, or the position of its group; NaN if it is left out
    averages: dict[Any, Floats]  # their points, in the prepared units
    verdict: Verdict
    warnings: tuple[str, ...]

    def summary(self) -> str:
        explained, p_value, p_adjusted, _ = self.verdict
        how = "a number" if self.labels.are_numbers else count(len(self.averages), "group")
        return (
            f"compared by {self.labels.title}, as {how}: p = {short(p_value, 2)}, "
            f"{100 * explained:.1f} % of the variation explained, and an adjusted p ≤ {LEVEL} at "
            f"{(p_adjusted <= LEVEL).sum()} of {count(len(p_adjusted), 'atom')}"
        )

    def table(self) -> Table:
        """The difference is the second average minus the first, or the range of more than two."""
        solution = self.tangent.solution
        centre, columns = solution.in_own_units(self.tangent.centre), solution.inputs.columns
        places = np.array(list(map(solution.inputs.units.back, self.averages.values())))
        difference = places[1] - places[0] if len(places) == 2 else np.ptp(places, axis=0)
        table = [*zip(columns, centre.points.T, strict=True), ("weight", centre.weights)]
        for key, points in zip(self.averages, places, strict=True):
            table += zip((f"{column}_{key}" for column in columns), points.T, strict=True)
        table += zip((f"difference_{column}" for column in columns), difference.T, strict=True)
        names = "p_adjusted", "p_value", "explained"
        return table + [(name, np.full(len(centre), getattr(self.verdict, name))) for name in names]


def contrast_of(tangent: Tangent, labels: Labels) -> Contrast:
    chosen = tangent.counted & [value is not None for value in labels.values]
    given = [labels.values[index] for index in np.flatnonzero(chosen)]
    check_levels(given, labels.are_numbers, f"{labels.title}, without rejected inputs")
    keys = sorted(set(given), key=None if labels.are_numbers else str)
    level_of = {key: level for level, key in enumerate(keys)}
    levels, values = np.array([level_of[each] for each in given]), np.full(len(chosen), np.nan)
    values[chosen] = given if labels.are_numbers else levels
    numbers = np.array(keys, float) if labels.are_numbers else None
    blocks = np.unique(np.array(labels.blocks)[chosen], return_inverse=True)[1]
    mean, offsets = tangent.centred(chosen)
    with on_one_thread():
        verdict = permutation_test(offsets, levels, numbers, blocks, tangent.solution.options.seed)
    if numbers is None:
        means = {key: offsets[levels == level].mean(axis=0) for key, level in level_of.items()}
    else:
        steps = (numbers - numbers[levels].mean()) / np.ptp(numbers)
        slope = np.einsum("l,lkd->kd", steps[levels], offsets) / np.square(steps[levels]).sum()
        means = {keys[end]: steps[end] * slope for end in (0, -1)}
    warnings = list(labels.warnings)
    if verdict.least_p_value > LEVEL:
        where = " that differ within one donor or batch" * bool(blocks.any())
        warnings.append(
            f"there are too few inputs{where} for a small p-value: whatever the data, "
            f"it cannot fall below {short(verdict.least_p_value, 2)}"
        )
    for warning in warnings:
        log.warning("%s", warning)
    averages = {key: tangent.points_at(mean + each) for key, each in means.items()}
    return Contrast(tangent, labels, values, averages, verdict, tuple(warnings))
