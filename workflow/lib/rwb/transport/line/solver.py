"""Exact robust transport on a line, where the optimal plan between the kept parts is monotone.

If one side drops mass, let D_i be what it drops up to point i. The cost is a sum of convex
functions of single D_i, which must not decrease with i. That is an isotonic regression, solved by
bisecting on the value (Hochbaum and Queyranne, 2003). If both sides drop mass, `partial` finds what
they keep.
"""

from typing import Any, NamedTuple

import numpy as np

from rwb.compiled import compiled, inlined
from rwb.measures import Floats, Ints
from rwb.transport.line.partial import PartialBuffers, keep_cheapest, partial_buffers
from rwb.transport.line.sides import BEYOND, HUGE, SortedSide, line_cost, located
from rwb.transport.plans import Coupling, Couplings, plan_of
from rwb.transport.problem import Sources, Target, dust
from rwb.transport.solver import Solver, Task

GENEROUS = 1 + 2.0**-50  # inflates a dropping side's masses, so that rounding keeps no noise
POINTS_IN_TASK = 100_000
DEEPEST = 64  # size of the bisection stack: a range of levels is halved at most this often


class LineBuffers(NamedTuple):
    rows: SortedSide
    columns: SortedSide
    dropped: Ints
    atom: Ints  # for each point, the other side's edge last found below its level
    blocks: Ints  # a stack of (first, end, least D, greatest D)
    partial: PartialBuffers


class LineSolver(Solver):
    _sorted: Floats | None = None

    def solve(self, sources: Sources, target: Target, changed: int) -> None:
        if self._sorted is not sources.points:
            self._sorted, self._order = (
                sources.points,
                sorting_order(sources.points, sources.offsets),
            )
        atom_order = _argsort(target.points.T)[0]
        longest = max(int(np.diff(sources.offsets)[self._indices].max()), target.size)

        def solve(indices: Task) -> None:
            numbers = np.empty((8, longest + 3))  # one allocation is faster than several
            whole = numbers.view(np.int64)
            rows = SortedSide(self._order, numbers[0], whole[1], numbers[2])
            columns = SortedSide(atom_order, numbers[3], whole[4], numbers[5])
            blocks = np.empty((DEEPEST, 4), np.int64)
            partial = partial_buffers(longest if sources.dummy_row and sources.shares.any() else 0)
            work = LineBuffers(rows, columns, whole[6], whole[7], blocks, partial)
            _solve_each(sources, target, self._plans, work, indices)

        work = np.diff(sources.offsets)[self._indices] + target.size
        self._workers.map(solve, self.tasks(work, POINTS_IN_TASK))


def sorting_order(points: Floats, offsets: Ints) -> Ints:
    """Return the indices that sort each measure's points, counted from its first point."""
    sizes = np.diff(offsets)
    if sizes.min() == sizes.max():
        return _argsort(points.reshape(len(sizes), -1)).ravel()
    return np.concatenate([_argsort(own.T)[0] for own in np.split(points, offsets[1:-1])])


def _argsort(rows: Floats) -> Ints:
    """Argsort each row by sorting values with indices in their last bits, five times as fast."""
    mask = (1 << (rows.shape[1] - 1).bit_length()) - 1
    order = rows.view(np.int64) & ~mask
    order |= np.arange(rows.shape[1])
    order.view(np.float64).sort(axis=1)
    unsure = (order[:, 1:] ^ order[:, :-1]).view(np.uint64) <= mask
    order &= mask
    if unsure.any():  # some values differ in those bits alone, or not at all
        unsure = np.pad(unsure, [(0, 0), (0, 1)])
        unsure[:, 1:] |= unsure[:, :-1].copy()
        for row in np.flatnonzero(unsure.any(axis=1)):
            places = np.flatnonzero(unsure[row])
            indices = order[row, places]
            order[row, places] = indices[rows[row, indices].argsort(kind="stable")]
    return order


@compiled
def _solve_each(
    sources: Sources, target: Target, plans: Couplings, work: LineBuffers, indices: Ints
) -> None:
    k, z, columns = target.size, sources.z, _cut(work.columns, 0, target.size)
    for column in range(k):
        columns.place[column] = target.points[columns.order[column], 0]
    for index in indices:
        first, share = sources.offsets[index], sources.shares[index]
        n, plan = sources.offsets[index + 1] - first, plan_of(plans, index)
        rows, units = _cut(work.rows, first, n), sources.units / (1 - share)
        units *= GENEROUS if share > 0 else 1.0
        for row in range(n):
            point = np.uint64(first + rows.order[row])
            mass = np.int64(sources.weights[point] * units)
            rows.place[row] = sources.points[point, 0]
            rows.edges[row + 2] = rows.edges[row + 1] + max(1, mass + (share > 0))
        for column in range(k):
            mass = target.demand[np.uint64(columns.order[column])]
            mass += (mass >> 50) + 1 if sources.dummy_row else 0
            columns.edges[column + 2] = columns.edges[column + 1] + mass

        unit, used, price = 1 / sources.units, 0, HUGE
        giver, taker, arcs = rows, columns, plan  # the giver is a side that may drop
        drops = share > 0 or sources.dummy_row > 0
        if share > 0 and sources.dummy_row:
            price, used = _drop_from_both(rows, columns, z, sources.units, work.partial, plan)
        else:
            if sources.dummy_row:
                giver, taker, arcs = columns, rows, Coupling(plan.column, plan.row, plan.flow)
            total = min(giver.edges[-2], taker.edges[-2])
            for at in range(len(taker.place) + 1, 0, -1):  # the rounding errors of the longer side
                if taker.edges[at] <= total:
                    break
                taker.edges[at] = total
            used = _drop(giver, taker, z, drops, work, arcs, unit)
        _set_potentials(giver, taker, z, drops, work.atom)
        plans.costs[index] = _match(giver, taker, z, arcs, used, unit)
        if price < HUGE:
            for column in range(k):
                columns.potential[column] = min(columns.potential[column], price)

        for column in range(k):
            plans.duals[index, columns.order[column]] = columns.potential[column]
        if plans.duals.shape[1] > k:
            plans.duals[index, k] = HUGE
            for row in range(n):
                plans.duals[index, k] = min(plans.duals[index, k], -rows.potential[row])


@inlined
def _cut(side: SortedSide, first: int, count: int) -> SortedSide:
    side.edges[0], side.edges[1], side.edges[count + 2] = -BEYOND, 0, BEYOND
    return SortedSide(
        side.order[first : first + count],
        side.place[:count],
        side.edges[: count + 3],
        side.potential[:count],
    )


@inlined
def _slope(giver: SortedSide, i: int, y: float, z: float) -> Any:
    """Return how much more it costs to serve y from point i + 1 than from point i."""
    return line_cost(giver.place[np.uint64(i + 1)], y, z) - line_cost(
        giver.place[np.uint64(i)], y, z
    )


@inlined
def _drop(
    giver: SortedSide,
    taker: SortedSide,
    z: float,
    drops: bool,
    work: LineBuffers,
    arcs: Coupling,
    unit: float,
) -> int:
    """Lower the giver's levels to those of the kept mass. Write and count the dummy's arcs."""
    n, total, used = len(giver.place), taker.edges[-2], 0
    if drops:
        _regress(giver, taker, z, work)
    above, least = total, dust(len(arcs.flow))
    for i in range(n - 1, -1, -1):
        # Equal points have no slope between them, and may have come out in disorder.
        below = min(giver.edges[i + 1] - (work.dropped[i - 1] if drops and i else 0), above)
        lost = giver.edges[i + 2] - giver.edges[i + 1] - (above - below)
        giver.edges[i + 2], above = above, below
        if drops and lost > least:
            arcs.row[used], arcs.column[used] = giver.order[i], len(taker.place)
            arcs.flow[used], used = lost * unit, used + 1
        elif not drops and not lost:
            break
    if drops:
        for i in range(n):
            giver.potential[i] = 0.0
    return used


@inlined
def _drop_from_both(
    rows: SortedSide,
    columns: SortedSide,
    z: float,
    units: float,
    work: PartialBuffers,
    arcs: Coupling,
) -> tuple[float, int]:
    """Lower both sides' levels to those of the kept mass, and write the dummies' arcs.

    Return the cost of transporting a little more, and the number of arcs. No row gains from taking
    a column's dropped mass at that price, which bounds the rows' potentials.
    """
    price = keep_cheapest(rows, columns, z, np.int64(units), work)
    n, k, least, used = len(rows.place), len(columns.place), dust(len(arcs.flow)), 0
    for i in range(n - 1, -1, -1):
        lost = rows.edges[i + 2] - rows.edges[i + 1] - (work.rows[i + 1] - work.rows[i])
        rows.edges[i + 2], rows.potential[i] = work.rows[i + 1], 0.0
        if lost > least:
            arcs.row[used], arcs.column[used] = rows.order[i], k
            arcs.flow[used], used = lost / units, used + 1
    above = n  # the first row beyond column j; the sweeps carry its bound to the farther rows
    for j in range(k - 1, -1, -1):
        lost = columns.edges[j + 2] - columns.edges[j + 1] - (work.columns[j + 1] - work.columns[j])
        columns.edges[j + 2] = work.columns[j + 1]
        if lost > least:
            arcs.row[used], arcs.column[used] = n, columns.order[j]
            arcs.flow[used], used = lost / units, used + 1
            while above and rows.place[above - 1] > columns.place[j]:
                above -= 1
            for i in range(max(above - 1, 0), min(above + 1, n)):
                bound = line_cost(rows.place[i], columns.place[j], z) - price
                rows.potential[i] = min(rows.potential[i], bound)
    return price, used


@inlined
def _regress(giver: SortedSide, taker: SortedSide, z: float, work: LineBuffers) -> None:
    """Fill `work.dropped` by isotonic regression, bisecting the range of each block's values.

    At a block's middle value, the suffix with the least sum of slopes goes to the upper half.
    """
    edges, blocks, atom, k = taker.edges, work.blocks, work.atom, len(taker.place)
    first, end, low, high = 0, len(giver.place) - 1, 0, giver.edges[-2] - edges[-2]
    depth = 0
    for i in range(end):
        atom[i] = 0
    while True:
        if first == end or low == high:
            for i in range(first, end):
                work.dropped[i] = low
            if not depth:
                return
            depth -= 1
            first, end, low, high = blocks[depth]
            continue
        middle, split, since, shift = low + (high - low) // 2, end, 0.0, 0
        down_to, up_from = low, high  # no slope changes between these and the middle
        for i in range(end - 1, first - 1, -1):
            at = np.uint64(i)
            level = giver.edges[at + np.uint64(2)] - middle - 1
            j = located(edges, level, min(max(atom[at] + shift, 0), k + 1))
            shift, atom[at] = j - atom[at], j
            down_to = max(down_to, middle + 1 + level - edges[np.uint64(j + 1)])
            up_from = min(up_from, middle + 1 + level - edges[np.uint64(j)])
            if j == 0:  # nothing is left to drop
                break
            since += _slope(giver, i, taker.place[np.uint64(j - 1)], z) if j <= k else -np.inf
            split, since = (i, 0.0) if since < 0 else (split, since)
        if split < end:
            blocks[depth, 0], blocks[depth, 1] = split, end
            blocks[depth, 2], blocks[depth, 3] = up_from, high
            depth += 1
        end, high = split, down_to


@inlined
def _set_potentials(
    giver: SortedSide, taker: SortedSide, z: float, drops: bool, atom: Ints
) -> None:
    """Set the potentials of `giver`, the side that may drop mass.

    Neighbours differ by the slope at their common level, and a dropped point has 0. If it `drops`,
    the potentials come in as upper bounds, and end as high as the slopes allow. Otherwise they are
    0 at the median, so that a tiny distant mass costs the others no precision.
    """
    n, f, j, median = len(giver.place), giver.potential, 0, 0
    for i in range(n - 1):
        level = giver.edges[i + 2]
        while taker.edges[np.uint64(j + 1)] < level:
            j += 1
        atom[i], median = j, i + 1 if 2 * level < taker.edges[-2] else median
    first = 0 if drops else median
    f[first] = f[first] if drops else 0.0
    for i in range(first, n - 1):
        step = _slope(giver, i, taker.place[np.uint64(atom[i] - 1)], z) if atom[i] else HUGE
        f[i + 1] = min(f[i] + step, f[i + 1] if drops else HUGE)
    for i in range((n - 1 if drops else median) - 1, -1, -1):
        j = located(taker.edges, giver.edges[i + 2], atom[i])
        if j <= len(taker.place):
            bound = f[i + 1] - _slope(giver, i, taker.place[np.uint64(j - 1)], z)
            f[i] = min(f[i], bound) if drops else bound


@inlined
def _match(
    giver: SortedSide, taker: SortedSide, z: float, arcs: Coupling, used: int, unit: float
) -> float:
    """Write the north-west corner plan and the taker's potentials, and return the cost."""
    n, least, i, level, total = len(giver.place), dust(len(arcs.flow)), 0, 0, 0.0
    for j in range(len(taker.place)):
        end, most = taker.edges[j + 2], -1
        while True:
            at = np.uint64(i)
            reached = min(giver.edges[at + np.uint64(2)], end)
            mass, cost = reached - level, line_cost(giver.place[at], taker.place[j], z)
            if mass > most:
                most, taker.potential[j] = mass, cost - giver.potential[at]
            if mass > least:
                arc = np.uint64(used)
                arcs.row[arc], arcs.column[arc] = giver.order[at], taker.order[j]
                arcs.flow[arc], used = mass * unit, used + 1
                total += mass * unit * cost if cost < HUGE else np.inf
            level = reached
            i += giver.edges[at + np.uint64(2)] <= end and i < n - 1
            if level == end:
                break
    for unused in range(used, len(arcs.flow)):
        arcs.flow[unused] = 0.0
    return total
