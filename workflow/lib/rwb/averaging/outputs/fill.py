"""Turn a barycenter into a solid shape or a smooth density, on the grid of the inputs.

The inputs' own pixels are mapped onto the barycenter and accumulated there, which keeps finer
detail than its few atoms hold.
"""

import math

import numpy as np
from scipy.ndimage import gaussian_filter

from rwb.arrays import Floats, Ints
from rwb.averaging.kept import kept_part
from rwb.averaging.outputs.carry import Carrier, carriers, in_solver_frame
from rwb.averaging.prepare import sampled
from rwb.averaging.solve import Solution, members_of
from rwb.averaging.spreads import spacing
from rwb.errors import InputError
from rwb.io.guards.notices import log
from rwb.io.writers.rasters import mass_on_grid
from rwb.measures import Measure, Measures
from rwb.space import Grid
from rwb.spelling import option

MAX_PIXELS = 1_000_000  # if all inputs together have more pixels, only a sample is mapped
# Widths of the Gaussian blur, as shares of the spacing of the solver's points.
BLUR_OVER_GAPS = 0.55  # for inputs that k-means did not reduce, whose gaps the blur must close
BLUR_OVER_PIXELS = 0.12  # for reduced inputs, whose mapped pixels are only slightly uneven
MAX_SHARE_OUTSIDE = 0.01  # if more of the mass falls beyond the grid, there is a warning


def filled_images(solution: Solution) -> list[Floats]:
    """Return an image for each cluster: a mask if the inputs are masks, and else a density."""
    inputs, grid = solution.inputs, solution.inputs.grid
    assert grid is not None
    share = min(1, MAX_PIXELS / inputs.whole_points)
    pixels = inputs.read(lambda whole, _: sampled(whole, math.ceil(share * len(whole))))
    are_masks = all(np.ptp(each.weights) <= 1e-9 * each.weights[0] for each in pixels)
    carry, poses, images = carriers(solution), solution.arrangement.poses, []
    zoom = np.ones(len(pixels)) if poses is None else np.abs(np.linalg.det(poses.linear))
    sides = (pixels.sizes / share * (1 - solution.shares) * zoom) ** (1 / len(grid.shape))
    for label in range(len(solution.barycenters)):
        members = np.flatnonzero((solution.labels == label) & ~solution.rejected)
        weights = members_of(inputs.given, members).measure_weights
        heap = [
            _carried(solution, index, pixels[index], carry[index]) for index in members.tolist()
        ]
        image = _smoothed(Measures(heap, None, weights), grid, _blur(solution, members, grid))
        if are_masks:
            # Shapes of different sizes average to the mean of their lengths.
            volume = np.average(sides[members], weights=weights) ** image.ndim
            image = _densest(image, round(volume * image.sum()))
        images.append(image)
    return images


def _carried(solution: Solution, index: int, pixels: Measure, carrier: Carrier) -> Measure:
    """Map the pixels onto the barycenter. Each keeps the same share as its nearest input point."""
    points, weights = in_solver_frame(solution, index, pixels.points), pixels.weights
    if solution.shares[index]:
        measures = solution.arrangement.measures
        own, lost = measures[index], solution.dropped[slice(*measures.offsets[index : index + 2])]
        weights = kept_part(Measure(points, weights), own, lost).weights
    return Measure(solution.inputs.units.back(carrier(points)), weights)


def _blur(solution: Solution, members: Ints, grid: Grid) -> float:
    """Return the width of the blur, in the inputs' units."""
    inputs, measures = solution.inputs, solution.arrangement.measures
    places = (inputs.units.back(measures[at].points)[:, : len(grid.shape)] for at in members[:20])
    width = BLUR_OVER_PIXELS if inputs.is_reduced else BLUR_OVER_GAPS
    return max(width * float(np.median(list(map(spacing, places)))), BLUR_OVER_GAPS * grid.scale)


def _smoothed(heap: Measures, grid: Grid, blur: float) -> Floats:
    masses = heap.flat_weights * np.repeat(heap.measure_weights, heap.sizes)
    mass = mass_on_grid(Measure(heap.flat_points, masses), grid)
    fill = option("fill")
    if not mass.any():
        raise InputError(
            f"{fill} has nothing to show: the barycenter lies outside the inputs' grid"
        )
    if (outside := 1 - mass.sum()) > MAX_SHARE_OUTSIDE:
        log.warning(f"{fill} leaves out the {100 * outside:.0f} % of the mass that is off the grid")
    return gaussian_filter(mass, blur / grid.steps)


def _densest(density: Floats, count: int) -> Floats:
    levels = np.sort(density[density > 0])
    return (density >= levels[-np.clip(count, 1, len(levels))]).astype(np.float64)
