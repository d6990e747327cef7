"""The free-support barycenter on a line.

With no mass dropped, its quantiles are the power means of the inputs' quantiles (Agueh and Carlier,
2011). Otherwise the descent alternates between averaging the quantiles of the kept mass and solving
the transports that decide which mass is kept.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from rwb.barycenter.bundle import searched
from rwb.barycenter.descent import LEAST_GAIN, PROVED
from rwb.barycenter.quantiles import SortedMeasures, quantised
from rwb.barycenter.registration.bodies import body_weights
from rwb.barycenter.start import resized
from rwb.measures import Floats, Measure
from rwb.transport.batch import Batch

LEVELS_PER_ATOM = 16  # quantile levels per atom at which the inputs are averaged, if z ≠ 2
LLOYD_STEPS = 2  # steps of Lloyd's method after each averaging, started from the last atoms
# Above COARSEST atoms, start from COARSE_STEPS steps on a problem with COARSER times fewer points.
COARSEST, COARSER, COARSE_STEPS = 300, 4, 200
# Many samples of one distribution trim themselves to a tiny cost, which then creeps down for
# hundreds of steps. Below TRACE times spread^z, a step must gain the share GAIN_OF_A_TRACE.
TRACE, GAIN_OF_A_TRACE = 1e-3, 1e-2
JUMP = 100  # an atom that moves over this many times the median step gets no momentum
GROUPS, GROUP_STEPS = 24, 40  # groups of atoms, and bundle steps, in `_shift_mass`


class LineDescent:
    """A descent on a line, in which `measure` and `cost` are the best so far.

    Large samples of noise resemble each other as much as those of the data. The cost then falls
    for hundreds of steps as the barycenter takes the noise in. So if the start `is_clean`, being
    made without the noise, a large problem takes only the steps that gain GAIN_OF_A_TRACE.
    """

    def __init__(
        self, batch: Batch, start: Measure | None, rng: np.random.Generator, is_clean: bool = False
    ) -> None:
        self.batch, self._rng, self._sorted = batch, rng, SortedMeasures(batch.measures)
        self.cost, self.is_perfect, self._drops = np.inf, False, bool(batch.shares.any())
        kept = batch.measures.flat_weights
        is_large = self._drops and min(batch.size, np.median(batch.measures.sizes)) > COARSEST
        self.stays_near = is_large and is_clean
        if start is not None:
            self._take(start)
        if is_large and not is_clean:
            self._take(resized(self._on_coarser_inputs(start), batch.size, rng))
        if is_large or start is not None:
            kept = self._kept()
        elif self._drops:
            kept = np.concatenate(list(map(body_weights, batch.measures, batch.shares)))
        whole, is_exact = self._averaged(kept)
        self._take(resized(quantised(whole, batch.size), batch.size, rng))
        self.is_perfect = is_exact and len(whole) <= batch.size and not self._drops

    def steps(self) -> Iterator[None]:
        """Yield after every step, and end on convergence.

        The inputs drop whatever mass does not fit the current barycenter, so plain steps are short.
        Nesterov's momentum lengthens them, and is reset whenever a step gains little.
        """
        yield
        last, run = self.measure, 0
        while self._drops and self.cost > 0:
            before, atoms = self.cost, self.measure.points[self.measure.weights > 0, 0]
            few = quantised(self._averaged(self._kept())[0], self.batch.size, atoms, LLOYD_STEPS)
            new = resized(few, self.batch.size, self._rng)
            if not (run and self._take(_extrapolated(last, new, run / (run + 3)))):
                self._take(new)
                run = 0
            is_trace = self.cost < TRACE * _spread(self.measure) ** self.batch.settings.z
            ends_early = is_trace or self.stays_near
            gains = before - self.cost > (GAIN_OF_A_TRACE if ends_early else LEAST_GAIN) * before
            if not gains and (ends_early or not (run or self._shift_mass())):
                return
            last, run = new, run + 1 if gains else 0
            yield

    def _on_coarser_inputs(self, start: Measure | None) -> Measure:
        """Solve on coarser inputs, since a step moves the support's ends by only a few points."""
        batch = Batch(
            self._sorted.coarser(COARSER), self.batch.size // COARSER, self.batch.settings
        )
        start = start and resized(quantised(start, batch.size), batch.size, self._rng)
        descent = LineDescent(batch, start, self._rng)
        list(islice(descent.steps(), COARSE_STEPS))
        return descent.measure

    def _averaged(self, kept: Floats) -> tuple[Measure, bool]:
        return self._sorted.barycenter(
            kept, self.batch.settings.z, LEVELS_PER_ATOM * self.batch.size
        )

    def _shift_mass(self) -> bool:
        """Try moving weight between groups of atoms, which alternation cannot do across a gap."""
        points, weights = self.measure.points, self.measure.weights
        self.batch.solve(points, weights)
        groups = _Groups(self.batch, points, weights)
        goal = (1 - PROVED) * self.cost
        search = searched(groups, groups.places, groups.totals, PROVED / 2, GROUP_STEPS, goal)
        gains = search.cost < (1 - PROVED / 2) * self.cost
        return gains and self._take(Measure(points, groups.spread(search.weights)))

    def _kept(self) -> Floats:
        self.batch.solve(self.measure.points, self.measure.weights)
        return self.batch.measures.flat_weights - self.batch.dropped()

    def _take(self, measure: Measure) -> bool:
        if is_better := (cost := self.batch.solve(measure.points, measure.weights)) < self.cost:
            self.measure, self.cost = measure, cost
        return is_better


def _spread(measure: Measure) -> float:
    """Return the length of the shortest interval with a third of the mass, a robust spread."""
    order = measure.points[:, 0].argsort()
    places, levels = measure.points[order, 0], measure.weights[order].cumsum()
    ends = levels.searchsorted(levels - measure.weights[order] + 1 / 3)
    return float((places[ends[ends < len(ends)]] - places[ends < len(ends)]).min())


def _extrapolated(old: Measure, new: Measure, momentum: float) -> Measure:
    """Extrapolate each atom beyond `new`, except those that have emptied or jumped elsewhere."""
    steps, both = new.points - old.points, (old.weights > 0) & (new.weights > 0)
    ratios = np.divide(new.weights, old.weights, out=np.ones(len(new)), where=both)
    lengths = np.abs(steps[:, 0])
    steps[~both | (lengths > JUMP * np.median(lengths))] = 0
    return Measure(new.points + momentum * steps, new.weights * ratios.clip(0.5, 2) ** momentum)


class _Groups:
    """An `Objective` for the bundle method whose variables are the weights of runs of atoms.

    The runs end where the slope in the weights jumps most.
    """

    def __init__(self, batch: Batch, points: Floats, weights: Floats) -> None:
        self.measures, self.settings = batch.measures, batch.settings
        self._batch, self._points = batch, points
        self._atoms = np.flatnonzero(weights)[points[weights > 0, 0].argsort()]
        jumps = np.abs(np.diff(batch.slope()[self._atoms])).argsort()[-GROUPS + 1 :]
        self._firsts = np.sort(np.append(0, jumps + 1))
        self._sizes = np.diff(self._firsts, append=len(self._atoms))
        self.totals = np.add.reduceat(weights[self._atoms], self._firsts)
        self.places = points[self._atoms[self._firsts]]
        self._within = weights[self._atoms] / self.totals.repeat(self._sizes)

    def spread(self, totals: Floats) -> Floats:
        weights = np.zeros(len(self._points))
        weights[self._atoms] = self._within * totals.repeat(self._sizes)
        return weights

    def solve(self, _: Floats, totals: Floats) -> float:
        return self._batch.solve(self._points, self.spread(totals))

    @property
    def duals(self) -> Floats:
        return np.add.reduceat(
            self._batch.duals[:, self._atoms] * self._within, self._firsts, axis=1
        )

    def slope(self) -> Floats:
        return self._batch.mean(self.duals)
