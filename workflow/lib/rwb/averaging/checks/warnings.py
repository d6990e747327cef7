"""Warn of signs that an average is not what the user wants, and suggest what to try.

benchmarks/checks.py measures the misses and false alarms of these checks.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from rwb.arrays import Floats, Ints, Mask
from rwb.averaging.checks.pose_advice import PoseTrials
from rwb.averaging.checks.resemblance import Resemblance
from rwb.averaging.solve import Solution
from rwb.averaging.spreads import quantiles
from rwb.barycenter.auto_zeta.doubts import (
    HEAVY_TAIL,
    TOO_CLOSE,
    UNLIKE,
    Doubt,
    inputs_named,
    joined_names,
)
from rwb.io.formats import READERS
from rwb.measures import space_of
from rwb.spelling import option

MIN_SPREAD = 0.7  # below this, a 95 % interval of the average covers less than 83 % of an input
MAX_GAP_SHARE = 0.06  # at most this share of the average may be invented, or missing from an input
# `auto` may drop this share of the mass from a column's long tail without a warning.
TAIL_SHARE = 0.01
MIN_SKEW = 2  # a long tail reaches over this many times as far from the median as the other tail

_LOOK = "look at its plot before you use it"


def warnings_for(solution: Solution, are_compared: bool) -> list[str]:
    """Run all checks. Inputs that are compared get no advice that would remove a difference."""

    def run(check: Callable[[Solution], Iterator[str]]) -> list[str]:
        try:
            return list(check(solution))
        except Exception as error:  # a failing check must not discard the result
            return [f"the average is not fully checked, because one check failed with {error!r}"]

    if solution.options.onto is not None:  # the average is not of these inputs, so it is not judged
        return run(partial(_suspects, are_compared=are_compared))
    if advice := space_of(solution.inputs.given).advice:  # a misread table explains all the rest
        return [advice]
    tails = run(_dropped_tails)
    doubts = run(
        partial(
            _doubts, explained=(TOO_CLOSE, HEAVY_TAIL) if tails else (), may_align=not are_compared
        )
    )
    likeness = (
        []
        if solution.options.has_metric
        else run(partial(_unlike_its_inputs, are_compared=are_compared))
    )
    return [*tails, *doubts, *likeness, *run(partial(_suspects, are_compared=are_compared))]


def _unlike_its_inputs(solution: Solution, are_compared: bool) -> Iterator[str]:
    """Yield the warnings on lost spread and invented mass, and any advice on alignment."""
    trials, resemblances = PoseTrials(solution, are_compared), solution.resemblances
    poses = list(trials.turns()) or list(trials.reflections()) or list(_partial_views(solution))
    yield from poses
    if resemblances:
        yield from _lost_spread(solution, min(resemblances, key=_spread_over_limit), bool(poses))
        yield from _invented_mass(solution, max(each.invented_share for each in resemblances))
    yield from trials.shifts()


def _spread_over_limit(resemblance: Resemblance) -> float:
    return resemblance.spread - MIN_SPREAD * resemblance.leeway


def _lost_spread(solution: Solution, resemblance: Resemblance, poses_differ: bool) -> Iterator[str]:
    if _spread_over_limit(resemblance) >= 0:
        return
    options, inputs, whiten = solution.options, solution.inputs, option("whiten", True)
    loss = f"the average keeps only {100 * resemblance.spread:.0f} % of the inputs' spread"
    narrowed = np.flatnonzero(resemblance.column_spreads < MIN_SPREAD)
    widths = np.median(solution.kept.deviations[~solution.rejected], axis=0)
    dominant = np.flatnonzero(widths**2 > np.mean(widths**2))
    if options.whiten or options.rotates or inputs.grid:
        yield f"{loss} in one direction; {_LOOK}"
    elif len(narrowed) and not (options.standardize or np.isin(narrowed, dominant).any()):
        yield (
            f"the distances are dominated by {_named(solution, dominant)}, so {loss} in one "
            f"direction, and is too narrow in {_named(solution, narrowed)}; "
            f"try {option('standardize', True)}, or {whiten} if the columns are correlated"
        )
    elif not poses_differ:  # wrong poses lose spread too, which whitening would only hide
        yield f"{loss} in one direction, so its intervals are too narrow; try {whiten}"


def _invented_mass(solution: Solution, share: float) -> Iterator[str]:
    if share > MAX_GAP_SHARE + solution.settings.zeta_nu:  # it may drop that much itself
        advice = f"if their parts differ in mass, try {option('z', 1)}"
        yield (
            f"{100 * share:.0f} % of the average lies where most inputs have no mass; "
            + (advice if solution.options.z > 1 else _LOOK)
        )


def _partial_views(solution: Solution) -> Iterator[str]:
    """Warn if the aligned inputs each lack a different part of the average."""
    if not solution.options.rotates or solution.settings.zeta_nu:
        return
    lacked = [each.unseen_share - each.invented_share for each in solution.resemblances]
    if max(lacked, default=0) > MAX_GAP_SHARE:
        shares = round(float(np.median(solution.shares[~solution.rejected])), 2) or 0, 0.5
        yield (
            "each input shows only a part of the average; unless they are of several kinds, try "
            f"{option('z', 1)} and {option('zeta', shares)}, where the second share is about what "
            "an input lacks"
        )


def _dropped_tails(solution: Solution) -> Iterator[str]:
    """Warn if `auto` drops mass from the long tail of a column whose kept mass is skewed too."""
    options, inputs = solution.options, solution.inputs
    reader = READERS.get(space_of(inputs.given).reader or "")
    are_places = inputs.grid or options.rotates or (reader and reader.holds == "surfaces")
    if not options.is_auto or are_places or not solution.shares.any():
        return
    measures = solution.arrangement.measures
    points = inputs.units._replace(transform=None).back(measures.flat_points)
    weights = np.repeat(measures.measure_weights, measures.sizes)
    dropped = weights * solution.dropped
    kept = (weights * measures.flat_weights - dropped).clip(0)
    low, middle, high = quantiles(points, kept, [TAIL_SHARE, 0.5, 1 - TAIL_SHARE])

    def dropped_from(tail: Mask) -> Floats:
        """Return the root mean square of the inputs' shares, so that a few inputs count too."""
        shares = np.add.reduceat(solution.dropped[:, None] * tail, measures.offsets[:-1])
        return np.sqrt(measures.measure_weights @ shares**2)

    above = (high - middle > MIN_SKEW * (middle - low)) * dropped_from(points > high)
    below = (middle - low > MIN_SKEW * (high - middle)) * dropped_from(points < low)
    if len(columns := np.flatnonzero(above + below > TAIL_SHARE)):
        advice = f"to keep it, give {option('zeta', 0)}"
        if above.max() > TAIL_SHARE and not options.transform:
            advice = f"try {option('transform', _transform_for(points, columns))}"
        yield (
            f"{option('zeta', 'auto')} drops {100 * dropped.sum():.2g} % of the mass, which may be "
            f"the heavy tail of {_named(solution, columns)} and no noise; {advice}"
        )


def _transform_for(points: Floats, columns: Ints) -> str:
    """Suggest log if all values are positive, or else an arcsinh that is linear for small ones."""
    if points.min() > 0:
        return "log"
    sizes = np.abs(points[:, columns])
    cofactor = float(f"{np.quantile(sizes[sizes > 0], 0.25):.1g}")  # rounded to one digit
    return f"arcsinh:{cofactor:g}"


def _doubts(solution: Solution, explained: tuple[Doubt, ...], may_align: bool) -> Iterator[str]:
    """Yield each warning of `zeta="auto"` once, without advice that was already followed."""
    options = solution.options
    concerned: dict[Doubt, set[int]] = {}
    for doubt in (each for each in solution.doubts if each not in explained):
        is_taken = (options.transform and doubt == HEAVY_TAIL) or (
            doubt == UNLIKE and (options.align or not may_align)
        )
        kind = Doubt(doubt.reason) if is_taken else doubt._replace(inputs=())
        concerned.setdefault(kind, set()).update(doubt.inputs)
    for kind, inputs in concerned.items():
        yield kind._replace(inputs=tuple(sorted(inputs))).line(solution.inputs.given.names)


def _suspects(solution: Solution, are_compared: bool) -> Iterator[str]:
    worst_first = np.argsort(-solution.distances, kind="stable")
    given = solution.inputs.given
    if rejected := worst_first[solution.rejected[worst_first]].tolist():
        options = solution.options
        is_by_auto = options.is_auto and not options.reject_suspects
        advice = PoseTrials(solution, are_compared).for_rejected() if is_by_auto else ""
        yield f"rejected as outliers, and left out: {inputs_named(rejected, given.names)}{advice}"
    if kept := worst_first[(solution.suspect & ~solution.rejected)[worst_first]].tolist():
        fit, them = ("fits", "it") if len(kept) == 1 else ("fit", "them")
        why = ""
        for mask, sign in (solution.apart, "other values"), (solution.flat, "next to no spread"):
            if len(columns := np.flatnonzero(mask[kept].any(axis=0))):
                why += f"{' and' if why else ', with'} {sign} in {_named(solution, columns)}"
        yield (
            f"{inputs_named(kept, given.names)} {fit} far worse than the other inputs{why}; "
            f"look at {them}, or leave {them} out with {option('reject_suspects', True)}"
        )


def _named(solution: Solution, columns: Ints) -> str:
    return joined_names([repr(solution.inputs.titles[column]) for column in columns])
