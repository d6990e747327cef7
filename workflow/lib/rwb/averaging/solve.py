"""Solve for the barycenter of each cluster, and judge each input by it."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from rwb.arrays import Floats, Ints
from rwb.averaging.arrange import Arrangement, arrange
from rwb.averaging.checks.resemblance import Resemblance, resemblance_of
from rwb.averaging.checks.suspects import (
    Mask,
    collapsed_columns,
    hidden_by_others,
    outlying_columns,
    too_distant,
)
from rwb.averaging.kept import kept_inputs, with_spread_of
from rwb.averaging.options import Options
from rwb.averaging.prepare import Inputs
from rwb.averaging.spreads import Moments, moments
from rwb.barycenter.auto_zeta.doubts import Doubt, withheld
from rwb.barycenter.fixed import fixed_barycenter
from rwb.barycenter.free import default_size, free_barycenter
from rwb.barycenter.problem import Problem
from rwb.barycenter.result import Barycenter, unscored
from rwb.measures import (
    Measure,
    Measures,
    freeze,
    space_of,
    subset,
    with_measure_weights,
    with_points,
)
from rwb.progress import Stop, log
from rwb.transport.distance import costs
from rwb.transport.metric import checked_metric
from rwb.transport.settings import Settings, checked_settings

MAX_CHECKED = 50  # the checks use at most this many inputs of a cluster, evenly spaced
MAX_LINE_ATOMS = 1000  # the most atoms that the default size gives small 1-D inputs
MAX_LINE_PAIRS = 2_000_000  # the cap on that default size times the number of inputs, in 1-D


@dataclass(frozen=True)
class Solution:
    """The barycenters and the findings on each input, in the prepared units.

    Pickles hold its fields by name, as `rwb.state` explains, so a new field needs a default.
    """

    inputs: Inputs
    options: Options
    arrangement: Arrangement
    barycenters: tuple[Barycenter, ...]
    shares: Floats  # the share of its mass that each input drops; 1 if it is rejected
    distances: Floats  # W_z to the barycenter; a rejected input drops nothing for this
    dropped: Floats  # the mass dropped from each point, laid out like the inputs' `flat_weights`
    kept: Moments  # the means and deviations of the mass that each input keeps
    suspect: Mask
    flat: Mask  # (m, d): the columns in which a suspect has almost no spread
    apart: Mask  # (m, d): the columns in which a suspect has other values than the rest
    doubts: tuple[Doubt, ...]

    @property
    def labels(self) -> Ints:
        return self.arrangement.labels

    @property
    def rejected(self) -> Mask:
        return self.shares == 1

    @property
    def settings(self) -> Settings:
        """The settings of the transports that gave `distances`."""
        return _settings(self.options)._replace(zeta_mu=np.where(self.rejected, 0, self.shares))

    @property
    def cost(self) -> float:
        return self._over_clusters([each.cost for each in self.barycenters])

    @property
    def lower_bound(self) -> float | None:
        bounds = [each.lower_bound for each in self.barycenters if each.lower_bound is not None]
        return self._over_clusters(bounds) if len(bounds) == len(self.barycenters) else None

    @property
    def gap(self) -> float | None:
        if (bound := self.lower_bound) is None:
            return None
        return (self.cost - bound) / self.cost if self.cost > 0 else 0.0

    @property
    def converged(self) -> bool:
        return all(each.converged for each in self.barycenters)

    @cached_property
    def resemblances(self) -> tuple[Resemblance, ...]:
        """How each barycenter compares with its inputs. A metric or `onto` leaves this empty."""
        if self.options.has_metric or self.options.onto is not None:
            return ()
        settings, each = _settings(self.options)._replace(zeta_mu=0.0), []
        try:
            for label, barycenter in enumerate(self.barycenters):
                members = self.checked_members(label)
                kept = kept_inputs(self.inputs, self.arrangement, self.dropped, members)
                each.append(resemblance_of(barycenter, kept, settings, self.inputs.units))
        except Exception as error:  # a failing check must not discard the result
            log.warning("the average could not be compared with its inputs: %r", error)
            return ()
        return tuple(each)

    def checked_members(self, label: int, with_suspects: bool = False) -> Ints:
        """Choose the inputs of a cluster by which its barycenter is judged."""
        members = np.flatnonzero(self.labels == label)
        if not (with_suspects or self.suspect[members].all()):
            members = members[~self.suspect[members]]
        return members[:: 1 + (len(members) - 1) // MAX_CHECKED]

    def in_own_units(self, barycenter: Measure) -> Measure:
        """Convert a barycenter back to the user's units and column names."""
        support, units = self.inputs.support, self.inputs.units
        points = units.back(barycenter.points) if support is None else support.points
        own = Measure.__new__(Measure)  # the constructor would round the weights again
        freeze(own, points=points, weights=barycenter.weights, _space=space_of(self.inputs.given))
        return own

    def _over_clusters(self, values: list[float]) -> float:
        weights = np.bincount(self.labels, self.inputs.given.measure_weights * ~self.rejected)
        return float(weights / weights.sum() @ values)


def solve(inputs: Inputs, options: Options) -> Solution:
    _settings(options).with_shares(options.zeta_each, len(inputs.given))  # validates the shares
    options = _with_atoms_for_a_line(inputs, options)
    with withheld():  # doubts about inputs that are not yet aligned would mislead
        arrangement = arrange(inputs, options)
    solution = _solved(inputs, options, arrangement, np.zeros(len(inputs.given), bool))
    if options.reject_suspects and (solution.suspect & ~solution.rejected).any():
        again = _solved(inputs, options, arrangement, solution.suspect)
        return replace(again, suspect=solution.suspect | again.rejected)
    return solution


def ordinary_barycenters(solution: Solution) -> tuple[Barycenter, ...]:
    """Solve again with nothing dropped, for comparison."""
    drops = solution.shares.any() or solution.settings.zeta_nu
    if not drops and solution.options.onto is None:
        return solution.barycenters
    nobody = np.zeros(len(solution.shares), bool)
    options = replace(solution.options, zeta=0, zeta_each=None, tol=None, onto=None)
    return _solved(solution.inputs, options, solution.arrangement, nobody).barycenters


def members_of(measures: Measures, indices: Ints) -> Measures:
    """Select these measures with their relative weights, or with equal ones if all are 0."""
    if len(indices) == len(measures):
        return measures
    weights = measures.measure_weights[indices]
    return subset(measures, indices, weights if weights.any() else None)


def _solved(inputs: Inputs, options: Options, arrangement: Arrangement, left_out: Mask) -> Solution:
    measures, labels = arrangement.measures, arrangement.labels
    shares, distances = np.ones(len(measures)), np.empty(len(measures))
    dropped, barycenters, doubts = measures.flat_weights.copy(), [], []
    for label, start in enumerate(arrangement.starts):
        is_member = (labels == label) & ~left_out
        members = np.flatnonzero(is_member)
        with withheld() as raised:
            barycenter = _barycenter(measures, members, start, inputs, options)
        if options.whiten and inputs.support is None and not _settings(options).zeta_nu:
            barycenter = _restored(barycenter, members, inputs, options, arrangement)
        barycenters.append(barycenter)
        doubts += [doubt._replace(inputs=tuple(members[list(doubt.inputs)])) for doubt in raised]
        shares[members], distances[members] = barycenter.zeta, barycenter._costs ** (1 / options.z)
        dropped[np.repeat(is_member, measures.sizes)] = np.concatenate(barycenter.outliers)
        if len(others := np.flatnonzero((labels == label) & left_out)):
            settings = (0, _settings(options).zeta_nu), options.z, options.threads
            whole = costs(
                members_of(measures, others), barycenter, *settings, metric=options.metric
            )
            distances[others] = whole ** (1 / options.z)
    no_columns = np.zeros((len(measures), measures.dim), bool)
    solution = Solution(
        inputs=inputs,
        options=options,
        arrangement=arrangement,
        barycenters=tuple(barycenters),
        shares=shares,
        distances=distances,
        dropped=dropped,
        kept=moments(measures, (measures.flat_weights - dropped).clip(0)),
        suspect=shares == 1,
        flat=no_columns,
        apart=no_columns,
        doubts=tuple(doubts),
    )
    return _with_suspects(solution)


def _with_suspects(solution: Solution) -> Solution:
    """Mark the inputs that fit their cluster's barycenter far worse than the others do."""
    inputs, options, measures = solution.inputs, solution.options, solution.arrangement.measures
    kept, distances, is_aligned = solution.kept, solution.distances, bool(options.align)
    suspect, is_flat, is_apart = solution.rejected, solution.flat.copy(), solution.apart.copy()
    unwhitened = inputs.units.unwhitened
    if options.whiten:  # warnings name the user's columns, which whitening has mixed
        columns = with_points(measures, unwhitened(measures.flat_points))
        kept = moments(columns, (measures.flat_weights - solution.dropped).clip(0))
    barycenter: Measure
    for label, barycenter in enumerate(solution.barycenters):
        at = np.flatnonzero((solution.labels == label) & ~solution.rejected)
        size = np.median(measures.sizes[at])
        if options.has_metric:  # its distances have nothing to do with the barycenter's radius
            barycenter = Measure(barycenter.points[:1])
        elif not inputs.grid:
            in_columns = Measure(unwhitened(barycenter.points), barycenter.weights)
            is_flat[at] = collapsed_columns(kept.deviations[at], in_columns, size)
            is_apart[at] = outlying_columns(Moments(kept.means[at], kept.deviations[at]), size)
        are_shapes = inputs.are_shapes or options.has_metric
        suspect[at] = too_distant(distances[at], barycenter, are_shapes, is_aligned)
        if not (options.is_auto or options.has_metric) and options.onto is None:
            members, shares = members_of(measures, at), solution.shares[at]
            suspect[at] |= hidden_by_others(
                members, shares, barycenter, is_aligned, options.threads
            )
    suspect |= (is_flat | is_apart).any(axis=1)
    return replace(solution, suspect=suspect, flat=is_flat, apart=is_apart)


def _barycenter(
    measures: Measures, members: Ints, start: Measure | None, inputs: Inputs, options: Options
) -> Barycenter:
    if inputs.support is not None:
        support = inputs.prepared(inputs.support.points)
        if options.onto is not None:
            return _as_given(measures, members, Measure(support, inputs.support.weights), options)
        solver = partial(fixed_barycenter, support=support, metric=options.metric)
    else:
        free = {key: getattr(options, key) for key in ("per_layer", "calibrate", "seed")}
        solver = partial(free_barycenter, size=options.size, init=start, **free)
    shared = {key: getattr(options, key) for key in ("zeta", "z", "threads", "max_iter", "tol")}
    if options.zeta_each is not None:
        shared["zeta_each"] = np.asarray(options.zeta_each)[members]
    given = {key: value for key, value in shared.items() if value is not None}
    return solver(members_of(measures, members), **given)


def _restored(
    solved: Barycenter, members: Ints, inputs: Inputs, options: Options, arrangement: Arrangement
) -> Barycenter:
    """Rescale a barycenter to the spread of its inputs' kept mass, and recompute its costs."""
    measures, is_kept = members_of(arrangement.measures, members), solved.zeta < 1
    dropped = np.zeros(len(arrangement.measures.flat_weights))
    is_member = np.isin(np.arange(len(arrangement.measures)), members)
    dropped[np.repeat(is_member, arrangement.measures.sizes)] = np.concatenate(solved.outliers)
    kept = kept_inputs(inputs, arrangement, dropped, members[is_kept])
    average = with_spread_of(kept, solved, inputs.units)
    settings = _settings(options)._replace(zeta_mu=solved.zeta * is_kept)
    measures = with_measure_weights(measures, measures.measure_weights * is_kept)
    return unscored(Problem(measures, settings, solved.rejected), average, solved._stop)


def _with_atoms_for_a_line(inputs: Inputs, options: Options) -> Options:
    """Set `size` for small 1-D inputs to that of their exact average, up to a limit.

    That average has one atom between each two consecutive levels at which an input's quantile
    function jumps.
    """
    measures = inputs.measures
    most = min(MAX_LINE_ATOMS, MAX_LINE_PAIRS // len(measures))
    is_default = inputs.support is None and options.size is None and options.tol is None
    if measures.dim > 1 or not is_default or _settings(options).zeta_nu:
        return options
    if (usual := default_size(measures)) >= most:
        return options
    levels = [each.weights[each.points[:, 0].argsort()].cumsum() for each in measures]
    needed = int((np.diff(np.sort(np.concatenate(levels)), prepend=0) > 1e-9).sum())
    return replace(options, size=min(needed, most)) if needed > usual else options


def _as_given(measures: Measures, members: Ints, average: Measure, options: Options) -> Barycenter:
    """Use an old average as the barycenter of these measures, solving only the transports."""
    metric = checked_metric(options.metric, measures, average)
    settings = _settings(options).with_shares(options.zeta_each, len(measures))
    settings = settings.for_subset(members)._replace(metric=metric)
    return unscored(Problem(members_of(measures, members), settings), average, Stop.CONVERGED)


def _settings(options: Options) -> Settings:
    return checked_settings(0 if options.is_auto else options.zeta, options.z, options.threads)
