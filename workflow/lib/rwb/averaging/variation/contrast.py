"""Compare the inputs by their labels: the test, the groups' averages and the table of the atoms."""

from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import orth

from rwb.arrays import Floats, Ints, Mask
from rwb.averaging.outputs.tables import Table
from rwb.averaging.variation.labels import Labels, check_levels
from rwb.averaging.variation.permutation import LEVEL, Verdict, permutation_test, residual_test
from rwb.averaging.variation.tangent import Tangent, on_one_thread
from rwb.barycenter.auto_zeta.doubts import joined_names
from rwb.errors import InputError
from rwb.measures import space_of
from rwb.plot.numbers import short, with_noun
from rwb.progress import log

# Warn if the 90th percentile of the inputs' total masses is this many times the 10th.
UNEQUAL_TOTALS = 3
_REMOVED_BY = {"shift": ["position"], "rigid": ["position", "rotation"]}
_REMOVED_BY["similarity"] = [*_REMOVED_BY["rigid"], "size"]


class Contrast(NamedTuple):
    tangent: Tangent
    labels: Labels
    values: Floats  # each input's number, or the position of its group; NaN if it is left out
    averages: dict[Any, Floats]  # each average's points, in the prepared units
    verdict: Verdict
    warnings: tuple[str, ...]
    # For each average but the first: the half-width of the band around its difference from the
    # first.
    margins: Floats | float = 0

    def summary(self) -> str:
        verdict, options = self.verdict, self.tangent.solution.options
        how = "a number" if self.labels.are_numbers else with_noun(len(self.averages), "group")
        if self.labels.covariates:
            names = [repr(each.name) for each in self.labels.covariates]
            how += f", adjusted for {joined_names(names)}"
        differing = (verdict.p_adjusted <= LEVEL).sum()
        summary = (
            f"compared by {self.labels.title}, as {how}: p = {short(verdict.p_value, 2)}, "
            f"{100 * verdict.explained:.1f} % of the variation explained, and an adjusted "
            f"p ≤ {LEVEL} at {differing} of {with_noun(len(verdict.p_adjusted), 'atom')}"
        )
        if not options.align:
            return summary
        removed = _REMOVED_BY[options.align] + (["handedness"] if options.mirror else [])
        if self.tangent.centre.dim == 1:
            removed = [each for each in removed if each != "rotation"]
        return f"{summary}; aligning leaves differences in {joined_names(removed)} out of the test"

    def table(self) -> Table:
        """Return a row for each atom, with the averages, their difference and the test's results.

        The difference is the second average minus the first, or the range if there are more than
        two.
        """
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
    # A row for each average, with a column for the number or for each group but the first.
    rows = np.eye(len(keys))[:, 1:] if numbers is None else numbers[:, None] / np.ptp(numbers)
    rows -= rows[levels].mean(axis=0)
    design, residuals, seed = rows[levels], offsets, tangent.solution.options.seed
    with on_one_thread():
        if labels.covariates:
            design, residuals, covariates = _adjusted(design, offsets, labels, chosen, blocks)
            verdict = residual_test(residuals, orth(design), covariates, blocks, seed)
            left = np.square(residuals).sum() / (np.square(offsets).sum() or 1)
            verdict = verdict._replace(explained=verdict.explained * float(left))
        else:
            verdict = permutation_test(offsets, levels, numbers, blocks, seed)
        effects, margins = _effects(design, residuals, verdict.critical_share)
        ends = range(len(keys)) if numbers is None else (0, -1)
        means = {keys[end]: np.tensordot(rows[end], effects, 1) for end in ends}
    warnings = list(labels.warnings)
    if verdict.least_p_value > LEVEL:
        where = " that differ within one donor or batch" if blocks.any() else ""
        warnings.append(
            f"there are too few inputs{where} for a small p-value: whatever the data, "
            f"it cannot fall below {short(verdict.least_p_value, 2)}"
        )
    warnings += _unequal_totals(tangent, chosen)
    for warning in warnings:
        log.warning("%s", warning)
    averages = {key: tangent.points_at(mean + each) for key, each in means.items()}
    margins = margins / np.sqrt(np.where(tangent.centre.weights, tangent.centre.weights, 1))
    return Contrast(tangent, labels, values, averages, verdict, tuple(warnings), margins)


def _adjusted(
    design: Floats, offsets: Floats, labels: Labels, chosen: Mask, blocks: Ints
) -> tuple[Floats, Floats, Floats]:
    """Regress the blocks' means and the covariates out of the design and the offsets.

    Return the residuals of both, and an orthonormal basis of the covariates within the blocks.
    """

    def within_blocks(values: Floats) -> Floats:
        sums = np.zeros((blocks.max() + 1, values.shape[1]))
        np.add.at(sums, blocks, values)
        return values - (sums / np.bincount(blocks)[:, None])[blocks]

    def basis_of(columns: Floats) -> Floats:
        vectors, lengths, _ = np.linalg.svd(columns, full_matrices=False)
        return vectors[:, lengths > 1e-7]

    def residuals_of(values: Floats) -> Floats:
        return (values := within_blocks(values)) - basis @ (basis.T @ values)

    columns = []
    for _, given, are_numbers in labels.covariates:
        own = np.array(
            [given[index] for index in np.flatnonzero(chosen)], float if are_numbers else str
        )
        columns.append(
            (own - own.min())[:, None] / (np.ptp(own) or 1)
            if are_numbers
            else own[:, None] == np.unique(own)
        )
    basis = basis_of(within_blocks(np.hstack(columns).astype(float)))
    design = residuals_of(design)
    if basis_of(design).shape[1] < design.shape[1]:
        raise InputError(
            f"the effect of {labels.title} cannot be told from that of the covariates, which "
            "determine it; adjust for fewer"
        )
    if len(design) <= blocks.max() + 1 + basis.shape[1] + design.shape[1]:
        raise InputError(f"{len(design)} inputs are too few for these covariates; adjust for fewer")
    return design, residuals_of(offsets.reshape(len(offsets), -1)).reshape(offsets.shape), basis


def _effects(design: Floats, offsets: Floats, critical_share: float) -> tuple[Floats, Floats]:
    """Return each column's (k, d) regression coefficients, and the half-widths of their bands.

    With one column and 1-D data, a band excludes 0 at exactly the atoms that differ significantly.
    """
    inverse = np.linalg.inv(design.T @ design)
    effects = np.tensordot(inverse @ design.T, offsets, 1)
    errors = np.square(offsets - np.tensordot(design, effects, 1)).sum(axis=(0, 2))
    odds = critical_share / max(1 - critical_share, 1e-12)
    return effects, np.sqrt(odds * np.outer(inverse.diagonal(), errors))


def _unequal_totals(tangent: Tangent, chosen: Mask) -> list[str]:
    inputs = tangent.solution.inputs.given
    if not (totals := space_of(inputs).totals) or not inputs.names:
        return []
    own = np.array([totals[name] for name in inputs.names])[chosen]
    low, high = np.quantile(own, [0.1, 0.9])
    if high < UNEQUAL_TOTALS * low:
        return []
    return [
        "the test ignores each input's total mass, since all are scaled to 1, although the "
        f"largest has {short(own.max() / own.min(), 2)} times as much as the smallest"
    ]
