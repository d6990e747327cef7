"""Move every point of every input into its new pose, or carry it onto the average."""

from collections.abc import Iterator
from itertools import compress
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import KDTree
from scipy.special import softmax

from rwb.arrays import Floats, Ints
from rwb.averaging.kept import MIN_KEPT_SHARE
from rwb.averaging.prepare import places_of
from rwb.averaging.solve import Solution, members_of
from rwb.averaging.spreads import spacing
from rwb.errors import InputError
from rwb.measures import Measure, Measures, radius, with_points
from rwb.transport.distance import solved_in_parts
from rwb.transport.settings import Settings

NEIGHBOURS = 6  # a point without a transport plan moves like this many neighbours that have one
REACH = 2  # offsets from those neighbours are stretched up to this many point spacings


class Carrier(NamedTuple):
    """The barycentric projection of one input's transport plan, extended to nearby points."""

    sources: Floats  # the input's points that keep some mass
    targets: Floats  # for each source, the mean of the atoms that receive its mass
    rows: Ints  # the sources' positions among the input's points
    radius: float  # the sources' root mean square distance from their mean
    stretch: float = 1  # the median radius of the inputs, divided by this one's

    def __call__(self, points: Floats) -> Floats:
        """Move each point like the sources around it. Their shifts are blended, to avoid seams."""
        count = min(NEIGHBOURS, len(self.sources))
        distances, nearest = KDTree(self.sources).query(points, range(1, count + 1))
        gap = spacing(self.sources)
        blend = softmax(-np.square(distances / (gap / 2 or np.inf)) / 2, axis=1)
        offsets, arrivals = points.copy(), np.zeros_like(points)
        for rank in range(count):
            offsets -= blend[:, [rank]] * self.sources[nearest[:, rank]]
            arrivals += blend[:, [rank]] * self.targets[nearest[:, rank]]
        # The stretch holds only among the sources. A point beyond them keeps its distance.
        reach, lengths = (
            min(REACH * gap, self.radius),
            np.linalg.norm(offsets, axis=1, keepdims=True),
        )
        near = np.divide(reach, lengths, out=np.ones_like(lengths), where=lengths > reach)
        return arrivals + offsets * (1 + (self.stretch - 1) * near)


def aligned(solution: Solution) -> Measures:
    """Return the whole inputs in their new poses, in the user's units."""
    whole = _before_k_means(solution)
    moved = [
        in_solver_frame(solution, index, measure.points) for index, measure in enumerate(whole)
    ]
    return with_points(whole, solution.inputs.units.back(np.concatenate(moved)))


def mapped(solution: Solution) -> Measures:
    """Return the whole inputs with every point moved onto the average, in the user's units."""
    solution.options.check_outputs(mapped=True)
    whole, moved = _before_k_means(solution), []
    for index, carrier in enumerate(carriers(solution)):
        points = in_solver_frame(solution, index, whole[index].points).copy()
        has_target = np.zeros(len(points), bool)
        if not solution.inputs.is_reduced:
            has_target[carrier.rows], points[carrier.rows] = True, carrier.targets
        if not has_target.all():
            points[~has_target] = carrier(points[~has_target])
        moved.append(points)
    return with_points(whole, solution.inputs.units.back(np.concatenate(moved)))


def in_solver_frame(solution: Solution, index: int, points: Floats) -> Floats:
    """Transform, rescale and align points of input `index`, as was done for the solver."""
    points, poses = solution.inputs.prepared(points), solution.arrangement.poses
    return points if poses is None else poses.apply(index, points)


def carriers(solution: Solution) -> list[Carrier]:
    """Return each input's `Carrier`. A rejected input is transported with all of its mass."""
    measures, by_input = solution.arrangement.measures, {}
    for label, barycenter in enumerate(solution.barycenters):
        members = np.flatnonzero(solution.labels == label)
        settings = solution.settings.for_subset(members)
        projections = list(_projections(members_of(measures, members), barycenter, settings))
        radii = [each.radius for each in compress(projections, ~solution.rejected[members])]
        usual = np.median(radii) if solution.options.onto is None else radius(barycenter)
        for index, each in zip(members.tolist(), projections, strict=True):
            by_input[index] = each._replace(stretch=usual / each.radius if each.radius else 1)
    return [by_input[index] for index in range(len(measures))]


def _projections(measures: Measures, barycenter: Measure, settings: Settings) -> Iterator[Carrier]:
    for batch in solved_in_parts(measures, barycenter, settings):
        for index, measure in enumerate(batch.measures):
            rows, columns, flows = batch.arcs(index)
            n, k = len(measure), len(barycenter)
            plan = csr_array((flows, (rows, columns)), (n + 1, k + 1))[:n, :k]  # no dummy points
            sent = plan.sum(axis=1)
            kept = np.flatnonzero((sent > MIN_KEPT_SHARE * measure.weights) & (measure.weights > 0))
            sources, targets = measure.points[kept], (plan @ barycenter.points)[kept]
            own = radius(Measure(sources, sent[kept]))
            yield Carrier(sources, targets / sent[kept, None], kept, own)


def _before_k_means(solution: Solution) -> Measures:
    given = solution.inputs.given
    whole = solution.inputs.read(None) if solution.inputs.is_reduced else given
    if len(whole) != len(given) or whole.names != given.names:
        raise InputError("the files have changed since they were read")
    return places_of(whole, given.dim)
