"""The rule of zeta="auto", which finds far noise, noise near a shape, and outlying inputs.

The rule is ours. `benchmarks/auto.py` says on which sets its constants were chosen, and measures
them on others.
"""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from rwb.arrays import Floats, Mask
from rwb.barycenter.auto_zeta.core import find_core, mass_of
from rwb.barycenter.auto_zeta.doubts import (
    HALVED,
    HEAVY_TAIL,
    TOO_CLOSE,
    TOO_FEW,
    UNLIKE,
    Doubt,
    voice,
)
from rwb.barycenter.auto_zeta.far import NOTABLE, far_noise
from rwb.barycenter.auto_zeta.near import CLEAR_GAP, chances_of_noise, gaps_of_shapes
from rwb.barycenter.auto_zeta.sparse import Sparseness
from rwb.barycenter.thinning import sketches_of
from rwb.barycenter.trimmed import FEWEST_INPUTS, outlying_inputs, sample_of
from rwb.measures import Measure, Measures

NEARLY_HALF = 0.45  # with this share of noise or more, it is unclear which part is the noise
MAX_SHARE = 0.99  # The solvers need some mass of every input that is kept.


class Shares(NamedTuple):
    zeta: Floats  # each input's share of noise; 1 if it is rejected as a whole
    stray: Mask  # whether each point of the set is taken for noise


def find_shares(measures: Measures, threads: int | None = 1) -> Shares:
    counted = measures.measure_weights > 0
    if counted.sum() < FEWEST_INPUTS:
        return _nothing(measures, TOO_FEW)
    if (core := find_core(measures)) is None:
        return _nothing(measures, UNLIKE)
    to_core, sketches = core.widths_from(measures), sketches_of(measures)
    far = far_noise(measures, to_core, counted)
    gaps, has_near_noise = gaps_of_shapes(sketches, far.shares)

    # Seen from the core, a shifted input looks like noise, but its gaps show that it is one piece.
    clear = far.shares
    if gaps:
        is_far = (gaps.to_body > CLEAR_GAP) & (core.widths_from(sketches) > far.end)
        clear = mass_of(sketches, is_far | gaps.is_clear_noise)
    is_whole = _far_above_most(np.maximum(clear, far.shares), 0.5 - 1e-9, counted)
    rejected = _off_altogether(sketches, clear, is_whole, threads)

    counted &= ~rejected
    shares, stray, doubt, _ = far_noise(measures, to_core, counted) if rejected.any() else far
    if gaps:
        shares = np.maximum(shares, mass_of(sketches, is_far))
        doubt = None if doubt == HEAVY_TAIL else doubt  # Shapes have no tails.
    sparseness = Sparseness(sketches, core, counted) if core.width and counted.sum() > 1 else None
    if gaps and has_near_noise and sparseness and sparseness.is_even(np.maximum(clear, shares)):
        chances = chances_of_noise(sketches, gaps, counted)
        shares = np.maximum(shares, mass_of(sketches, chances))
        stray = stray | _on_all_points(measures, sketches, gaps.is_loose | (chances == 1))
        # A shifted input can pass by dropping its own shape, and keeping the specks on the others'.
        rejected |= _far_above_most(shares, NEARLY_HALF, counted)
        counted &= ~rejected
        doubt = TOO_CLOSE if (shares - clear)[counted].mean() > NOTABLE else None
    if sparseness:
        sparse = sparseness.further_noise(shares, counted)
        shares, doubt = shares + sparse.shares, sparse.doubt or doubt
        stray = stray | _on_all_points(measures, sketches, sparse.is_noise)
    if doubt:
        voice(doubt)
    if len(halves := np.flatnonzero(counted & (shares >= NEARLY_HALF))):
        voice(HALVED._replace(inputs=tuple(halves.tolist())), measures.names)
    return Shares(np.where(rejected, 1, _to_drop(shares, is_whole)), stray)


def _far_above_most(shares: Floats, least: float, counted: Mask) -> Mask:
    """Mark the inputs with a share of at least `least`, unless the median share is near half."""
    return (shares >= least) & (np.median(shares[counted]) < NEARLY_HALF)


def _to_drop(shares: Floats, is_whole: Mask) -> Floats:
    """Return the shares to drop: 0 for `is_whole` inputs, which are kept or rejected whole."""
    return np.where(is_whole, 0, shares.clip(0, MAX_SHARE))


def _off_altogether(sketches: Measures, clear: Floats, is_whole: Mask, threads: int | None) -> Mask:
    """Mark the inputs that lie far from the others even after dropping their `clear` noise."""
    start = _central(sketches, clear)
    outlying = outlying_inputs(sketches, _to_drop(clear, is_whole), start, threads)
    return outlying | is_whole if sketches.dim == 1 else outlying  # on a line, distances tell less


def _nothing(measures: Measures, doubt: Doubt) -> Shares:
    voice(doubt)
    return Shares(np.zeros(len(measures)), np.zeros(len(measures.flat_weights), bool))


def _central(sketches: Measures, noise: Floats) -> Measure:
    """Among the cleaner half of the inputs, choose the one whose mean is the most central."""
    sample = sample_of(sketches)
    cleaner = [sketches[index] for index in sample[noise[sample] <= np.median(noise[sample])]]
    means = np.array([mu.weights @ mu.points for mu in cleaner])
    return cleaner[np.linalg.norm(means - np.median(means, axis=0), axis=1).argmin()]


def _on_all_points(measures: Measures, sketches: Measures, chosen: Mask) -> Mask:
    """Extend a mask from the sketches to all points, by each point's nearest sketch point."""
    if sketches is measures:
        return chosen
    parts = zip(measures, sketches, np.split(chosen, sketches.offsets[1:-1]), strict=True)
    return np.concatenate([own[KDTree(few.points).query(mu.points)[1]] for mu, few, own in parts])
