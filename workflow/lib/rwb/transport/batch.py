"""The robust transports from a set of measures to one target, re-solved as the target changes."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rwb.errors import InputError
from rwb.measures import Floats, Ints, Measure, Measures, set_of
from rwb.transport import plans
from rwb.transport.methods import LARGE, LINE, SOLVERS, methods_for, tabulates
from rwb.transport.problem import Sources, Target
from rwb.transport.repeats import repeats_of, split_plan
from rwb.transport.settings import Settings
from rwb.transport.simplex import BARRED
from rwb.transport.solver import EVERYTHING, POINTS, WEIGHTS, Solver
from rwb.transport.workers import Workers

LARGEST_CHUNK = 64  # most measures that one thread sums in order; more would leave threads idle
ARCS_IN_TASK = 50_000  # arcs per task in `atom_terms`, enough to pay for waking a thread
TRACE = 1e-300  # a positive share so small that it adds a dummy column but drops no mass


class AtomTerms(NamedTuple):
    """For each atom y, ω-means of sums over the mass P that it receives from points x."""

    cost: Floats  # Σ P r^z, with r = ‖x − y‖
    weiszfeld: Floats  # Σ P r^(z−2): the weights of Weiszfeld's iteration
    gradient: Floats  # Σ P r^(z−2) (y − x): the gradient of the cost in y, divided by z


class Batch:
    """The transports from each measure to one target, with warm starts in O(m (n + k)) memory.

    Call `solve` first; all else describes the optimal plans to the target of the last call.
    """

    def __init__(self, measures: Measures, size: int, settings: Settings) -> None:
        self.measures, self.size, self.settings = measures, size, settings
        m, sizes, zeta_nu = len(measures), measures.sizes, settings.zeta_nu
        self.shares = settings.shares(m)
        zeta_mu = float(self.shares.max())
        dummy_column, dummy_row = zeta_mu / (1 - zeta_mu), zeta_nu / (1 - zeta_nu)
        self._columns = size + (zeta_mu > 0)
        units = math.ldexp(BARRED, 1 - math.frexp(1 + dummy_column + dummy_row)[1])
        self._sources = Sources(
            measures.flat_points,
            measures.flat_weights,
            measures.offsets,
            settings.z,
            units,
            self.shares,
            math.ceil(dummy_row * units),
            min(LARGEST_CHUNK, math.ceil(m / 8)),
        )

        methods = methods_for(measures, size, settings)
        arcs = sizes + (self._columns + (zeta_nu > 0))
        if (
            methods[0] == LINE
        ):  # All are then on a line, where a plan among ties need not be a tree.
            arcs += sizes * (self.shares > 0) + size * (zeta_nu > 0)
        offsets = np.zeros(m + 1, np.int64)
        np.add.accumulate(arcs, out=offsets[1:])
        ends, flow = np.empty((2, offsets[-1]), np.uint32), np.empty(offsets[-1])
        self._plans = plans.Couplings(
            offsets,
            plans.Coupling(ends[0], ends[1], flow),
            np.empty((m, self._columns)),
            np.empty(m),
        )
        self._workers = Workers(settings.threads)
        shared = self._plans, settings.ground, tabulates(measures, settings), self._workers
        self._methods, self._shared = methods, shared
        self._solvers = self._solvers_for(methods)
        self._merged, self._left_to_merged = None, list[int]()
        if large := (methods == LARGE).nonzero()[0].tolist():
            self._merged = _MergedTransports(measures, large, settings, self._plans, self._workers)
        self._solved: tuple[Floats, Floats] | None = None
        self._has_moved = False

    def move(self, measures: Measures) -> None:
        """Replace the measures by copies with moved points, and keep the bases for warm starts."""
        self.measures, self._has_moved = measures, True
        self._sources = self._sources._replace(points=measures.flat_points)
        if self._merged:
            self._merged.move(measures)

    def solve(self, points: Floats, weights: Floats) -> float:
        """Solve all transports to ν = (points, weights), and return Σ ω_l W_z^z(μ_l, ν)."""
        if self._solved is None:
            self._run(points, weights, POINTS, alike=-np.inf)
        elif not np.array_equal(points, self._solved[0]):
            self._run(points, weights, POINTS, _correlation(self._solved[0], points, weights))
        elif self._has_moved or not np.array_equal(weights, self._solved[1]):
            self._run(points, weights, POINTS if self._has_moved else WEIGHTS)
        return float(self.mean(self.costs))

    @property
    def costs(self) -> Floats:
        """Return W_z^z for each measure. The next `solve` overwrites this array."""
        return self._plans.costs

    @property
    def duals(self) -> Floats:
        """Return the (m, k) column duals; divided by 1 − ζ_ν, they are subgradients in weights."""
        return self._plans.duals[:, : self.size]

    @property
    def all_duals(self) -> Floats:
        """Return `duals`, followed by those of the dummy column if any measure drops mass."""
        return self._plans.duals

    def slope(self) -> Floats:
        """Return a subgradient of the objective in the target's weights."""
        return self.mean(self.duals) / (1 - self.settings.zeta_nu)

    def mean(self, values: Floats) -> Floats:
        """Return the ω-mean over the first axis. Unlike BLAS, einsum always adds in one order."""
        return np.einsum("l,l...->...", self.measures.measure_weights, values)

    def atom_terms(self, atoms: Floats, touching: float = 0.0) -> AtomTerms:
        """Return the `AtomTerms` of the current plans, with the target's points at `atoms`."""
        chunks = math.ceil(len(self.measures) / self._sources.chunk)
        sums = np.zeros((chunks, self.size, plans.GRADIENT + self.measures.dim))
        state = self._sources, self._plans, self.measures.measure_weights, np.array(atoms)
        self._workers.map(
            lambda run: plans.add_atom_terms(*state, touching**2, sums, *run), self._runs
        )
        total = sums.sum(axis=0)
        return AtomTerms(
            total[:, plans.COST], total[:, plans.WEISZFELD], total[:, plans.GRADIENT :]
        )

    def dropped(self) -> Floats:
        """Return the mass dropped from each point, laid out like `measures.flat_weights`."""
        dropped = np.zeros(len(self.measures.flat_weights))
        if self._columns > self.size:
            plans.write_dropped(self._sources, self._plans, self.size, dropped)
        return dropped

    def arcs(self, index: int) -> tuple[Ints, Ints, Floats]:
        """Return the rows, columns and flows of one plan. Row n and column k are the dummies."""
        row, column, flow = self._plans.of(index)
        used = flow > 0
        return row[used].astype(np.int64), column[used].astype(np.int64), flow[used]

    def plan(self, index: int) -> plans.Coupling:
        """Return a view of one measure's plan which, unlike `arcs`, includes unused entries."""
        return self._plans.of(index)

    def real_arcs(self) -> tuple[Ints, Ints, Ints, Floats]:
        """Return the measure, flat row, column and flow of all used arcs between real points."""
        (row, column, flow), counts = self._plans.arcs, np.diff(self._plans.offsets)
        real = (flow > 0) & (row < self.measures.sizes.repeat(counts)) & (column < self.size)
        owners = np.arange(len(counts)).repeat(counts)[real]
        rows = row[real] + self.measures.offsets[owners]
        return owners, rows, column[real].astype(np.int64), flow[real]

    @cached_property
    def _runs(self) -> list[tuple[int, int]]:
        """Return the range (first, end) of measures for each task, in whole chunks."""
        m, chunk = len(self.measures), self._sources.chunk
        step = chunk * math.ceil(m * ARCS_IN_TASK / self._plans.offsets[-1] / chunk)
        return [(first, min(first + step, m)) for first in range(0, m, step)]

    def _run(self, points: Floats, weights: Floats, changed: int, alike: float = 1) -> None:
        points = np.array(points, order="C")
        demand = np.zeros(self._columns, np.int64)  # each measure sets that of the dummy
        masses = weights / (1 - self.settings.zeta_nu) if self.settings.zeta_nu else weights
        demand[: self.size] = masses * self._sources.units
        np.maximum(demand, 1, out=demand)
        self._solved, self._has_moved = None, False
        target = Target(self.size, points, demand)
        merged = self._merged.solve(points, masses, changed != WEIGHTS) if self._merged else []
        if merged != self._left_to_merged:
            methods = self._methods.copy()
            methods[merged] = -1
            self._solvers, self._left_to_merged, alike = self._solvers_for(methods), merged, -np.inf
        for solver in self._solvers:
            solver.solve(self._sources, target, EVERYTHING if alike < solver.alike else changed)
        if not np.isfinite(self.costs).all():
            raise InputError(
                f"distances to the power z = {self.settings.z:g} overflow; scale the points down"
            )
        self._solved = points, weights.copy()

    def _solvers_for(self, methods: Ints) -> list[Solver]:
        used = sorted(set(methods.tolist()) - {-1})
        return [SOLVERS[each]((methods == each).nonzero()[0], *self._shared) for each in used]


class _MergedTransports:
    """The large transports that have many repeated points, solved with each point once.

    Each has a batch of its own, since with fewer points another solver may suit it.
    """

    def __init__(
        self,
        measures: Measures,
        large: list[int],
        settings: Settings,
        couplings: plans.Couplings,
        workers: Workers,
    ) -> None:
        self._large, self._settings, self._shares = large, settings, settings.shares(len(measures))
        self._plans, self._workers = couplings, workers
        self.move(measures)

    def move(self, measures: Measures) -> None:
        self._measures = measures
        self._rows = {index: repeats_of(measures[index].points) for index in self._large}
        self._batches: dict[int, Batch] = {}

    def solve(self, points: Floats, demand: Floats, has_new_points: bool) -> list[int]:
        """Write the plans of the measures for which merging pays, and return their indices."""
        if has_new_points:
            self._columns = repeats_of(points)
        chosen = [at for at, rows in self._rows.items() if self._columns.are_many or rows.are_many]
        batches = self._workers.map(lambda index: self._solve_one(index, points, demand), chosen)
        self._batches = dict(zip(chosen, batches, strict=True))
        return chosen

    def _solve_one(self, index: int, points: Floats, demand: Floats) -> Batch:
        mu, rows, share = self._measures[index], self._rows[index], self._shares[index]
        columns, batch = self._columns, self._batches.get(index)
        weights = columns.totals(demand)
        k = len(weights)
        if not batch or batch.size != k:
            few = set_of(Measure(mu.points[rows.firsts], rows.totals(mu.weights)))
            # A tiny share adds the dummy column, if the other measures have one.
            zeta = max(share, TRACE * (self._plans.duals.shape[1] > len(points)))
            batch = Batch(few, k, self._settings._replace(zeta_mu=zeta, threads=1))
        batch.solve(points[columns.firsts], weights / weights.sum())
        supply, duals = mu.weights / (1 - share), batch.all_duals[0]
        split_plan(batch.plan(0), rows, supply, columns, demand, self._plans.of(index))
        self._plans.duals[index] = np.append(columns.on_members(duals[:k]), duals[k:])
        self._plans.costs[index] = batch.costs[0]
        return batch


def _correlation(old: Floats, new: Floats, weights: Floats) -> float:
    """Return the weighted correlation of two point sets, which ignores shift and scale.

    Shifting and scaling the target's points hardly changes the plans.
    """
    before, after = old - weights @ old, new - weights @ new
    before, after = before / (np.abs(before).max() or 1), after / (np.abs(after).max() or 1)
    common, first, second = (
        np.vdot(weights[:, None] * left, right)
        for left, right in ((before, after), (before, before), (after, after))
    )
    return float(common / math.sqrt(first * second)) if first * second > 0 else 1.0
