"""Merging of repeated points before a large solve, since ties slow the simplex down."""

from typing import NamedTuple

import numpy as np

from rwb.compiled import compiled
from rwb.measures import Floats, Ints
from rwb.transport.plans import Coupling

MIN_COPIES = 2.5  # merging pays if a point has this many copies on average, counting itself
DUST = 2.0**-49  # a flow up to this share of the mass is rounding error


class Repeats(NamedTuple):
    """Groups of equal points: group g holds members[starts[g]:starts[g + 1]]."""

    members: Ints
    starts: Ints

    @property
    def are_many(self) -> bool:
        return bool(np.square(np.diff(self.starts)).sum() >= MIN_COPIES * len(self.members))

    @property
    def firsts(self) -> Ints:
        return self.members[self.starts[:-1]]

    def totals(self, masses: Floats) -> Floats:
        return np.add.reduceat(masses[self.members], self.starts[:-1])

    def on_members(self, values: Floats) -> Floats:
        spread = np.empty(len(self.members))
        spread[self.members] = values.repeat(np.diff(self.starts))
        return spread

    def with_dummy(self) -> "Repeats":
        count = len(self.members)
        return Repeats(np.append(self.members, count), np.append(self.starts, count + 1))


def repeats_of(points: Floats) -> Repeats:
    if (np.diff(np.sort(points[:, 0])) != 0).all():
        return Repeats(np.arange(len(points)), np.arange(len(points) + 1))
    members = np.lexsort(points.T[::-1])
    ordered = points.take(members, axis=0)
    differs = (ordered[1:] != ordered[:-1]).any(axis=1)
    return Repeats(members, np.flatnonzero(np.r_[True, differs, True]))


def split_plan(
    merged: Coupling,
    rows: Repeats,
    supply: Floats,
    columns: Repeats,
    demand: Floats,
    plan: Coupling,
) -> None:
    """Expand the `merged` plan into `plan`; a group's points fill up from its arcs in order."""
    rows, columns = rows.with_dummy(), columns.with_dummy()
    left = np.append(supply, np.inf), np.append(demand, np.inf)
    _split(merged, rows, columns, *left, rows.starts.copy(), columns.starts.copy(), plan)


@compiled
def _split(
    merged: Coupling,
    rows: Repeats,
    columns: Repeats,
    supply: Floats,
    demand: Floats,
    row_turn: Ints,
    column_turn: Ints,
    plan: Coupling,
) -> None:
    used = 0
    for arc in range(len(merged.flow)):
        giver, taker, flow = merged.row[arc], merged.column[arc], merged.flow[arc]
        while flow > 0:
            row, column = rows.members[row_turn[giver]], columns.members[column_turn[taker]]
            # The last member of a group takes the rounding errors of the others.
            has = supply[row] if row_turn[giver] + 1 < rows.starts[giver + 1] else np.inf
            wants = demand[column] if column_turn[taker] + 1 < columns.starts[taker + 1] else np.inf
            mass = min(flow, has, wants)
            if mass > DUST:
                plan.row[used], plan.column[used], plan.flow[used] = row, column, mass
                used += 1
            flow, supply[row], demand[column] = flow - mass, has - mass, wants - mass
            row_turn[giver] += has == mass
            column_turn[taker] += wants == mass
    for unused in range(used, len(plan.flow)):
        plan.flow[unused] = 0.0
