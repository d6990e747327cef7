"""Each input's displacement from the average, and the principal components of these.

This is linear optimal transport, with the plans of the robust transports. An input's coordinate at
an atom of the average is the mean displacement from that atom to the mass matched with it, times
the square root of the atom's weight. Euclidean distances between these coordinates approximate W₂
distances between the inputs, so PCA and regression can be applied to them.

See Wang and others, A linear optimal transportation framework for quantifying and visualizing
variations in sets of images, 2013.
"""

from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import ThreadpoolController

from rwb.arrays import Floats, Mask
from rwb.averaging.arrange import movable, with_places
from rwb.averaging.solve import Solution
from rwb.barycenter.registration.poses import checked_motion
from rwb.barycenter.registration.search import registered
from rwb.measures import Measure, Measures
from rwb.transport.distance import solved_in_parts

ROUNDING = 1e-12  # a smaller share of a coordinate, or of the variance, counts as 0
DRAWN_MODES = 2


class Modes(NamedTuple):
    scores: Floats  # (m, modes), with NaN for a rejected input
    shares: Floats  # each mode's share of the variance
    mean: Floats  # the (k, d) coordinates at which all scores are 0
    deviations: Floats  # the coordinates of one standard deviation along each of the first modes

    def summary(self) -> str:
        first = [f"mode {at + 1}: {100 * share:.1f} %" for at, share in enumerate(self.shares[:4])]
        return f"shares of the variation: {', '.join(first) or 'none, as the inputs do not vary'}"


class Tangent:
    """The inputs' coordinates around `centre`, in the prepared units.

    All rows need one centre, so with clusters it is the barycenter of the largest.
    """

    def __init__(self, solution: Solution) -> None:
        solution.options.check_outputs(modes=True)
        self.solution, measures = solution, solution.arrangement.measures
        # The inputs that count in the modes and in a comparison.
        self.counted = ~solution.rejected & (measures.measure_weights > 0)
        largest = np.bincount(solution.labels[self.counted]).argmax()
        self.centre: Measure = solution.barycenters[largest]
        if solution.options.align and len(solution.barycenters) > 1:
            measures = self._in_one_pose(measures)
        self.coordinates = self._coordinates(measures)  # (m, k, d)
        self.coordinates[solution.rejected] = np.nan
        self.coordinates.flags.writeable = False
        # `whiten` makes the barycenter wider than its inputs' mean. Groups and modes keep that.
        is_widened = solution.options.whiten and solution.inputs.support is None
        own = self.counted & (solution.labels == largest)
        self._origin = self.coordinates[own].mean(axis=0) if is_widened else 0

    def points_at(self, coordinates: Floats) -> Floats:
        """Return the centre's points, displaced by these (k, d) coordinates."""
        roots = np.sqrt(self.centre.weights)[:, None]
        return self.centre.points + (coordinates - self._origin) / np.where(roots > 0, roots, 1)

    def centred(self, chosen: Mask) -> tuple[Floats, Floats]:
        """Return the mean of the chosen inputs' coordinates, and their offsets from it."""
        offsets = self.coordinates[chosen]
        offsets -= (mean := offsets.mean(axis=0))
        sizes = np.sqrt(self.centre.weights)[:, None] * np.abs(self.points_at(mean)).max(axis=0)
        offsets *= np.maximum(offsets.max(axis=0), -offsets.min(axis=0)) > ROUNDING * sizes
        return mean, offsets

    @cached_property
    def modes(self) -> Modes:
        mean, offsets = self.centred(self.counted)
        rows = offsets.reshape(len(offsets), -1)
        is_wide = len(rows) < rows.shape[1]
        with on_one_thread():  # the smaller of the two Gram matrices has the same eigenvalues
            squares, vectors = np.linalg.eigh(rows @ rows.T if is_wide else rows.T @ rows)
            order = np.flatnonzero(squares > ROUNDING * squares.sum())[::-1]
            squares, vectors = squares[order], vectors[:, order]
            axes = rows.T @ vectors / np.sqrt(squares) if is_wide else vectors
            axes *= np.sign(axes[np.abs(axes).argmax(axis=0), np.arange(len(order))])
            scores = (self.coordinates - mean).reshape(len(self.counted), -1) @ axes
        deviations = (axes * np.sqrt(squares / max(len(rows) - 1, 1))).T[:DRAWN_MODES]
        return Modes(scores, squares / squares.sum(), mean, deviations.reshape(-1, *mean.shape))

    def _in_one_pose(self, measures: Measures) -> Measures:
        """Align every input to the centre, since each cluster lies in a pose of its own."""
        options, places = self.solution.options, movable(measures)
        motion = checked_motion(options.align, options.mirror, places.dim)
        assert motion is not None
        target = Measure(self.centre.points[:, : places.dim], self.centre.weights)
        poses = registered(places, self.solution.settings, target, motion)
        return with_places(measures, poses.applied(places))

    def _coordinates(self, measures: Measures) -> Floats:
        atoms, weights, settings = self.centre.points, self.centre.weights, self.solution.settings
        sums, first = np.empty((len(measures), *atoms.shape)), 0
        for batch in solved_in_parts(measures, self.centre, settings):
            owners, rows, columns, flows = batch.real_arcs()
            part = sums[first : (first := first + len(batch.measures))]
            cells, size = owners * len(atoms) + columns, len(part) * len(atoms)
            for axis, values in enumerate(batch.measures.flat_points.T):
                steps = flows * (values[rows] - atoms[columns, axis])
                part[..., axis] = np.bincount(cells, steps, size).reshape(len(part), -1)
        # A full atom receives b / (1 − ζ_ν). What an input leaves of it unmatched stays in place.
        roots = np.sqrt(np.where(weights > ROUNDING, weights, np.inf))
        sums *= (1 - settings.zeta_nu) / roots[:, None]
        return sums


def on_one_thread() -> Any:
    """Return a context that limits thread pools to one thread, so that rounding is repeatable."""
    return _thread_pools().limit(limits=1)


_thread_pools = cache(ThreadpoolController)
