"""Suggest alignment if a trial on a few inputs shows that it would improve the average a lot.

A gain is the factor by which aligning reduces the squared distances to the average.
"""

from collections.abc import Iterator

import numpy as np

from rwb.arrays import Ints
from rwb.averaging.arrange import movable
from rwb.averaging.solve import Solution, members_of
from rwb.barycenter.alignment import TRIAL_POINTS, gain_from_aligning
from rwb.barycenter.auto_zeta.doubts import inputs_named
from rwb.barycenter.lloyd import Lloyd
from rwb.barycenter.registration.poses import checked_motion
from rwb.barycenter.thinning import all_thinned, thinned
from rwb.checks import generator
from rwb.measures import Measure, Measures, radius, with_points
from rwb.spelling import option

MIN_MISFIT = 1 / 6  # inputs within this share of their radius from the average fit well enough
# Gain needed to suggest shifting; high, as shifts hardly change an average's shape.
MIN_SHIFT_GAIN = 10
MIN_ROTATION_GAIN = 3  # gain needed to suggest rotating; upright digits gain up to 2
MIN_ROTATION_GAIN_IF_SHRUNK = 1.7  # gain needed to suggest rotating if the average has shrunk
MAX_SHRUNK_RADIUS = 0.93  # an average below this share of the inputs' radius counts as shrunk
# Overall gain needed to suggest reflecting; low, as most inputs gain nothing.
MIN_MIRROR_GAIN = 1.07
MIN_GAIN_OF_MIRRORED = 1.5  # the median reflected input must gain this much
CHANCE_POINTS = 10  # random clouds of this many points gain twice as much by chance as large ones

MAX_NAMED = 20  # the most mirrored inputs that a warning names
_BETTER = "the inputs would fit far better if they were {}"
_COMPARED = "that difference between them blurs the average, and counts in the comparison"


class PoseTrials:
    """Trial alignments of the largest cluster. Each public method yields at most one warning."""

    def __init__(self, solution: Solution, are_compared: bool) -> None:
        self._are_compared = are_compared
        self._solution, self._options = solution, solution.options
        self._label = int(np.bincount(solution.labels).argmax())
        self._members = solution.checked_members(self._label)
        self._places = self._places_of(self._members)
        dim, average = self._places.dim, solution.barycenters[self._label]
        self._average = Measure(average.points[:, :dim], average.weights)
        means, deviations = (each[self._members, :dim] for each in solution.kept)
        self._radius = float(np.linalg.norm(deviations, axis=1).mean())
        self._offsets = means - means.mean(axis=0)
        # For z = 2, shifting takes the squared offset of its mean off each input's cost.
        self._shift_cost = np.square(self._offsets).sum(axis=1).mean()
        self._shape_cost = np.square(solution.distances[self._members]).mean() - self._shift_cost
        self._chance = 1 + (CHANCE_POINTS / np.median(self._places.sizes)) ** 2
        grid = solution.inputs.grid
        # The positions and sizes of volumes are physical, so they are not shifted or scaled.
        self._is_volume = bool(grid and grid.affine is not None)
        self._can_try = len(self._members) > 1 and self._radius > 0

    def shifts(self) -> Iterator[str]:
        if not self._can_try or self._is_volume or self._options.align or self._are_compared:
            return
        rest = max(self._shape_cost, (MIN_MISFIT * self._radius) ** 2)
        may_gain = self._shift_cost + rest > MIN_SHIFT_GAIN * rest
        if may_gain and self._gains(self._places, "shift", MIN_SHIFT_GAIN):
            yield self._advice("shifted", option("align", "shift"))

    def turns(self) -> Iterator[str]:
        inputs, align = self._solution.inputs, self._options.align
        motion = "rigid" if self._is_volume else "similarity"
        may_turn = inputs.are_shapes and inputs.units.is_identity and self._can_try
        fits = self._shape_cost <= (MIN_MISFIT * self._radius) ** 2
        if not may_turn or fits or align in (motion, "similarity"):
            return
        offsets = np.repeat(self._offsets, self._places.sizes, axis=0)
        centred = with_points(self._places, self._places.flat_points - offsets)
        has_shrunk = radius(self._average) < MAX_SHRUNK_RADIUS * self._radius
        enough = MIN_ROTATION_GAIN_IF_SHRUNK if has_shrunk else MIN_ROTATION_GAIN
        if not self._gains(centred, motion, enough * self._chance):
            return
        if align == "rigid":
            yield self._advice("scaled", option("align", "similarity"))
        else:
            yield self._advice("turned or scaled", f"{option('align', 'rigid')}, or similarity")

    def reflections(self) -> Iterator[str]:
        if not (self._can_try and self._options.rotates) or self._options.mirror:
            return
        # A lone mirrored input is often a suspect, so suspects take part here.
        some = self._solution.checked_members(self._label, with_suspects=True)
        turning, reflecting = self._search(some, mirror=False), self._search(some, mirror=True)
        before = turning.after_rounds(thinned(self._average, TRIAL_POINTS), 1).costs
        after = reflecting.after_rounds(reflecting.body(int(before.argmin())), 3)
        exponent, negligible = self._options.z / 2, (1e-6 * self._radius) ** self._options.z
        enough = (MIN_MIRROR_GAIN * self._chance) ** exponent
        if before.mean() <= enough * after.costs.mean() + negligible:
            return
        members = np.flatnonzero(self._solution.labels == self._label)
        centre = after.centre
        fit = self._search(members, mirror=True).fit(centre)
        assert fit.poses
        is_mirrored = np.linalg.det(fit.poses.rotation) < 0
        if is_mirrored.mean() + is_mirrored[0] / len(members) > 0.5:  # name the smaller side
            flip = np.r_[-1, np.ones(centre.dim - 1)]
            is_mirrored, centre = ~is_mirrored, Measure(centre.points * flip, centre.weights)
        if not is_mirrored.any():
            return
        unreflected = self._search(members[is_mirrored], mirror=False).fit(centre).costs
        gains = unreflected / (fit.costs[is_mirrored] + negligible)
        if np.median(gains) > MIN_GAIN_OF_MIRRORED**exponent:
            given = self._solution.inputs.given.names
            names = [inputs_named([index], given) for index in members[is_mirrored]]
            more = f" and {len(names) - MAX_NAMED:,} more" if len(names) > MAX_NAMED else ""
            advice = f"unless left and right matter, try {option('mirror', True)}"
            yield (
                f"{', '.join(names[:MAX_NAMED])}{more} would fit the other inputs far better as "
                f"mirror images; {_COMPARED if self._are_compared else advice}"
            )

    def for_rejected(self) -> str:
        """Return advice if the rejected inputs differ mainly in size or pose, or else nothing."""
        solution, options = self._solution, self._options
        may_rotate = solution.inputs.are_shapes and solution.inputs.units.is_identity
        motion = ("rigid" if self._is_volume else "similarity") if may_rotate else "shift"
        if self._are_compared or options.align in (motion, "similarity"):
            return ""
        rejected = np.flatnonzero(solution.rejected)[:MAX_NAMED]
        places = all_thinned(self._places_of(rejected), TRIAL_POINTS)
        settings, centre = (
            solution.settings.for_subset(rejected),
            thinned(self._average, TRIAL_POINTS),
        )
        before, after = (
            Lloyd(places, settings, each, generator(options.seed)).fit(centre).costs
            for each in (None, checked_motion(motion, False, places.dim))
        )
        if np.mean(before > after * MIN_ROTATION_GAIN ** (options.z / 2)) < 0.5:
            return ""
        what = "size or pose" if may_rotate else "position"
        return f"; if a difference in {what} is no fault, try {option('align', motion)}"

    def _advice(self, moved: str, remedy: str) -> str:
        advice = f"unless their poses matter or you compare them, try {remedy}"
        return f"{_BETTER.format(moved)}; {_COMPARED if self._are_compared else advice}"

    def _places_of(self, members: Ints) -> Measures:
        return movable(members_of(self._solution.arrangement.measures, members))

    def _gains(self, places: Measures, motion: str, enough: float) -> bool:
        options, shares = self._options, self._solution.shares[self._members]
        settings = options.z, motion, options.seed, options.threads
        gain = gain_from_aligning(places, self._average, shares, *settings)
        return bool(np.log(gain) > np.log(enough) * options.z / 2)

    def _search(self, members: Ints, mirror: bool) -> Lloyd:
        places = all_thinned(self._places_of(members), TRIAL_POINTS)
        motion = checked_motion(self._options.align, mirror, places.dim)
        settings = self._solution.settings.for_subset(members)
        return Lloyd(places, settings, motion, generator(self._options.seed))
