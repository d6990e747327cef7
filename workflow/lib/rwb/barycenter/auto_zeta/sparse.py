"""Noise where the inputs have little mass, whether they are shapes or random samples.

A point's *remoteness* is its distance to the nearest few per cent of the other inputs' mass: the
distance to a measure, of Chazal, Cohen-Steiner and Mérigot (2011). It does not depend on how many
points hold that mass. Its unit is the median remoteness.
"""

from typing import NamedTuple

import numpy as np

from rwb.arrays import Floats, Ints, Mask
from rwb.barycenter.auto_zeta.core import Core, in_populations, mass_of
from rwb.barycenter.trimmed import sample_of
from rwb.compiled import compiled
from rwb.measures import Measures, with_measure_weights
from rwb.transport.euclidean import square

WITNESSES = 16  # number of reference inputs (witnesses) against which remoteness is measured
NEAREST_MASS = 0.05  # remoteness is the distance to this nearest share of a witness's mass
OWN_MASS = 0.12  # a point's scatter is its distance to this nearest share of its own input
MIN_UNIT = 0.4  # least unit of remoteness, in core widths; on a line the median is far less
REMOTE = 3  # from this remoteness on, mass can count as noise with no other evidence
DOUBTFUL = 2  # from this remoteness on, mass can count as noise if it is also scattered
SHELL = 1.5  # The shell at remoteness r covers the range from r / SHELL to r.
PRIVATE = 1.3  # a point is private if other inputs are this many times as far as its own
# Beyond a shell, a tail holds at most PRIVATE_TAIL times the shell's private mass, plus COMMON_TAIL
# times its other mass, plus the share CHANCE of all mass.
PRIVATE_TAIL, COMMON_TAIL, CHANCE = 0.6, 1.3, 0.015
MIN_SCATTERED = 0.06  # clean sets have less than this share of scattered mass beyond their tails
# Data that keeps over MAX_LONG_TAIL of its mass beyond the remoteness LONG_TAIL may be skewed.
LONG_TAIL, MAX_LONG_TAIL = 9, 0.005
GROWTH = 1.3  # An input drops up to this multiple of its marked noise, to cover doubtful mass.


class SparseNoise(NamedTuple):
    shares: Floats  # share of each input that is sparse noise
    is_noise: Mask  # whether each point of the sketches is noise
    may_be_tail: bool


def sparse_noise(sketches: Measures, core: Core, found: Floats, counted: Mask) -> SparseNoise:
    """Find the mass that is too remote or too scattered for a tail of the `counted` inputs.

    `found` has the shares of noise that are known already.
    """
    masses = sketches.flat_weights * np.repeat(counted / counted.sum(), sketches.sizes)
    to_others = _to_others(sketches, counted)
    unit = max(_quantile(to_others, masses, 0.5), MIN_UNIT * core.width)
    # An input that differs as a whole is judged by its own usual remoteness.
    units = np.sqrt(unit * np.maximum(_medians(to_others, sketches), unit))
    remoteness = to_others / units
    is_private = to_others > PRIVATE * _to_own(sketches, NEAREST_MASS)
    is_noise = _too_remote(remoteness, is_private, masses)
    is_noise |= _too_scattered(sketches, remoteness, masses)
    is_kept = in_populations(core, sketches.flat_points, masses * is_noise)
    is_noise &= ~is_kept
    doubtful = mass_of(sketches, is_noise | ((remoteness > DOUBTFUL) & ~is_kept))
    very_remote = mass_of(sketches, (remoteness > LONG_TAIL) & ~is_kept)
    return SparseNoise(
        np.minimum(GROWTH * mass_of(sketches, is_noise), doubtful),
        is_noise,
        bool((very_remote - found).clip(0)[counted].mean() > MAX_LONG_TAIL),
    )


def _too_remote(remoteness: Floats, is_private: Mask, masses: Floats) -> Mask:
    """Mark the mass beyond the shell after which the mass falls too slowly for a tail.

    Private mass, such as the end of a slanted stroke, is allowed a shorter tail than shared mass.
    """
    limits = REMOTE * np.geomspace(1, 16, 30)
    allowed = masses * np.where(is_private, PRIVATE_TAIL, COMMON_TAIL)
    tails = _beyond(limits / SHELL, remoteness, allowed) - _beyond(limits, remoteness, allowed)
    excess = _beyond(limits, remoteness, masses) - tails
    return (remoteness >= limits[excess.argmax()]) & (excess.max() > CHANCE)


def _too_scattered(sketches: Measures, remoteness: Floats, masses: Floats) -> Mask:
    """Mark the remote mass that lies more thinly in its own input than a tail would.

    The tail is taken as a power law through the dense half. That is steep for an even density.
    """
    to_own = _to_own(sketches, OWN_MASS)
    usual = _medians(to_own, sketches)
    scatter = np.divide(to_own, usual, out=np.ones(len(usual)), where=usual > 0)
    power = -0.5 / np.log(np.clip(_quantile(scatter, masses, 0.25), 1e-9, 0.999))
    limits = np.geomspace(1, 100, 100)
    excess = (_beyond(limits, scatter, masses * (remoteness > DOUBTFUL)) - limits**-power / 2).max()
    if excess <= MIN_SCATTERED:
        return np.zeros(len(masses), bool)
    suspicion = remoteness * np.maximum(scatter, 1)
    return suspicion >= _quantile(suspicion, masses, 1 - excess)


def _beyond(limits: Floats, values: Floats, masses: Floats) -> Floats:
    """Return the mass whose value is at least each of the increasing limits."""
    between = np.bincount(limits.searchsorted(values, "right"), masses, len(limits) + 1)
    return between[:0:-1].cumsum()[::-1]


def _quantile(values: Floats, masses: Floats, level: float) -> float:
    return float(np.quantile(values, level, weights=masses, method="inverted_cdf"))


def _medians(values: Floats, sketches: Measures) -> Floats:
    """Return, for each point, the mass-weighted median of the values in its input."""
    owners = np.arange(len(sketches)).repeat(sketches.sizes)
    order = np.lexsort([values, owners])
    middles = sketches.flat_weights[order].cumsum().searchsorted(np.arange(len(sketches)) + 0.5)
    return values[order[middles]][owners]


def _to_others(sketches: Measures, counted: Mask) -> Floats:
    """Return each point's median distance to the witnesses, leaving out its own input."""
    witnesses = sample_of(with_measure_weights(sketches, counted.astype(float)))[:WITNESSES]
    owners = np.arange(len(sketches)).repeat(sketches.sizes)
    columns = [_to_inputs(sketches, np.full(len(sketches), at), NEAREST_MASS) for at in witnesses]
    distances = np.sort(np.where(owners == witnesses[:, None], np.inf, columns), axis=0)
    others = len(witnesses) - np.isin(owners, witnesses)
    return distances[(others - 1) // 2, np.arange(len(owners))]


def _to_own(sketches: Measures, mass: float) -> Floats:
    return _to_inputs(sketches, np.arange(len(sketches)), mass)


def _to_inputs(sketches: Measures, targets: Ints, mass: float) -> Floats:
    """Return the RMS distance from each point of input l to the nearest `mass` of targets[l]."""
    squares, scratch = np.zeros(len(sketches.flat_weights)), np.empty(sketches.sizes.max())
    arrays = sketches.flat_points, sketches.flat_weights, sketches.offsets
    _add_nearest_squares(*arrays, targets, mass, scratch, squares)
    return np.sqrt(squares / mass)


@compiled
def _add_nearest_squares(
    points: Floats,
    weights: Floats,
    offsets: Ints,
    targets: Ints,
    mass: float,
    scratch: Floats,
    squares: Floats,
) -> None:
    for index in range(len(targets)):
        first = offsets[targets[index]]
        size = offsets[targets[index] + 1] - first
        for row in range(offsets[index], offsets[index + 1]):
            for other in range(size):
                scratch[other] = square(points, row, points, first + other, 1.0)
            left = mass
            while left > 0:
                nearest, least = 0, np.inf
                for other in range(size):
                    if scratch[other] < least:
                        nearest, least = other, scratch[other]
                squares[row] += min(left, weights[first + nearest]) * least
                left -= weights[first + nearest]
                scratch[nearest] = np.inf
