"""The search for each measure's pose: Wasserstein Procrustes from the best of many rotations."""

from functools import cache, partial

import numpy as np
from scipy.spatial.transform import Rotation

from rwb.barycenter.registration.bodies import bodies_of
from rwb.barycenter.registration.poses import Motion, Poses, carrying, joined, nearest_rotations
from rwb.barycenter.registration.procrustes import refined
from rwb.barycenter.thinning import all_thinned, thinned
from rwb.measures import Floats, Ints, Measure, Measures, radius, subset
from rwb.transport.settings import Settings

SEARCH_POINTS, POLISH_POINTS = 80, 1000  # measures are thinned to these sizes in the two stages
PLANE_TURNS = 24  # start rotations in 2-D; even, to include 180°, which principal axes cannot tell
POLISH_STEPS = 60
# The rounds of a search: how many of the best starts go on, and for how many steps.
QUICK: tuple[tuple[int, int], ...] = ((3, 5),)
THOROUGH = (120, 4), (24, 12), (4, 30)
OFFSET = 0.3  # a thorough search also tries shifts of this many radii along each axis
NUDGES = 16  # random poses that are tried around the best one, in each round
NUDGE_ROUNDS = 4
NUDGE_STEPS = 20
LARGEST_NUDGE = 0.2  # size of the largest random rotation, in radians
POINTS_AT_ONCE = 500_000  # points of all posed copies that are solved together; bounds the memory


class PoseSearch:
    """A search for the poses of small measures, which can be reused for several targets.

    A `thorough` search is for two sides that share only a part, so that their centres differ.
    """

    def __init__(
        self, measures: Measures, settings: Settings, motion: Motion, thorough: bool = False
    ) -> None:
        self._measures, self._settings, self._motion = measures, settings, motion
        self.bodies = bodies_of(measures, settings.shares(len(measures)), motion.turns)
        self._turns = _turns(measures.dim, motion.mirrors) if motion.turns else np.empty((1, 0, 0))
        self._rounds, self._offsets = QUICK, np.zeros((1, measures.dim))
        if thorough:
            axes = OFFSET * np.eye(measures.dim)
            self._rounds, self._offsets = THOROUGH, np.vstack([self._offsets, axes, -axes])

    def best(self, target: Measure, present: Poses | None = None) -> tuple[Poses, Floats]:
        """Return the best poses and costs, none worse than `present` (by default, no motion)."""
        m, dim = len(self._measures), self._measures.dim
        present = present or Poses.at_rest(m, dim, self._motion)
        parts = _parts(self._measures, len(self._turns) * len(self._offsets) + 1)
        found = [self._best_of(part, target, present.at(part)) for part in parts]
        return joined([poses for poses, _ in found]), np.concatenate([costs for _, costs in found])

    def _best_of(self, part: Ints, target: Measure, present: Poses) -> tuple[Poses, Floats]:
        tried = partial(_best_of_starts, self._measures, self._settings, part, target, self._motion)
        starts, steps = self._starts(part, target), 0
        for count, next_steps in self._rounds:
            if len(starts.scale) > count * len(part):
                starts, _ = tried(starts, steps, count)
            steps = next_steps
        return tried(joined([present, starts]), steps, 1)

    def _starts(self, part: Ints, target: Measure) -> Poses:
        """Return start poses that match the trimmed means, rotated from the principal axes."""
        goal = bodies_of(Measures([target]), np.zeros(1), self._motion.turns)
        turns = np.tile(self._turns, (len(self._offsets), 1, 1)).repeat(len(part), axis=0)
        centre, radii, frame = (each[np.resize(part, len(turns))] for each in self.bodies)
        rotation = goal.frame @ turns @ frame.transpose(0, 2, 1)
        scale = np.ones(len(radii))
        if self._motion.scales and goal.radius > 0:
            np.divide(goal.radius, radii, out=scale, where=radii > 0)
        offsets = self._offsets @ goal.frame[0].T if self._motion.turns else self._offsets
        ends = goal.centre + goal.radius * offsets.repeat(len(self._turns) * len(part), axis=0)
        return carrying(rotation, scale, centre, ends)


def _best_of_starts(
    measures: Measures,
    settings: Settings,
    part: Ints,
    target: Measure,
    motion: Motion,
    starts: Poses,
    steps: int,
    count: int,
) -> tuple[Poses, Floats]:
    """Refine the starts, and return the `count` best of each measure in `part`, with their costs.

    The poses hold one for each of these measures, then a second for each, and so on.
    """
    owners = np.resize(part, len(starts.scale))
    problem = subset(measures, owners), settings.for_subset(owners)
    poses, costs = refined(*problem, target, motion, starts, steps)
    ranks = costs.reshape(-1, len(part)).argsort(axis=0, kind="stable")[:count]
    best = (ranks * len(part) + np.arange(len(part))).ravel()
    return poses.at(best), costs[best]


def registered(
    measures: Measures,
    settings: Settings,
    target: Measure,
    motion: Motion,
    present: Poses | None = None,
) -> Poses:
    """Return poses onto `target`: search on thinned copies unless given `present`, then refine."""
    is_partial = present is None and settings.zeta_nu > 0 and motion.turns
    if present is None:
        search = PoseSearch(all_thinned(measures, SEARCH_POINTS), settings, motion, is_partial)
        present, _ = search.best(thinned(target, SEARCH_POINTS))
    fine, target = all_thinned(measures, POLISH_POINTS), thinned(target, POLISH_POINTS)
    poses = refined(fine, settings, target, motion, present, POLISH_STEPS)[0]
    if is_partial:
        for part in _parts(fine, NUDGES + 1):
            problem = subset(fine, part), settings.for_subset(part), target, motion
            poses.put(part, _nudged(*problem, poses.at(part)))
    return poses


def _parts(measures: Measures, copies: int) -> list[Ints]:
    """Split the measures so that this many copies of each part fit into memory."""
    count = 1 + len(measures.flat_weights) * copies // POINTS_AT_ONCE
    return np.array_split(np.arange(len(measures)), min(len(measures), count))


def _nudged(
    measures: Measures, settings: Settings, target: Measure, motion: Motion, poses: Poses
) -> Poses:
    """Try random poses nearby, since parts that slide along each other have many local minima."""
    rng, (m, dim) = np.random.default_rng(0), poses.shift.shape
    centre, everyone = target.weights @ target.points, np.arange(m)
    for _ in range(NUDGE_ROUNDS):
        starts = [poses]
        for size in np.linspace(0, LARGEST_NUDGE, NUDGES + 1)[1:]:
            turn = nearest_rotations(np.eye(dim) + size * rng.normal(size=(1, dim, dim)), False)
            scale = np.exp(size / 2 * rng.normal(size=1) * motion.scales)
            end = centre + size / 2 * radius(target) * rng.normal(size=(1, dim))
            starts.append(poses.followed_by(carrying(turn, scale, centre[None], end)))
        problem = measures, settings, everyone, target, motion
        poses, _ = _best_of_starts(*problem, joined(starts), NUDGE_STEPS, 1)
    return poses


@cache
def _turns(dim: int, mirrors: bool) -> Floats:
    """Return the start rotations: evenly spaced in 2-D, and the icosahedron's 60 in 3-D."""
    group = Rotation.create_group(f"C{PLANE_TURNS}" if dim == 2 else "I")
    turns = group.as_matrix()[:, :dim, :dim]
    return np.concatenate([turns, turns * [-1, 1, 1][:dim]]) if mirrors else turns
