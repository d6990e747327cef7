"""Successive shortest paths between the Laguerre cells of few columns (Tokuyama and Nakano, 1995).

Every row's mass lies in columns where cost + price is least, so only the columns' totals are wrong.
Each step raises prices until mass can flow from a column with too much to one with too little.
Costs and prices are whole numbers held in floats, so all of this holds exactly:

1. A *slot* holds one row's mass in one column. The slots of a row form a ring of siblings.
2. A column's slots lie in a chain of blocks. least[block, j] is the least extra cost of moving one
   of the block's rows to column j, and gap[column, j] the least over the column's blocks.
3. shared[column, j] is a slot of `column` whose row has mass in j too, or −1. Paths prefer these
   to new arcs of the same length, which keeps the plan free of cycles.
"""

from typing import Any, NamedTuple

import numpy as np

from rwb.compiled import compiled, inlined
from rwb.measures import Floats, Ints
from rwb.transport.ground_cost import CostScale
from rwb.transport.lanes import (
    LANES,
    bits,
    entry,
    indices,
    load,
    lowest,
    lowest_bit,
    minimum,
    spread,
    store,
    where,
)

BLOCK = 32  # slots per block
TOP = 2.0**48  # the highest cost; low enough that twice a sum of a few costs is exact in floats
_WHOLE = 2.0**52  # floats from here on are whole numbers, so adding and subtracting it rounds


class Pool(NamedTuple):
    """The storage for slots and blocks, which grows with the number of rows."""

    row: Ints  # (blocks, BLOCK), flattened
    mass: Ints
    sibling: Ints
    owner: Ints  # the block's column
    older: Ints  # the next block of that column, or −1
    least: Floats  # (blocks, width)


class LaguerreCells(NamedTuple):
    price: Floats  # (width,), and ∞ beyond the columns
    excess: Ints  # mass in each column minus its demand
    free: Ints  # each column's next slot; and last, the number of blocks in use
    gap: Floats  # (columns, width)
    shared: Ints
    key: Floats  # this field and those below are scratch arrays of shape (width,)
    barred: Floats
    reached: Floats
    before: Ints
    through: Ints


def empty_pool(blocks: int, width: int) -> Pool:
    slots, links = np.zeros((3, blocks * BLOCK), np.int64), np.full((2, blocks), -1)
    return Pool(slots[0], slots[1], slots[2], links[0], links[1], np.full((blocks, width), np.inf))


def empty_cells(prices: Floats, demand: Ints, rows: int, width: int) -> tuple[LaguerreCells, Pool]:
    k, (price, key, barred, reached) = len(demand), np.full((4, width), np.inf)
    pool, path = empty_pool(rows * 5 // (4 * BLOCK) + 4 * k, width), np.zeros((2, width), np.int64)
    price[:k], barred[:], pool.owner[:k] = prices, 0, np.arange(k)
    links = np.full((k, width), np.inf), np.full((k, width), -1)
    free = np.append(np.arange(k) * BLOCK, k)
    return LaguerreCells(price, -demand, free, *links, key, barred, reached, *path), pool


@compiled
def assign(
    cells: LaguerreCells, pool: Pool, table: Floats, scale: CostScale, rows: Ints, masses: Ints
) -> None:
    """Put each row into its cheapest column; in a tie, into one that still lacks mass."""
    for index in range(len(rows)):
        best, found = spread(np.inf), spread(0)
        for at in range(0, table.shape[1], LANES):
            values = _costs(table, rows[index], at, scale) + load(cells.price, at)
            values = values + load(cells.barred, at)
            best, found = minimum(values, best), where(values < best, indices(at), found)
        column = entry(found, lowest_bit(bits(best == lowest(best))))
        _insert(cells, pool, table, scale, rows[index], column, masses[index])
        cells.excess[column] += masses[index]
        cells.barred[column] = 0.5 if cells.excess[column] >= 0 else 0.0


@compiled
def balance(cells: LaguerreCells, pool: Pool, table: Floats, scale: CostScale, most: int) -> bool:
    """Augment along up to `most` paths, or until the pool is full; return whether balanced."""
    for _ in range(most):
        source = 0
        for column in range(len(cells.excess)):
            source = column if cells.excess[column] > cells.excess[source] else source
        if cells.excess[source] <= 0:
            return True
        if cells.free[-1] + len(cells.excess) > len(pool.owner):
            break
        _augment(cells, pool, table, scale, source, _nearest_deficit(cells, source))
    return False


@inlined
def _nearest_deficit(cells: LaguerreCells, source: int) -> int:
    """Find the nearest column that lacks mass by Dijkstra's method, and update the prices.

    A key is twice a path's length, plus 1 for a new arc.
    """
    width, column, length = len(cells.price), source, 0.0
    for other in range(width):
        cells.key[other], cells.reached[other], cells.barred[other] = np.inf, np.inf, 0.0
    while cells.excess[column] >= 0:
        cells.key[column], cells.reached[column], cells.barred[column] = np.inf, length, np.inf
        best, found, start = spread(np.inf), spread(0), length - cells.price[column]
        for at in range(0, width, LANES):
            keys = (load(cells.gap, column * width + at) + load(cells.price, at) + start) * 2 + 1
            keys = where(load(cells.shared, column * width + at) < 0, keys, spread(2 * length))
            keys, old = keys + load(cells.barred, at), load(cells.key, at)
            store(cells.before, at, where(keys < old, column, load(cells.before, at)))
            keys = minimum(keys, old)
            store(cells.key, at, keys)
            best, found = minimum(keys, best), where(keys < best, indices(at), found)
        column = entry(found, lowest_bit(bits(best == lowest(best))))
        length = np.floor(lowest(best) / 2)
    for other in range(len(cells.excess)):
        cells.price[other] += max(length - cells.reached[other], 0.0)
    return column


@inlined
def _augment(
    cells: LaguerreCells, pool: Pool, table: Floats, scale: CostScale, source: int, sink: int
) -> None:
    mass, column = min(cells.excess[source], -cells.excess[sink]), sink
    while column != source:
        slot = _cheapest_slot(cells, pool, table, scale, cells.before[column], column)
        cells.through[column], mass, column = slot, min(mass, pool.mass[slot]), cells.before[column]
    cells.excess[source] -= mass
    cells.excess[sink] += mass
    column = sink
    while column != source:
        slot = other = cells.through[column]
        while pool.owner[other // BLOCK] != column and pool.sibling[other] != slot:
            other = pool.sibling[other]
        if pool.owner[other // BLOCK] == column:
            pool.mass[other] += mass
        else:
            new = _insert(cells, pool, table, scale, pool.row[slot], column, mass)
            pool.sibling[other], pool.sibling[new] = new, slot
            _share(cells, pool, new, True)
        pool.mass[slot] -= mass
        if not pool.mass[slot]:
            _remove(cells, pool, table, scale, slot)
        column = cells.before[column]


@inlined
def _cheapest_slot(
    cells: LaguerreCells, pool: Pool, table: Floats, scale: CostScale, column: int, to: int
) -> Any:
    if cells.shared[column, to] >= 0:
        return cells.shared[column, to]
    block, gap = cells.free[column] // BLOCK, cells.gap[column, to]
    while pool.least[block, to] != gap:
        block = pool.older[block]
    slot = block * BLOCK
    while not pool.mass[slot] or gap != (
        _cost(table, pool.row[slot], to, scale) - _cost(table, pool.row[slot], column, scale)
    ):
        slot += 1
    return slot


@inlined
def _insert(
    cells: LaguerreCells,
    pool: Pool,
    table: Floats,
    scale: CostScale,
    row: int,
    column: int,
    mass: int,
) -> Any:
    slot, width, own = cells.free[column], table.shape[1], _cost(table, row, column, scale)
    block, cells.free[column] = slot // BLOCK, slot + 1
    pool.row[slot], pool.mass[slot], pool.sibling[slot] = row, mass, slot
    for at in range(0, width, LANES):
        extra = _costs(table, row, at, scale) - own
        _lower(pool.least, block * width + at, extra)
        _lower(cells.gap, column * width + at, extra)
    if (slot + 1) % BLOCK == 0:
        new = cells.free[-1]
        pool.owner[new], pool.older[new] = column, block
        cells.free[column], cells.free[-1] = new * BLOCK, new + 1
    return slot


@inlined
def _remove(cells: LaguerreCells, pool: Pool, table: Floats, scale: CostScale, slot: int) -> None:
    last = _share(cells, pool, slot, False)
    pool.sibling[last] = pool.sibling[slot]
    block, width = slot // BLOCK, table.shape[1]
    column = pool.owner[block]
    for at in range(0, width, LANES):
        least = spread(np.inf)
        for other in range(block * BLOCK, (block + 1) * BLOCK):
            if pool.mass[other]:
                row = pool.row[other]
                extra = _costs(table, row, at, scale) - _cost(table, row, column, scale)
                least = minimum(extra, least)
        store(pool.least, block * width + at, least)
        each = cells.free[column] // BLOCK
        while each >= 0:
            least, each = minimum(load(pool.least, each * width + at), least), pool.older[each]
        store(cells.gap, column * width + at, least)


@inlined
def _share(cells: LaguerreCells, pool: Pool, slot: int, joins: bool) -> Any:
    """Update `cells.shared` for a slot that joins or leaves its ring; return its predecessor."""
    column, other = pool.owner[slot // BLOCK], slot
    while pool.sibling[other] != slot:
        other = pool.sibling[other]
        cells.shared[column, pool.owner[other // BLOCK]] = slot if joins else -1
        cells.shared[pool.owner[other // BLOCK], column] = other if joins else -1
    return other


@inlined
def _lower(array: Floats, at: int, values: Any) -> None:
    store(array, at, minimum(values, load(array, at)))


@inlined
def _costs(table: Floats, row: int, at: int, scale: CostScale) -> Any:
    values = load(table, row * table.shape[1] + at) * scale.stretch
    return minimum(values, spread(scale.top)) + _WHOLE - _WHOLE


@inlined
def _cost(table: Floats, row: int, column: int, scale: CostScale) -> Any:
    return (
        min(table[np.uint64(row), np.uint64(column)] * scale.stretch, scale.top) + _WHOLE - _WHOLE
    )
