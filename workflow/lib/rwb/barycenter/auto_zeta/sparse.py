"""Noise where the inputs have little mass, whether they are shapes or random samples.

A point's *remoteness* is its distance to the nearest few per cent of the other inputs' mass: the
distance to a measure, of Chazal, Cohen-Steiner and Mérigot (2011). It does not depend on how many
points hold that mass. Its unit is the median remoteness.
"""

from typing import NamedTuple

import numpy as np

from rwb.arrays import Floats, Mask
from rwb.barycenter.auto_zeta.core import CLUSTER_RADIUS, PROBES, Core
from rwb.barycenter.auto_zeta.doubts import TAIL_OR_NOISE, TOO_CLOSE, Doubt
from rwb.barycenter.auto_zeta.far import NOTABLE
from rwb.barycenter.auto_zeta.near import MOST_AXES
from rwb.barycenter.trimmed import sample_of
from rwb.compiled import compiled
from rwb.measures import Measure, Measures, with_measure_weights
from rwb.transport.euclidean import squares
from rwb.transport.ground_cost import read_only
from rwb.transport.lanes import LANES, load, lowest, minimum, padded, spread, store, where
from rwb.transport.nearest import lay_out, nearest_distances

WITNESSES = 16  # number of reference inputs (witnesses) against which remoteness is measured
NEAREST_MASS = 0.05  # remoteness is the distance to this nearest share of a witness's mass
OWN_MASS = 0.12  # a point's scatter is its distance to this nearest share of its own input
MIN_UNIT = 0.3  # least unit of remoteness, in core widths; for thin shapes the median is far less
MIN_UNIT_OF_SAMPLES = 0.1  # the same in dimensions that are too many for shapes
REMOTE = 3  # from this remoteness on, a small excess of mass counts as noise
DOUBTFUL = 2  # from this remoteness on, a large excess or scattered mass counts as noise
SHELL = 1.5  # The shell at remoteness r covers the range from r / SHELL to r.
PRIVATE = 1.3  # a point is private if other inputs are this many times as far as its own
# Beyond a shell, a tail holds at most PRIVATE_TAIL times the shell's private mass, plus COMMON_TAIL
# times its other mass, plus a share by chance. That is CHANCE from REMOTE on, and rises below it.
PRIVATE_TAIL, COMMON_TAIL, CHANCE, CHANCE_POWER = 0.6, 1.3, 0.015, 5.5
MIN_SCATTERED = 0.06  # clean sets have less than this share of scattered mass beyond their tails
# Data that keeps over MAX_LONG_TAIL of its mass beyond the remoteness LONG_TAIL may be skewed.
LONG_TAIL, MAX_LONG_TAIL = 9, 0.015
HIDDEN = 0.5  # Noise near the data is taken to have this share again among the doubtful mass.
ONE_SIDED = 0.7  # Points lie on one side if their mean offset is this share of their mean distance.
# If over MAX_TOUCHING of the mass is noise below the remoteness TOUCHING, more may lie unseen.
TOUCHING, MAX_TOUCHING = 4, 0.02
SUSPECT = 0.6  # An excess of this share of the one that counts as noise gets a warning.
MIN_EVENNESS = 0.75  # least ratio of the quartiles of scatter in shapes; Gaussians have less


class SparseNoise(NamedTuple):
    shares: Floats  # further share of each input that is noise
    is_noise: Mask  # whether each point of the sketches is noise
    doubt: Doubt | None


class Sparseness:
    """How far each point of the sketches lies from the other inputs' mass, and from its own."""

    def __init__(self, sketches: Measures, core: Core, counted: Mask) -> None:
        self._sketches, self._core = sketches, core
        # Among few inputs, a population of a single one is a larger share of all mass.
        self._chance = CHANCE * max(WITNESSES / counted.sum(), 1)
        self._to_others = _to_others(sketches, counted)
        self._is_private = self._to_others > PRIVATE * _to_own(sketches, NEAREST_MASS)
        to_own = _to_own(sketches, OWN_MASS)
        usual = _medians(to_own, sketches)
        self._scatter = np.divide(to_own, usual, out=np.ones(len(usual)), where=usual > 0)

    def is_even(self, found: Floats) -> bool:
        """Tell whether the inputs, without their `found` shares of noise, have an even density."""
        left = _without_largest(self._to_others, self._sketches, found)
        low, high = (_quantile(self._scatter, left, level) for level in (0.25, 0.75))
        return low > MIN_EVENNESS * high

    def further_noise(self, found: Floats, counted: Mask) -> SparseNoise:
        """Find the mass that is too remote or too scattered for a tail of the `counted` inputs.

        The `found` shares of noise are left out first. Where long tails are usual, as on a line,
        the result is only a doubt.
        """
        sketches = self._sketches
        left = _without_largest(self._to_others, sketches, found)
        input_weights = np.repeat(counted / counted.sum(), sketches.sizes)
        masses, dropped = left * input_weights, (sketches.flat_weights - left) * input_weights
        remoteness = self._remoteness(masses)
        is_noise, evidence = self._marked(remoteness, masses)
        is_shared = is_noise & ~self._is_private
        is_kept = _in_population(sketches.flat_points, self._core, masses, is_shared)
        if is_kept.any():  # A population must not count as evidence of noise elsewhere.
            is_noise, evidence = self._marked(remoteness, masses * ~is_kept)
        clear, doubtful = (
            np.add.reduceat(left * (chosen & ~is_kept), sketches.offsets[:-1])
            for chosen in (is_noise, is_noise | (remoteness > DOUBTFUL))
        )
        shares = np.minimum((1 + HIDDEN) * clear, doubtful)
        is_much, far_out = shares[counted].mean() > NOTABLE, masses * (remoteness > LONG_TAIL)
        if sketches.dim == 1 or far_out[~is_kept].sum() > MAX_LONG_TAIL:
            doubt = TAIL_OR_NOISE if is_much or far_out.sum() > NOTABLE else None
            return SparseNoise(np.zeros_like(shares), np.zeros_like(is_noise), doubt)
        dropped += masses * (is_noise & ~is_kept)
        touches = dropped[remoteness < TOUCHING].sum() > MAX_TOUCHING
        is_unclear = (
            (shares - clear)[counted].mean() > NOTABLE or touches or SUSPECT < evidence <= 1
        )
        return SparseNoise(shares, is_noise & ~is_kept, TOO_CLOSE if is_unclear else None)

    def _remoteness(self, masses: Floats) -> Floats:
        """Return the remoteness. An input that differs as a whole gets a larger unit."""
        least = (
            MIN_UNIT if self._sketches.dim <= MOST_AXES else MIN_UNIT_OF_SAMPLES
        ) * self._core.width
        unit = max(_quantile(self._to_others, masses, 0.5), least)
        own_units = np.maximum(_medians(self._to_others, self._sketches), unit)
        return self._to_others / np.sqrt(unit * own_units)

    def _marked(self, remoteness: Floats, masses: Floats) -> tuple[Mask, float]:
        """Mark the noise by both tests, and return the evidence of the first."""
        limit, evidence = _end_of_tail(remoteness, self._is_private, masses, self._chance)
        is_remote = (remoteness >= limit) & (evidence > 1)
        return is_remote | _too_scattered(self._scatter, remoteness, masses), evidence


def _without_largest(values: Floats, sketches: Measures, shares: Floats) -> Floats:
    """Return the points' weights after each input has lost its share with the largest values."""
    owners = np.arange(len(sketches)).repeat(sketches.sizes)
    order, left = np.lexsort([values, owners]), np.empty(len(values))
    weights = sketches.flat_weights[order]
    left[order] = np.clip(1 - shares[owners] - (weights.cumsum() - weights - owners), 0, weights)
    return left


def _end_of_tail(
    remoteness: Floats, is_private: Mask, masses: Floats, least_chance: float
) -> tuple[float, float]:
    """Find the remoteness beyond which the mass most exceeds what a tail would hold.

    Also return that excess, as a multiple of what clean data has by chance. Mass that only one
    input has, such as the end of a slanted stroke, has a shorter tail than samples of one law.
    """
    limits = DOUBTFUL * np.geomspace(1, 24, 36)
    allowed = masses * np.where(is_private, PRIVATE_TAIL, COMMON_TAIL)
    tails = _beyond(limits / SHELL, remoteness, allowed) - _beyond(limits, remoteness, allowed)
    excess = _beyond(limits, remoteness, masses) - tails
    chance = least_chance * np.maximum(REMOTE / limits, 1) ** CHANCE_POWER
    return limits[(excess - chance).argmax()], (excess / chance).max()


def _too_scattered(scatter: Floats, remoteness: Floats, masses: Floats) -> Mask:
    """Mark the remote mass that lies more thinly in its own input than a tail would.

    The tail is taken as a power law through the dense half. That is steep for an even density.
    """
    power = -0.5 / np.log(np.clip(_quantile(scatter, masses, 0.25), 1e-9, 0.999))
    limits = np.geomspace(1, 100, 100)
    excess = (_beyond(limits, scatter, masses * (remoteness > DOUBTFUL)) - limits**-power / 2).max()
    if excess <= MIN_SCATTERED:
        return np.zeros(len(masses), bool)
    suspicion = remoteness * np.maximum(scatter, 1)
    return suspicion >= _quantile(suspicion, masses, 1 - excess / masses.sum())


def _in_population(points: Floats, core: Core, masses: Floats, is_suspect: Mask) -> Mask:
    """Mark the points around the suspects that lie in the core, if those are all on one side.

    They are then a thin population that most inputs have. Noise would surround the data.
    """
    rows = np.flatnonzero(is_suspect & (masses > 0))
    probes = points[np.random.default_rng(0).permutation(rows)[:PROBES]]
    if len(probes):
        probes = probes[nearest_distances(probes, core.atoms) < core.width / 2]
    offsets = probes - np.average(points, 0, masses)
    lengths = np.linalg.norm(offsets, axis=1)
    if np.linalg.norm(offsets.sum(axis=0)) <= ONE_SIDED * lengths.sum():
        return np.zeros(len(points), bool)
    return nearest_distances(points, probes) < CLUSTER_RADIUS * core.width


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
    columns = [_to_mass(sketches.flat_points, sketches[at], NEAREST_MASS) for at in witnesses]
    distances = np.sort(np.where(owners == witnesses[:, None], np.inf, columns), axis=0)
    others = len(witnesses) - np.isin(owners, witnesses)
    return distances[(others - 1) // 2, np.arange(len(owners))]


def _to_own(sketches: Measures, mass: float) -> Floats:
    return np.concatenate([_to_mass(mu.points, mu, mass) for mu in sketches])


def _to_mass(points: Floats, measure: Measure, mass: float) -> Floats:
    """Return the RMS distance from each point to the nearest `mass` of the measure."""
    sums, lines = np.empty(padded(len(points))), np.empty((measure.dim, LANES))
    table = np.empty((len(measure), LANES))
    _write_sums(read_only(points), measure.points, measure.weights, mass, lines, table, sums)
    return np.sqrt(sums[: len(points)] / mass)


@compiled
def _write_sums(
    points: Floats,
    atoms: Floats,
    weights: Floats,
    mass: float,
    lines: Floats,
    table: Floats,
    sums: Floats,
) -> None:
    """Sum mass times squared distance over the nearest `mass`, for `LANES` points at a time."""
    for first in range(0, len(points), LANES):
        lay_out(lines, points[first : first + LANES])
        for atom in range(len(atoms)):
            store(table, atom * LANES, squares(atoms, atom, lines, 0, atoms.shape[1], 1.0))
        total, missing, last = spread(0.0), spread(-mass), spread(-1.0)
        for _ in range(len(atoms)):  # Each pass takes all the atoms at the next distance.
            least, weight = spread(np.inf), spread(0.0)
            for atom in range(len(atoms)):
                square = load(table, atom * LANES)
                square = where(last < square, square, spread(np.inf))
                weight = where(square < least, spread(0.0), weight)
                least = minimum(square, least)
                weight = where(square == least, weight + weights[atom], weight)
            taken = minimum(weight, spread(0.0) - missing)
            total = where(missing < 0.0, total + taken * least, total)
            missing, last = missing + taken, least
            if lowest(missing) >= 0:
                break
        store(sums, first, total)
