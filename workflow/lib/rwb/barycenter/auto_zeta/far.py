"""Noise far from the data: mass that lies beyond the place where the data's tails end.

Lengths here are in units of the core's width.
"""

from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from rwb.arrays import Floats, Mask
from rwb.barycenter.auto_zeta.core import NEIGHBOURS, PROBES, THINNER, mass_of
from rwb.barycenter.auto_zeta.doubts import HEAVY_TAIL, TOO_CLOSE, UNSETTLED, Doubt
from rwb.measures import Measures
from rwb.transport.nearest import nearest_distances

BINS = 8  # histogram bins per core width
REACH = 12  # distance from the core, in widths, within which a tail must end
FALLING = 1.5  # A tail thins out by more than this factor from one shell to the next.
MARGIN = 1.5  # mass more than this many widths beyond the tail's end is certainly noise
TIMES_THE_SURE = 2  # An input drops at most this multiple of the mass that is certainly noise.
LONG_SHELL = 3  # thickness, in widths, of the shells in the test for a heavy tail
THINNING = 1.2  # a heavy tail's mass falls by more than this factor per LONG_SHELL
KINK = 6  # suspect a halo if the mass ratio of shells 1:2 is this many times that of 2:3
MIN_DOUBT = 0.01  # a tail or halo with less than this share of the mass gives no warning
NOTABLE = 0.03  # share of the mass that even clean data can have in doubtful places


class FarNoise(NamedTuple):
    shares: Floats  # share of each input that is far noise
    is_stray: Mask  # whether each point is far noise
    doubt: Doubt | None
    end: float  # distance from the core at which the tail ends


def far_noise(measures: Measures, to_core: Floats, counted: Mask) -> FarNoise:
    """Find the end of the tail from the `counted` inputs, and every input's mass beyond it."""
    masses = measures.flat_weights * np.repeat(counted / counted.sum(), measures.sizes)
    end = _end_of_tail(to_core, masses)
    is_sure = to_core > end + MARGIN
    is_stray = _without_populations(measures.flat_points, to_core > end, is_sure)
    sure = mass_of(measures, is_sure)
    shares = np.minimum(mass_of(measures, is_stray), TIMES_THE_SURE * sure)

    dropped, doubt = shares[counted].mean(), None
    if end == REACH:
        doubt = UNSETTLED
    elif dropped > MIN_DOUBT and _thins_on(to_core, masses, end):
        doubt = HEAVY_TAIL
    elif (shares - sure)[counted].mean() > NOTABLE or _keeps_halo(to_core, masses, dropped):
        doubt = TOO_CLOSE
    return FarNoise(shares, is_stray, doubt, end)


def _thins_on(to_core: Floats, masses: Floats, end: float) -> bool:
    """Test whether mass keeps thinning beyond `end`, as a heavy tail does and noise does not."""
    shells = np.histogram(to_core, 3, (end, end + 3 * LONG_SHELL), weights=masses)[0]
    return bool((shells[:-1] > THINNING * shells[1:]).all() and shells[1] > 0)


def _keeps_halo(to_core: Floats, masses: Floats, dropped: float) -> bool:
    """Test whether a halo of noise around the data would be kept.

    Mass falls steeply at the edge of the data and slowly in noise, whereas a tail has no such kink.
    """
    first, second, third = np.histogram(to_core, 3, (0, 3), weights=masses)[0]
    kept_outside = 1 - first - second - dropped
    return bool(first * third > KINK * second**2 and kept_outside > MIN_DOUBT)


def _end_of_tail(to_core: Floats, masses: Floats) -> float:
    """Find the first distance from which the mass in a shell of one width stops falling steeply."""
    bins = np.minimum(to_core * BINS, (REACH + 2) * BINS).astype(np.int32)
    shells = np.convolve(np.bincount(bins, masses, (REACH + 2) * BINS), np.ones(BINS), "valid")
    for at in range(1, REACH * BINS):
        if shells[at] <= FALLING * shells[at : at + BINS + 1].min():
            return at / BINS
    return REACH


def _without_populations(points: Floats, is_stray: Mask, is_sure: Mask) -> Mask:
    """Unmark the doubtful stray points that lie far closer together than certain noise does.

    They are a population that only some inputs have.
    """
    probes = np.random.default_rng(0).permutation(np.flatnonzero(is_stray))[:PROBES]
    if is_sure[probes].sum() <= NEIGHBOURS:
        return is_stray
    room = np.partition(cdist(points[probes], points[probes]), NEIGHBOURS, axis=1)[:, NEIGHBOURS]
    close = np.median(room[is_sure[probes]]) / THINNER ** (1 / points.shape[1])
    crowded = probes[(room < close) & ~is_sure[probes]]
    if len(crowded):
        is_stray, doubtful = is_stray.copy(), is_stray & ~is_sure
        is_stray[doubtful] = nearest_distances(points[doubtful], points[crowded]) >= close
    return is_stray
