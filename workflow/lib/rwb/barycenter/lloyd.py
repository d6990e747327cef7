"""Lloyd's method with barycenters as centres, seeded by greedy k-means++.

See Arthur and Vassilvitskii (2007), and Ye, Wu, Wang and Li (2017). With a motion, each input is
aligned to each centre; with one centre too, that is generalised Procrustes analysis (Gower, 1975).
"""

from itertools import islice
from typing import NamedTuple

import numpy as np

from rwb.barycenter.descent import Descent
from rwb.barycenter.registration.bodies import body_weights
from rwb.barycenter.registration.poses import Motion, Poses
from rwb.barycenter.registration.search import PoseSearch
from rwb.barycenter.start import resized
from rwb.measures import Floats, Ints, Measure, Measures, subset
from rwb.progress import log, report
from rwb.transport.batch import Batch
from rwb.transport.settings import Settings

DESCENT_STEPS = 5  # descent steps in each update of a centre
NEIGHBOURS = 10  # a seed is the barycenter of up to this many inputs; one alone is too noisy
SEEDS_PER_CENTRE = 3
STARTS = 4  # number of starts, since about one in four ends in a poorer minimum
LEAST_GAIN, MOST_ROUNDS = 5e-3, 100  # a loose stopping rule, since the centres are refined later
ROUNDING = 1e-9  # a distance below this share of an input's extent counts as 0


class Fit(NamedTuple):
    """The costs, and any poses, of all inputs against one centre."""

    centre: Measure
    costs: Floats
    poses: Poses | None = None
    batch: Batch | None = None  # without a motion, kept to warm-start the next round


def labels_of(fits: list[Fit]) -> Ints:
    """Assign each input to its nearest centre; an empty cluster takes the worst-fitting input."""
    costs = np.array([fit.costs for fit in fits])
    labels, own = costs.argmin(axis=0), costs.min(axis=0)
    for empty in np.setdiff1d(np.arange(len(fits)), labels):
        labels[np.where(np.bincount(labels)[labels] > 1, own, -1).argmax()] = empty
    return labels


class Lloyd:
    def __init__(
        self,
        measures: Measures,
        settings: Settings,
        motion: Motion | None,
        rng: np.random.Generator,
    ) -> None:
        self._measures, self._settings, self._rng = measures, settings, rng
        self._size = int(np.sort(measures.sizes)[len(measures) // 2])
        self._search = motion and PoseSearch(measures, settings, motion)
        first = measures[0].points
        extent = np.median(np.linalg.norm(first - np.median(first, axis=0), axis=1))
        self._radius, self._negligible = 0.0, (ROUNDING * extent) ** settings.z
        if self._search and motion and motion.scales:
            radii = self._search.bodies.radius
            self._radius = float(np.median(radii[radii > 0])) if radii.any() else 0.0

    def best_of_several(self, count: int) -> list[Fit]:
        seeds = self._seeds(count)
        firsts = sorted(range(len(seeds)), key=lambda first: self._cost([seeds[first]]))
        starts = {
            self._greedy(seeds, first, count) for first in firsts[: STARTS if count > 1 else 1]
        }
        ends = [self.run([seeds[index] for index in start]) for start in sorted(starts)]
        return min(ends, key=self._cost)

    def run(self, fits: list[Fit]) -> list[Fit]:
        for _ in range(MOST_ROUNDS):
            labels, before = labels_of(fits), self._cost(fits)
            fits = [
                self.fit(self._updated(fit, np.flatnonzero(labels == label)), fit)
                for label, fit in enumerate(fits)
            ]
            report(cost=(cost := self._cost(fits)))
            is_settled = (
                cost >= (1 - LEAST_GAIN) * before and (labels_of(fits) != labels).mean() < 0.01
            )
            if is_settled or cost <= self._negligible:
                return fits
        log.warning("not converged: inputs still changed clusters after %d rounds", MOST_ROUNDS)
        return fits

    def fit(self, centre: Measure, last: Fit | None = None) -> Fit:
        if not self._search:
            batch = (last and last.batch) or Batch(self._measures, len(centre), self._settings)
            batch.solve(centre.points, centre.weights)
            return Fit(centre, batch.costs.copy(), batch=batch)
        offsets = centre.points - (mean := centre.weights @ centre.points)
        if self._radius and (own := np.sqrt(centre.weights @ np.sum(offsets**2, axis=1))):
            # Keep the radius fixed, or centres would shrink and the smallest would attract all.
            centre = Measure(mean + offsets * (self._radius / own), centre.weights)
        poses, costs = self._search.best(centre, last and last.poses)
        return Fit(centre, costs, poses)

    def body(self, index: int) -> Measure:
        """Return an input without its farthest share of mass, for use as a first centre."""
        measure = self._measures[index]
        kept = body_weights(measure, self._settings.shares(len(self._measures))[index])
        return resized(Measure(measure.points[kept > 0], kept[kept > 0]), self._size, self._rng)

    def after_rounds(self, centre: Measure, rounds: int) -> Fit:
        """Return the fit of all inputs to a single centre, after updating it `rounds` times."""
        fit = self.fit(centre)
        for _ in range(rounds):
            fit = self.fit(self._updated(fit, np.arange(len(self._measures))), fit)
        return fit

    def _updated(self, fit: Fit, members: Ints) -> Measure:
        weights = self._measures.measure_weights[members]
        part = subset(self._measures, members, weights if weights.any() else None)
        part = fit.poses.at(members).applied(part) if fit.poses else part
        batch = Batch(part, len(fit.centre), self._settings.for_subset(members))
        descent = Descent(batch, fit.centre.points, fit.centre.weights, self._rng)
        list(islice(descent.steps(), DESCENT_STEPS))
        return descent.measure

    def _seeds(self, count: int) -> list[Fit]:
        """Make candidate centres around inputs drawn by their cost at the seeds so far."""
        omega = self._measures.measure_weights
        seeds: list[Fit] = []
        nearest = np.full(len(omega), np.inf)
        for _ in range(SEEDS_PER_CENTRE * count):
            odds = omega * nearest if seeds and count > 1 and omega @ nearest > 0 else omega
            index = self._rng.choice(len(omega), p=odds / odds.sum())
            seed = self.fit(self.body(index))
            if count > 1:
                most = np.clip(len(omega) // (2 * count), 1, NEIGHBOURS)
                near = seed.costs.argsort(kind="stable")[:most]
                near = near[seed.costs[near] <= 4 * seed.costs[near[:3]].max()]  # only similar ones
                seed = self.fit(self._updated(seed, near), seed)
            seeds.append(seed._replace(batch=None))
            nearest = np.minimum(nearest, seed.costs)
            nearest[index] = 0
        return seeds

    def _greedy(self, seeds: list[Fit], first: int, count: int) -> tuple[int, ...]:
        """Add the seed that gains most, until there are enough."""
        taken = [first]
        while len(taken) < count:
            others = [index for index in range(len(seeds)) if index not in taken]
            taken.append(
                min(others, key=lambda new: self._cost([seeds[at] for at in [*taken, new]]))
            )
        return tuple(sorted(taken))

    def _cost(self, fits: list[Fit]) -> float:
        nearest = np.min([fit.costs for fit in fits], axis=0)
        return float(np.sum(self._measures.measure_weights * nearest))
