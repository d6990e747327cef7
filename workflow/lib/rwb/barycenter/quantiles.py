"""On a line, the barycenter's quantiles are the inputs' power means (Agueh and Carlier, 2011)."""

from functools import cached_property
from itertools import pairwise

import numpy as np

from rwb.measures import Floats, Ints, Measure, Measures
from rwb.transport.line.solver import sorting_order

SAME_LEVEL = 1e-12  # cumulative masses closer than this differ only by rounding
QUANTILES_AT_ONCE = 2_000_000
BISECTIONS = 50
LLOYD_STEPS = 200


class SortedMeasures:
    def __init__(self, measures: Measures) -> None:
        self._measures, self._offsets = measures, measures.offsets
        self._omega = measures.measure_weights

    @cached_property
    def _order(self) -> Ints:
        firsts = self._offsets[:-1].repeat(self._measures.sizes)
        return sorting_order(self._measures.flat_points, self._offsets) + firsts

    @cached_property
    def _places(self) -> Floats:
        return self._measures.flat_points[self._order, 0]

    def without_ties(self) -> Measures:
        """Return the same measures with equal points merged, and points of weight 0 removed."""
        masses = self._measures.flat_weights[self._order]
        parts = (slice(*ends) for ends in pairwise(self._offsets))
        members = [_merged(self._places[own], masses[own]) for own in parts]
        return Measures(members, measure_weights=self._omega)

    def coarser(self, group: int) -> Measures:
        """Merge every `group` neighbours into the middle one, so that no point lands in a gap."""
        members, masses = [], self._measures.flat_weights[self._order]
        for first, end in pairwise(self._offsets):
            starts = np.arange(0, end - first, group)
            middles = np.minimum(starts + (group - 1) // 2, end - first - 1)
            members.append(
                Measure(self._places[first + middles], np.add.reduceat(masses[first:end], starts))
            )
        return Measures(members, measure_weights=self._omega)

    def barycenter(self, masses: Floats, z: float, most: int) -> tuple[Measure, bool]:
        """Return the barycenter of the inputs with these flat `masses`, and whether it is exact.

        It has a point for each level at which any input's quantile function jumps. For z ≠ 2 these
        may be thinned to `most` levels, or to as many as `QUANTILES_AT_ONCE` allows if that is
        more.
        """
        m, n = len(self._omega), self._offsets[1]
        if (self._measures.sizes == n).all() and masses.min() == masses.max():
            samples = np.sort(self._measures.flat_points.reshape(m, n), axis=1)
            return _merged(_power_means(samples, self._omega, z), masses[:n]), True
        masses, places, levels = masses[self._order], [], []
        for index in (counted := np.flatnonzero(self._omega)):
            own = slice(*self._offsets[index : index + 2])
            used = masses[own] > SAME_LEVEL / 100
            places.append(self._places[own][used])
            levels.append(masses[own][used].cumsum())
            levels[-1] /= levels[-1][-1]
        if z == 2:
            return _mean(places, levels, self._omega[counted]), True
        ends = np.sort(np.concatenate(levels))
        ends = ends[np.diff(ends, append=2) > SAME_LEVEL]
        step = -(-len(ends) // max(most, QUANTILES_AT_ONCE // m))
        ends = ends[::-step][::-1]
        weights, parts = np.diff(ends, prepend=0), []
        for middles in np.array_split(ends - weights / 2, 1 + len(ends) * m // QUANTILES_AT_ONCE):
            quantiles = [x[at.searchsorted(middles)] for x, at in zip(places, levels, strict=True)]
            parts.append(_power_means(np.array(quantiles), self._omega[counted], z))
        return _merged(np.concatenate(parts), weights), step == 1


def _mean(places: list[Floats], levels: list[Floats], omega: Floats) -> Measure:
    """Average the quantile functions by summing their jumps, without a table of all quantiles."""
    ends = np.concatenate([*(own[:-1] for own in levels), [1]])
    steps = np.concatenate([*(w * np.diff(x) for w, x in zip(omega, places, strict=True)), [0]])
    order = sorting_order(ends[:, None], np.array([0, len(ends)]))
    ends, steps = ends[order], steps[order]
    first = float(np.sum(omega * [x[0] for x in places]))
    weights = np.diff(ends, prepend=0)
    real = weights > SAME_LEVEL
    means = first + np.append(0, steps[:-1].cumsum())
    return _merged(means[real], np.diff(ends[real], prepend=0))


def _power_means(quantiles: Floats, omega: Floats, z: float) -> Floats:
    """Return each column's weighted power mean. For z = 1, two medians give their midpoint."""
    if z == 2:
        return np.einsum("l,lk->k", omega, quantiles)
    if z == 1:
        order, each = quantiles.argsort(axis=0), np.arange(quantiles.shape[1])
        levels = omega[order].cumsum(axis=0)
        ranks = ((levels < half).sum(axis=0) for half in (0.5 - SAME_LEVEL, 0.5 + SAME_LEVEL))
        low, high = (quantiles[order[rank, each], each] for rank in ranks)
        return (low + high) / 2
    low, high = quantiles.min(axis=0), quantiles.max(axis=0)
    width = np.where(high > low, high - low, 1)
    for _ in range(BISECTIONS):
        offsets = ((middle := (low + high) / 2) - quantiles) / width
        rises = np.einsum("l,lk->k", omega, np.sign(offsets) * np.abs(offsets) ** (z - 1)) > 0
        low, high = np.where(rises, low, middle), np.where(rises, middle, high)
    return (low + high) / 2


def _merged(places: Floats, weights: Floats) -> Measure:
    places, weights = np.maximum.accumulate(places[weights > 0]), weights[weights > 0]
    starts = np.flatnonzero(np.diff(places, prepend=-np.inf))
    return Measure(places[starts], np.add.reduceat(weights, starts))


def quantised(
    measure: Measure, size: int, start: Floats | None = None, steps: int = LLOYD_STEPS
) -> Measure:
    """Reduce a sorted measure to at most `size` points, by Lloyd's method from `start`.

    Further points come from splitting the costliest cells (Linde, Buzo and Gray, 1980). Each weight
    is the mass that is nearest to its point.
    """
    if len(measure) <= size:
        return measure
    x, weights = measure.points[:, 0], measure.weights
    moments = weights * (x - (centre := x[weights.cumsum().searchsorted(0.5)]))

    def cells(atoms: Floats) -> Ints:
        firsts = np.unique(np.append(0, x.searchsorted((atoms[:-1] + atoms[1:]) / 2, "right")))
        return firsts[firsts < len(x)]

    def means(firsts: Ints) -> Floats:
        return centre + np.add.reduceat(moments, firsts) / np.add.reduceat(weights, firsts)

    firsts = np.zeros(1, np.int64) if start is None else cells(np.sort(start))
    for _ in range(steps + size):
        atoms, before = means(firsts), firsts
        if len(firsts) < size:
            lasts = np.append(firsts[1:], len(x)) - 1
            costs = np.add.reduceat(weights, firsts) * (x[lasts] - x[firsts]) ** 2
            count = min(size - len(firsts), 1 + len(firsts) // 4, np.count_nonzero(lasts - firsts))
            split = np.argsort(np.where(lasts > firsts, -costs, 1), kind="stable")[:count]
            cuts = np.clip(x.searchsorted(atoms[split], "right"), firsts[split] + 1, lasts[split])
            atoms = means(np.sort(np.append(firsts, cuts)))
        elif (steps := steps - 1) < 0:
            break
        firsts = cells(atoms)
        if np.array_equal(firsts, before):
            break
    return Measure(means(firsts), np.add.reduceat(weights, firsts))
