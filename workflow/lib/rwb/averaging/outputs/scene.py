"""Collect the data for an average's picture, in transformed but not standardized units."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from rwb.arrays import Floats
from rwb.averaging.answer import CheckedSolution
from rwb.averaging.solve import Solution
from rwb.averaging.variation.contrast import Contrast
from rwb.averaging.variation.permutation import LEVEL
from rwb.averaging.variation.tangent import Tangent
from rwb.measures import Measure, described, space_of, with_points
from rwb.plot.scene import AverageScene, VariationScene


def scene_of(
    result: CheckedSolution, tangent: Tangent | None = None, contrast: Contrast | None = None
) -> AverageScene:
    solution, _, images = result
    given, transform = solution.inputs.given, solution.inputs.units.transform
    averages = [_pixels(solution, image) for image in images] or as_drawn(
        solution, solution.barycenters
    )
    inputs = with_points(given, _points(solution, solution.arrangement.measures.flat_points))
    space, checks = space_of(given), solution.resemblances
    space = replace(space, axes=space.axes or space.titles[: inputs.dim])
    if transform:
        over = "" if transform.name == "log" else f" / {transform.cofactor:g}"
        axes = tuple(f"{transform.name}({axis}{over})" for axis in solution.inputs.titles)
        space = replace(space, axes=axes[: inputs.dim], grid=None, reader=None)
    return AverageScene(
        described(inputs, given.names or [f"Q[{at}]" for at in range(len(given))], space),
        averages,
        solution.labels,
        solution.shares,
        solution.distances,
        solution.dropped,
        solution.suspect,
        is_aligned=bool(solution.options.align),
        is_filled=bool(images),
        variation=_variation(tangent, contrast) if tangent else None,
        spread_kept=np.array([each.spread for each in checks]),
        invented_shares=np.array([each.invented_share for each in checks]),
        invented=np.concatenate([np.empty(0), *(each.invented for each in checks)]),
    )


def as_drawn(solution: Solution, barycenters: Iterable[Measure]) -> list[Measure]:
    return [Measure(_points(solution, each.points), each.weights) for each in barycenters]


def _variation(tangent: Tangent, contrast: Contrast | None) -> VariationScene:
    solution, (scores, shares, mean, deviations) = tangent.solution, tangent.modes
    shown = [mean, *(mean + times * each for each in deviations for times in (-2, 2))]
    points = np.array([_points(solution, tangent.points_at(each)) for each in shown])
    clusters = [f"cluster {at}" for at in range(solution.options.clusters or 0)]
    groups = solution.labels if clusters else np.full(len(scores), np.nan)
    first = slice(len(deviations))
    scene = VariationScene(
        scores[:, first], shares[first], tangent.centre.weights, points, groups, clusters
    )
    if contrast is None:
        return scene
    title, are_numbers = contrast.labels.title, contrast.labels.are_numbers
    if tangent.centre.dim == 1:
        scene = scene._replace(quantiles=_quantiles(contrast), quantity=solution.inputs.titles[0])
    return scene._replace(
        groups=contrast.values,
        group_names=[f"At {key:g}" if are_numbers else str(key) for key in contrast.averages],
        group_points=np.array([_points(solution, each) for each in contrast.averages.values()]),
        differs=contrast.verdict.p_adjusted <= LEVEL,
        number=title if are_numbers else "",
        summary=contrast.summary(),
    )


def _quantiles(contrast: Contrast) -> Floats:
    """Return each group's 1-D atoms and their confidence band, in the user's units."""
    atoms = np.array(list(contrast.averages.values()))[:, None, :, 0]
    margins = np.zeros_like(atoms)
    margins[1:, 0] = contrast.margins
    prepared = atoms + margins * np.array([0, -1, 1])[:, None]
    with np.errstate(over="ignore"):  # with too few inputs, the band is infinite
        return contrast.tangent.solution.inputs.units.back(prepared[..., None])[..., 0]


def _points(solution: Solution, prepared: Floats) -> Floats:
    """Convert points for drawing. Masks and filled shapes are drawn without an intensity."""
    points = solution.inputs.units._replace(transform=None).back(prepared)
    if grid := solution.inputs.grid:
        intensity = solution.inputs.given.flat_points[:, len(grid.shape) :]
        # In a mask, the intensities after k-means differ only by rounding.
        if solution.options.fill or np.allclose(intensity, intensity[:1], 1e-9, 0):
            return points[:, : len(grid.shape)]
    return points


def _pixels(solution: Solution, image: Floats) -> Measure:
    assert solution.inputs.grid is not None
    return Measure(np.argwhere(image) * solution.inputs.grid.steps, image[image > 0])
