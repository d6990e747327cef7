"""Find the pose and the cluster of each input, before the barycenters are solved."""

from typing import Any, NamedTuple, cast

import numpy as np

from rwb.arrays import Floats, Ints
from rwb.averaging.options import Options, Preparation
from rwb.averaging.prepare import Inputs, places_of
from rwb.barycenter.alignment import align
from rwb.barycenter.clustering import find_clusters
from rwb.barycenter.registration.poses import Aligned, Poses, joined
from rwb.measures import Measure, Measures, set_of, space_of, with_points


class AffineMaps(NamedTuple):
    """One affine map per input: a point x of input l goes to x @ linear[l].T + shift[l].

    A voxel's intensity is left unchanged.
    """

    linear: Floats
    shift: Floats

    def apply(self, index: int, points: Floats) -> Floats:
        axes = self.shift.shape[1]
        moved = points[:, :axes] @ self.linear[index].T + self.shift[index]
        return np.column_stack([moved, points[:, axes:]])


class Arrangement(NamedTuple):
    measures: Measures  # the prepared inputs, in their new poses
    poses: AffineMaps | None
    labels: Ints  # the cluster of each input
    starts: list[Measure | None]  # a rough barycenter of each cluster, from which its solve starts


def arrange(inputs: Inputs, options: Options) -> Arrangement:
    measures, clusters = inputs.measures, options.clusters or 1
    labels = np.zeros(len(measures), np.int64)
    if clusters == 1 and not options.align:
        return Arrangement(measures, None, labels, [None])

    places = movable(measures) if options.align else measures
    shared = _search_options(options)
    starts: list[Measure | None] = [None] * clusters
    if options.align and inputs.support is not None and not options.grid:
        points = inputs.prepared(inputs.support.points)[:, : places.dim]
        search = align if options.onto is None else _align_each_alone
        moved = search(places, options.align, to=Measure(points, inputs.support.weights), **shared)
    else:
        labels, centres, placed = find_clusters(
            places, clusters, size=options.size, motion=options.align, **shared
        )
        moved = cast(Aligned, placed)
        starts = [_with_intensity(centre, measures) for centre in centres]
    if not options.align:
        return Arrangement(measures, None, labels, starts)
    poses = AffineMaps(moved.scale[:, None, None] * moved.rotation, moved.shift)
    return Arrangement(with_places(measures, moved), poses, labels, starts)


def in_common_frame(measures: Measures, options: Preparation) -> Measures:
    """Align the measures to each other, if the options ask for that."""
    if not options.align:
        return measures
    return with_places(
        measures, align(movable(measures), options.align, **_search_options(options))
    )


def movable(measures: Measures) -> Measures:
    """Return the spatial coordinates, which alignment moves: all but a voxel's intensity."""
    grid = space_of(measures).grid
    return places_of(measures, len(grid.shape)) if grid else measures


def _align_each_alone(places: Measures, motion: str, zeta_each: Any, **options: Any) -> Aligned:
    """Align each input separately, so that its number of steps does not depend on the others."""
    poses = []
    for index, measure in enumerate(places):
        share = None if zeta_each is None else np.asarray(zeta_each)[[index]]
        moved = align(set_of(measure), motion, zeta_each=share, **options)
        poses.append(Poses(moved.rotation, moved.shift, moved.scale))
    return joined(poses).aligned(places)


def _search_options(options: Preparation) -> dict[str, Any]:
    names = "zeta", "zeta_each", "z", "mirror", "seed", "threads"
    return {name: getattr(options, name) for name in names}


def with_places(measures: Measures, places: Measures) -> Measures:
    intensities = measures.flat_points[:, places.dim :]
    return with_points(measures, np.column_stack([places.flat_points, intensities]))


def _with_intensity(centre: Measure, measures: Measures) -> Measure:
    """Append the inputs' median intensity to a centre that has only spatial coordinates."""
    usual = np.median(measures.flat_points[:, centre.dim :], axis=0)
    points = np.column_stack([centre.points, np.tile(usual, (len(centre), 1))])
    return Measure(points, centre.weights)
