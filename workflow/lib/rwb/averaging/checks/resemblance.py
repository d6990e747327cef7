"""Measure how well an average resembles its inputs, for data of any kind.

There are two statistics: the smallest share of the inputs' spread that the average keeps in any
direction, and the share of its mass that is "invented", which means that it lies where the inputs
have none. Both use only the mass that the inputs keep.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from rwb.arrays import Floats, Mask
from rwb.averaging.covariances import covariance, power
from rwb.averaging.spreads import centred, quantiles, spacing
from rwb.averaging.units import Units
from rwb.measures import Measure, Measures, with_points
from rwb.transport.distance import solved_in_parts
from rwb.transport.settings import Settings

MAX_POINTS = 500  # a larger measure is represented by this many random draws
BALL_SHARE = 0.05  # each atom is checked in the ball around it that holds this share of the average
BALL_POINTS = 4  # an atom's ball holds at least the mass of this many input points
# An input is absent from a ball if it has under this fraction of the average's mass there.
MIN_PRESENCE = 0.1
# An input counts as shifted or scaled if undoing that leaves under this fraction of its gaps.
MAX_GAPS_IF_MOVED = 1 / 3
COLUMN_LEVELS = [step / 20 for step in range(21)]  # the quantiles that bound intervals in a column
WIDENING = 0.1  # margin added at both ends of an interval in a column, in interquartile ranges
# A false peak has over this many times any input's mass in an interval; an average that is merely
# too narrow has less.
MIN_PEAK = 3


class Resemblance(NamedTuple):
    """How an average compares with its inputs. A spread is a share of the median input's."""

    spread: float  # the spread kept in the worst direction
    column_spreads: Floats
    invented: Floats  # for each atom, the share of its mass that the inputs do not have there
    invented_share: float
    unseen_share: float  # the share of the average from which the median input is absent
    # A factor on the warning threshold for `spread`, since few points in many dimensions lose
    # spread even on clean data.
    leeway: float  # 1 for many points, 0 for too few to span the inputs' directions


def resemblance_of(
    average: Measure, inputs: Measures, settings: Settings, units: Units
) -> Resemblance:
    """Compare an average with its inputs, from which the dropped mass has been removed."""
    # Whitening mixes a column's far values into all others, whose spread is then lost in rounding.
    in_columns = (
        Measure(units.unwhitened(average.points), average.weights),
        with_points(inputs, units.unwhitened(inputs.flat_points)),
    )
    points = min(_effective_size(average), np.median([_effective_size(each) for each in inputs]))
    column_spreads, spreads = _spreads_kept(*in_columns)
    counts = [np.count_nonzero(each.weights) for each in inputs]
    crowding = len(spreads) / min(np.count_nonzero(average.weights), np.median(counts))
    probes = _drawn(average)
    absent = _absences(probes, inputs, max(BALL_SHARE, BALL_POINTS / points), settings)
    is_invented = inputs.measure_weights @ absent > 0.5 + 1e-9
    in_balls = is_invented[KDTree(probes.points).query(average.points)[1]] & (average.weights > 0)
    candidates = [in_balls.astype(float)]
    if inputs.dim > 1:  # on a line, the balls are intervals already
        candidates += _invented_in_columns(*in_columns, points)
    invented = max(candidates, key=lambda each: average.weights @ each)
    return Resemblance(
        spread=float(spreads.min()) if len(spreads) else 1.0,
        column_spreads=column_spreads,
        invented=invented,
        invented_share=float(average.weights @ invented),
        unseen_share=float(_median(absent @ probes.weights, inputs.measure_weights)),
        leeway=float(max(0, 1 - crowding) ** 2),
    )


def _spreads_kept(average: Measure, inputs: Measures) -> tuple[Floats, Floats]:
    """Return the spread kept in each column, and in the directions that keep most and least.

    Those are the generalised eigenvectors of the average's covariance and the inputs' mean one.
    """
    offsets = centred(inputs.flat_points, inputs.offsets, inputs.flat_weights)
    masses = inputs.flat_weights * np.repeat(inputs.measure_weights, inputs.sizes)
    deviations = np.sqrt(masses @ np.square(offsets))
    varies = deviations > 1e-12 * np.abs(inputs.flat_points).max(axis=0)  # by more than rounding
    scales = np.where(varies, deviations, np.inf)
    offsets, own = offsets / scales, (average.points - average.weights @ average.points) / scales
    whitening = power(covariance(offsets, masses), -0.5)
    directions = whitening @ np.linalg.eigh(covariance(own @ whitening, average.weights))[1]

    def kept(axes: Floats) -> Floats:
        squares = inputs.flat_weights[:, None] * np.square(offsets @ axes)
        usual = _median(np.add.reduceat(squares, inputs.offsets[:-1]), inputs.measure_weights)
        return np.sqrt(
            average.weights @ np.square(own @ axes) / np.where(usual > 1e-9, usual, np.nan)
        )

    spreads = kept(directions)
    return np.nan_to_num(kept(np.eye(inputs.dim)), nan=1), spreads[~np.isnan(spreads)]


def _invented_in_columns(average: Measure, inputs: Measures, points: float) -> Iterator[Floats]:
    """Find, in each column, the interval where the average most exceeds the mass of every input.

    In many dimensions a ball is so wide that it hides a false peak in one column. Yield each atom's
    share of the excess, unless samples of size `points` would differ as much by chance.
    """
    ends = quantiles(average.points, average.weights, COLUMN_LEVELS)
    widening = max(WIDENING, points**-0.5)  # each of a few atoms stands for a wide cell
    margins = widening * _quartile_range(ends) + 1e-9 * np.abs(ends).max(axis=0)  # and rounding
    most = np.zeros((average.dim, len(ends), len(ends)))
    for each in inputs:
        for moved in _moved_onto(ends, each):
            most = np.maximum(most, _in_intervals(moved, each.weights, ends, margins))
    own = _in_intervals(average.points, average.weights, ends, 0)
    for column, excess in enumerate(np.where(own > MIN_PEAK * most, own - most, 0)):
        first, last = np.unravel_index(excess.argmax(), excess.shape)
        if excess[first, last] > points**-0.5:
            values = average.points[:, column]
            inside = (values >= ends[first, column]) & (values <= ends[last, column])
            yield inside * excess[first, last] / own[column, first, last]


def _in_intervals(points: Floats, weights: Floats, ends: Floats, margins: Floats | float) -> Floats:
    """Return the mass in every interval, indexed by column, lower end and upper end."""
    below = np.array([weights @ (points < end - margins) for end in ends]).T
    up_to = np.array([weights @ (points <= end + margins) for end in ends]).T
    return up_to[:, None, :] - below[:, :, None]


def _moved_onto(ends: Floats, measure: Measure) -> Iterator[Floats]:
    """Yield an input's points as given, shifted onto the average's quantiles, and also scaled.

    A column is shifted only as far as three quarters of its quantiles agree, so that one of two
    populations cannot move the other. All columns share one scale.
    """
    own = quantiles(measure.points, measure.weights, COLUMN_LEVELS)
    has_spread = _quartile_range(own) > 0
    ratios = _quartile_range(ends)[has_spread] / _quartile_range(own)[has_spread]
    yield measure.points
    for scale in 1, np.median(ratios) if has_spread.any() else 1:
        low, high = np.quantile(ends - scale * own, [0.25, 0.75], axis=0)
        yield scale * measure.points + np.clip(0, low, high)


def _quartile_range(at_levels: Floats) -> Floats:
    return at_levels[COLUMN_LEVELS.index(0.75)] - at_levels[COLUMN_LEVELS.index(0.25)]


def _absences(probes: Measure, inputs: Measures, share: float, settings: Settings) -> Mask:
    """Return, for each input and atom, whether the input is absent from the atom's ball.

    An input that is shifted or scaled as a whole is also checked with that undone.
    """
    if share >= 1:  # too few points to detect a gap
        return np.zeros((len(inputs), len(probes)), bool)
    between = cdist(probes.points, probes.points)
    inputs = Measures([_drawn(each) for each in inputs])
    # On a lattice, such as age classes or pixels, a ball must reach the inputs' next point.
    least = np.median([spacing(each.points) for each in inputs])
    radii = quantiles(between, probes.weights, [share])[0].clip(least)[:, None] * (1 + 1e-9)
    absent = []
    for batch in solved_in_parts(inputs, probes, settings):
        for index, measure in enumerate(batch.measures):
            rows, columns, flows = batch.arcs(index)
            real = (rows < len(measure)) & (columns < len(probes))
            plan = (
                measure.points[rows[real]],
                probes.points[columns[real]],
                flows[real] / flows[real].sum(),
            )
            in_place, *moved = (
                (cdist(probes.points, points) <= radii) @ measure.weights < MIN_PRESENCE * share
                for points in (measure.points, *_moved_along(measure.points, *plan))
            )
            best = min(moved, key=lambda gaps: probes.weights @ gaps)
            is_moved = probes.weights @ best < MAX_GAPS_IF_MOVED * (probes.weights @ in_place)
            absent.append(best & in_place if is_moved else in_place)
    return np.array(absent)


def _moved_along(points: Floats, sources: Floats, targets: Floats, flows: Floats) -> list[Floats]:
    """Return the points moved by a plan's median shift, without and with its median scaling."""
    before, after = (np.linalg.norm(ends - flows @ ends, axis=1) for ends in (sources, targets))
    scale = _median(after / np.where(before, before, np.inf), flows)
    return [by * points + _median(targets - by * sources, flows) for by in (1, scale)]


def _median(values: Floats, weights: Floats) -> Floats:
    """Return the weighted median along the first axis; at a tie, the mean of both candidates."""
    return quantiles(values, weights, [0.5 - 1e-9, 0.5 + 1e-9]).mean(axis=0)


def _effective_size(measure: Measure) -> float:
    return float(1 / np.square(measure.weights).sum())


def _drawn(measure: Measure) -> Measure:
    """Return the points that have mass, or a weighted sample of them if there are many."""
    rows = np.flatnonzero(measure.weights)
    if len(rows) <= MAX_POINTS:
        return Measure(measure.points[rows], measure.weights[rows])
    rows = np.random.default_rng(0).choice(len(measure), MAX_POINTS, p=measure.weights)
    return Measure(measure.points[rows])
