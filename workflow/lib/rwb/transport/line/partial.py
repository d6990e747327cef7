"""Partial transport on a line, where both measures drop mass, for any weights and any z ≥ 1.

Going along the line, the *lead* is the mass of the rows so far less that of the columns. It rises
at each row and falls between rows, so it has 2 n corners. The *offset* is the same for the dropped
mass. No optimal arc passes over dropped mass, so the offset changes only where it equals the lead,
and between such places the plan is the monotone one at that offset.

At a given price for dropping, whether the offset exceeds a threshold is a problem with two states,
which can change only where the lead crosses the threshold. One pass solves it, and bisecting on the
threshold gives the offsets, as Hochbaum (2001) does for total variation. The price is then searched
for. A lower price only drops more, so that search splits into ever shorter runs of one offset.
"""

from typing import NamedTuple

import numpy as np

from rwb.compiled import inlined
from rwb.measures import Ints
from rwb.transport.line.sides import BEYOND, HUGE, SortedSide, line_cost, located

FIRST_REACH = 30  # the first price tried is the cost of moving this many row spacings
SAME_PRICE = 1 - 1e-14


class PartialBuffers(NamedTuple):
    """Work arrays for `keep_cheapest`. Corner 2 i lies just before row i, 2 i + 1 just after."""

    ranks: Ints  # for each row, the number of columns before it
    too_few: Ints  # the offsets at each corner, at a price that keeps too little mass
    enough: Ints  # the offsets at a price that keeps enough mass
    tried: Ints  # the offsets at the price that is being tried
    pieces: Ints  # a stack of (first corner, end, lead before, lead after, least, greatest offset)
    rows: Ints  # the result: the kept mass before each row, followed by the total
    columns: Ints


def partial_buffers(points: int) -> PartialBuffers:
    ranks, too_few, enough, tried, rows, columns = np.empty((6, 2 * points + 2), np.int64)
    pieces = np.empty((2 * points + 2, 6), np.int64)
    return PartialBuffers(ranks, too_few, enough, tried, pieces, rows, columns)


@inlined
def keep_cheapest(
    rows: SortedSide, columns: SortedSide, z: float, mass: int, work: PartialBuffers
) -> float:
    """Write the levels of the `mass` that is cheapest to transport, and return its price."""
    n, rank = len(rows.place), 0
    too_few, enough, tried = work.too_few, work.enough, work.tried
    for i in range(n):
        while rank < len(columns.place) and columns.place[rank] <= rows.place[i]:
            rank += 1
        work.ranks[i] = rank
        too_few[2 * i] = rows.edges[i + 1] - columns.edges[rank + 1]
        too_few[2 * i + 1] = rows.edges[i + 2] - columns.edges[rank + 1]

    # `too_few` is optimal below the price `low`, and `enough` from the price `high` on.
    low, high, kept_low, kept_high, first, end = 0.0, np.inf, 0, 0, 0, 2 * n
    reach = (rows.place[3 * n // 4] - rows.place[n // 4]) * 2 * FIRST_REACH / n
    price, factor = line_cost(reach, 0.0, z), min(3.0**z, HUGE)
    while low < SAME_PRICE * high:
        first, end, since, until = _try_price(rows, columns, z, price, high, first, end, work)
        kept = kept_low
        for corner in range(first, end):
            change = tried[np.uint64(corner)] - too_few[np.uint64(corner)]
            kept += -change if corner & 1 else change
        better = enough if kept >= mass else too_few
        for corner in range(first, end):
            better[np.uint64(corner)] = tried[np.uint64(corner)]
        if kept >= mass:
            high, kept_high = max(since, low), kept
        else:
            low, kept_low = min(until, high), kept

        if high == np.inf:
            price = max(low, min(price * factor, HUGE))
        elif low == 0:
            price = high / factor
        else:
            share = min(max((mass - kept_low) / (kept_high - kept_low), 0.15), 0.85)
            price = low ** (1 - share) * high**share
        price = price if low <= price < high else low
        factor = min(factor * factor, HUGE)
    _write_levels(rows, columns, (mass - kept_low) / (kept_high - kept_low), work)
    return high


@inlined
def _try_price(
    rows: SortedSide,
    columns: SortedSide,
    z: float,
    price: float,
    high: float,
    first: int,
    end: int,
    work: PartialBuffers,
) -> tuple[int, int, float, float]:
    """Solve at `price`, and write the offsets from corner `first` to `end` to `work.tried`.

    Return the corners between which it may differ from `work.too_few`, and the prices between which
    it stays as it is.
    """
    too_few, enough, pieces = work.too_few, work.enough, work.pieces
    corner, depth, new_first, new_end = first, 0, end, first
    while corner < end:
        start, before, after = corner, enough[corner], enough[corner]
        if high == np.inf:
            before, after = 0, rows.edges[-2] - columns.edges[-2]
        least, greatest = min(before, after), max(before, after)
        while corner < end and (high == np.inf or enough[np.uint64(corner)] == before):
            offset = too_few[np.uint64(corner)]
            least, greatest = min(least, offset), max(greatest, offset)
            work.tried[np.uint64(corner)] = offset
            corner += 1
        if least < greatest:
            depth = _push(work, depth, start, corner, before, after, least, greatest)
            new_first, new_end = min(new_first, start), corner

    since, until = 0.0, np.inf
    while depth:
        depth -= 1
        start, stop, before = pieces[depth, 0], pieces[depth, 1], pieces[depth, 2]
        after, least, greatest = pieces[depth, 3], pieces[depth, 4], pieces[depth, 5]
        piece = start, stop, before, after, least, greatest
        depth, since, until = _split(rows, columns, z, price, piece, depth, since, until, work)
    return new_first, new_end, since, until


@inlined
def _push(
    work: PartialBuffers,
    depth: int,
    first: int,
    end: int,
    before: int,
    after: int,
    least: int,
    greatest: int,
) -> int:
    pieces = work.pieces
    pieces[depth, 0], pieces[depth, 1], pieces[depth, 2] = first, end, before
    pieces[depth, 3], pieces[depth, 4], pieces[depth, 5] = after, least, greatest
    return depth + 1


@inlined
def _split(
    rows: SortedSide,
    columns: SortedSide,
    z: float,
    price: float,
    piece: tuple[int, int, int, int, int, int],
    depth: int,
    since: float,
    until: float,
    work: PartialBuffers,
) -> tuple[int, float, float]:
    """Take one bisection step for the dropped mass on a stretch of the line, and stack the parts.

    The stretch, or `piece`, is split where its offset passes the middle of its range.
    Between two crossings, the potential changes by the cost of moving one more unit of mass from
    one to the other. The offset follows the lead across wherever that change, summed from its last
    extreme, exceeds the price.
    """
    first, end, before, after, least, greatest = piece
    middle, bottom = least + (greatest - least) // 2, depth
    down_to = max(least, before if before <= middle else least, after if after <= middle else least)
    up_from = min(greatest, before if before > middle else greatest)
    up_from = min(up_from, after if after > middle else greatest)
    n, k, edges = len(rows.place), len(columns.place), columns.edges
    is_above = leads = before > middle  # the offset, and the lead
    start, extreme, change, atom = first, -1, 0.0, work.ranks[min(first // 2, n - 1)]
    for row in range(first // 2, end // 2 + 1):
        at = np.uint64(row)
        level = rows.edges[at + np.uint64(1)] - middle - 1
        atom = located(edges, min(level, BEYOND - 1), atom)
        down_to = max(down_to, middle + 1 + level - edges[np.uint64(atom + 1)])
        up_from = min(up_from, middle + 1 + level - edges[np.uint64(atom)])
        place = columns.place[np.uint64(min(max(atom - 1, 0), k - 1))]
        cost_before = line_cost(rows.place[np.uint64(max(row - 1, 0))], place, z)
        # First comes the fall of the lead before this row, and then its rise in the row.
        for corner in range(2 * row, 2 * row + 2):
            if corner & 1:
                change += line_cost(rows.place[np.uint64(min(row, n - 1))], place, z)
            else:
                change -= cost_before
            if corner < first or corner > end:
                continue
            if corner == end:
                will_lead = after > middle
            else:
                own = rows.edges[at + np.uint64(1 + (corner & 1))]
                will_lead = own - edges[np.uint64(work.ranks[at] + 1)] > middle
            if will_lead == leads:
                continue
            gain = change if is_above else -change
            if extreme < 0 or (leads == is_above and gain < 0):
                extreme, change = corner, 0.0
            elif leads != is_above and gain > price:
                depth = _push(
                    work, depth, start, extreme, before, middle + 1 - is_above, is_above, 0
                )
                start, before, is_above = extreme, middle + is_above, leads
                extreme, change, until = corner, 0.0, min(until, gain)
            elif leads != is_above:
                since = max(since, gain)
            leads = will_lead
    if leads != is_above:
        depth = _push(work, depth, start, extreme, before, middle + 1 - is_above, is_above, 0)
        start, before, is_above = extreme, middle + is_above, leads
    depth = _push(work, depth, start, end, before, after, is_above, 0)

    # No offset lies between `down_to` and `up_from`, so a part with no range left is done.
    pieces, top = work.pieces, bottom
    for part in range(bottom, depth):
        start, stop, before, after = (
            pieces[part, 0],
            pieces[part, 1],
            pieces[part, 2],
            pieces[part, 3],
        )
        low, high = (up_from, greatest) if pieces[part, 4] else (least, down_to)
        if low == high:
            for corner in range(start, stop):
                work.tried[np.uint64(corner)] = low
        elif start < stop:
            top = _push(work, top, start, stop, before, after, low, high)
    return top, since, until


@inlined
def _write_levels(
    rows: SortedSide, columns: SortedSide, share: float, work: PartialBuffers
) -> None:
    """Write the kept levels by mixing the last two solutions, both optimal at the final price."""
    n, k, last = len(rows.place), len(columns.place), rows.edges[-2] - columns.edges[-2]
    few = many = column = mixed = 0  # the rows' kept mass in both, and the columns' level so far
    work.rows[0] = 0
    for i in range(n + 1):
        level = rows.edges[i + 1]
        few_top, many_top = (work.too_few[2 * i - 1], work.enough[2 * i - 1]) if i else (0, 0)
        few_end, many_end = (work.too_few[2 * i], work.enough[2 * i]) if i < n else (last, last)
        while column <= (work.ranks[i] if i < n else k):
            lead = level - columns.edges[column + 1]
            of_few = few - lead + min(max(lead, few_end), few_top)
            of_many = many - lead + min(max(lead, many_end), many_top)
            mixed = max(mixed, of_few + np.int64(share * (of_many - of_few)))
            work.columns[column], column = mixed, column + 1
        if i < n:
            few += rows.edges[i + 2] - level - (work.too_few[2 * i + 1] - few_end)
            many += rows.edges[i + 2] - level - (work.enough[2 * i + 1] - many_end)
            work.rows[i + 1] = max(work.rows[i], few + np.int64(share * (many - few)))
    work.rows[n] = work.columns[k] = max(work.rows[n], work.columns[k])
