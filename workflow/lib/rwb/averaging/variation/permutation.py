"""A permutation test of the share of variance that groups or a number explain.

The null hypothesis is that the inputs' labels are exchangeable within each block. The labels are
permuted, and the p-value is the share of arrangements that explain at least as much variance as the
observed one. The statistic is that of PERMANOVA with Euclidean distances.

The p-values of the atoms are adjusted by the largest statistic over all atoms, as in Westfall and
Young's method. With covariates, the residuals of the regression on them are permuted (Freedman and
Lane, 1983).
"""

import math
from collections import Counter
from collections.abc import Callable
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array

from rwb.arrays import Floats, Ints

LEVEL = 0.05  # the significance level used in messages and pictures
PERMUTATIONS = 999  # random permutations; all arrangements are tried if there are at most 1,000
TIE = 1e-10  # shares of variance that differ by less than this count as equal
MAX_ENTRIES = 500_000  # the approximate limit on array entries for one batch of permutations
MAX_DENSE_GROUPS = 8  # for more groups, a sparse product is faster


class Verdict(NamedTuple):
    explained: float
    p_value: float
    p_adjusted: Floats  # for each atom
    least_p_value: float  # the smallest p-value that any data could give with these labels
    critical_share: float = 1  # an atom differs if a larger share of its variance is explained


def permutation_test(
    centred: Floats, levels: Ints, numbers: Floats | None, blocks: Ints, seed: int
) -> Verdict:
    """Test (m, k, d) coordinates of mean 0, permuting the inputs' `levels` within their `blocks`.

    Levels count from 0. Each is a group, or stands for its entry of the ascending `numbers`.
    """
    (m, k, dim), sizes = centred.shape, np.bincount(levels)
    # The explained sum of squares is Σ_g ‖Σ_l factor_l · centred_l‖², over the l of each row g.
    rows, factors = np.arange(len(sizes)), sizes**-0.5
    if numbers is not None:
        offsets = (numbers - numbers[levels].mean()) / np.ptp(numbers)
        rows, factors = 0 * rows, offsets / np.linalg.norm(offsets[levels])
    count = int(rows[-1]) + 1
    totals = np.einsum("lkd,lkd->k", centred, centred)
    divisors = np.where(totals > 0, totals, np.inf)

    def shares(drawn: Ints) -> tuple[Floats, Floats]:
        """Return the share of variance explained overall and at each atom, for each arrangement."""
        n = len(drawn)
        if count > MAX_DENSE_GROUPS:
            places = (n * rows[drawn].T + np.arange(n)).ravel()
            design = csc_array((factors[drawn].T.ravel(), places, n * np.arange(m + 1)))
        else:
            table = (rows == np.arange(count)[:, None]) * factors
            design = table.take(drawn, axis=1).reshape(-1, m)
        sums = (design @ centred.reshape(m, -1)).reshape(count, n, k, dim)
        squares = np.einsum("gnkd,gnkd->nk", sums, sums)
        return squares.sum(axis=1) / (totals.sum() or np.inf), squares / divisors

    members = _members(blocks)
    arrangements, is_complete = _arrangements(levels, members, seed)
    # Mirrored labels, such as two groups of one size with their names swapped, always tie.
    ties = _symmetries(levels, numbers, members) if is_complete and len(arrangements) > 1 else 1
    return _verdict(shares, levels, arrangements, max(m, count * k * dim), ties)


def residual_test(
    residuals: Floats, tested: Floats, covariates: Floats, blocks: Ints, seed: int
) -> Verdict:
    """Test (m, k, d) residuals of a regression on `covariates`, permuting them within `blocks`.

    The columns of `tested` and `covariates` together are orthonormal. The statistic is the partial
    share of variance, which rises with the partial F statistic.
    """
    (m, k, dim), basis = residuals.shape, np.hstack([tested, covariates])
    totals = np.einsum("lkd,lkd->k", residuals, residuals)

    def shares(drawn: Ints) -> tuple[Floats, Floats]:
        sums = basis[drawn].transpose(2, 0, 1).reshape(-1, m) @ residuals.reshape(m, -1)
        squares = np.square(sums).reshape(-1, len(drawn), k, dim).sum(axis=3)
        explained, taken = (part.sum(axis=0) for part in np.split(squares, [tested.shape[1]]))
        left = np.maximum(totals - taken, TIE * totals)
        in_all = explained.sum(axis=1) / np.where(left.any(), left.sum(axis=1), np.inf)
        return in_all, explained / np.where(left > 0, left, np.inf)

    arrangements, _ = _arrangements(np.arange(m), _members(blocks), seed)
    return _verdict(shares, np.arange(m), arrangements, basis.shape[1] * max(m, k * dim), 1)


def _members(blocks: Ints) -> list[Ints]:
    return np.split(np.argsort(blocks, kind="stable"), np.bincount(blocks).cumsum()[:-1])


def _verdict(
    shares: Callable[[Ints], tuple[Floats, Floats]],
    given: Ints,
    arrangements: Ints,
    entries: int,
    ties: int,
) -> Verdict:
    """Compute the p-values of the `given` arrangement by ranking it among all `arrangements`.

    `entries` is the number of array entries that `shares` needs for one arrangement.
    """
    (explained,), (at_atoms,) = shares(given[None])
    step, overall, largest = 1 + MAX_ENTRIES // entries, [], []
    for start in range(0, len(arrangements), step):
        in_all, at_each = shares(arrangements[start : start + step])
        overall += in_all.tolist()
        largest += at_each.max(axis=1).tolist()

    def p_values(null: list[float], observed: Floats) -> Floats:
        return (len(null) - np.sort(null).searchsorted(observed - TIE)) / len(null)

    p_value, least = float(p_values(overall, explained)), ties / len(arrangements)
    critical = sorted(largest)[-1 - int(LEVEL * len(largest))]
    return Verdict(min(float(explained), 1), p_value, p_values(largest, at_atoms), least, critical)


def _arrangements(levels: Ints, members: list[Ints], seed: int) -> tuple[Ints, bool]:
    """Return the arrangements to test, and whether these are all that exist.

    If there are too many, they are the given one and `PERMUTATIONS` random ones.
    """
    log_count = sum(
        math.lgamma(len(at) + 1) - sum(math.lgamma(n + 1) for n in Counter(levels[at]).values())
        for at in members
    )
    small, by_block = levels.astype(np.min_scalar_type(levels.max())), np.concatenate(members)
    if are_few := log_count < math.log(PERMUTATIONS + 1.5):
        parts = product(*(_distinct_orders(small[at]) for at in members))
        drawn = np.array([np.concatenate(each) for each in parts])
    else:
        drawn, rng = np.tile(small[by_block], (PERMUTATIONS + 1, 1)), np.random.default_rng(seed)
        for block in np.split(drawn[1:], np.cumsum(list(map(len, members)))[:-1], axis=1):
            rng.permuted(block, axis=1, out=block)
    return drawn.take(by_block.argsort(), axis=1), are_few


def _distinct_orders(levels: Ints) -> list[Ints]:
    rest = levels[levels != levels[0]]
    if not len(rest):
        return [levels]
    orders = []
    for places, inner in product(
        combinations(range(len(levels)), len(rest)), _distinct_orders(rest)
    ):
        orders.append(np.full_like(levels, levels[0]))
        orders[-1][list(places)] = inner
    return orders


def _symmetries(levels: Ints, numbers: Floats | None, members: list[Ints]) -> int:
    """Count the arrangements that only rename the groups, or reverse the numbers."""
    counts = np.array([np.bincount(levels[at], minlength=levels.max() + 1) for at in members])
    if numbers is None:
        return math.prod(map(math.factorial, Counter(map(tuple, counts.T)).values()))
    steps = np.diff(numbers)
    return 1 + bool((counts == counts[:, ::-1]).all() and np.allclose(steps, steps[::-1], atol=0))
