"""The picture of a comparison: in which direction the groups' averages differ, and by how much."""

from itertools import combinations
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rwb.arrays import Floats
from rwb.plot import canvas
from rwb.plot.input_map import COLOURS, MARKERS, with_map
from rwb.plot.lettering import letter
from rwb.plot.scene import AverageScene, VariationScene
from rwb.plot.summary_picture import coordinates

_MAX_PAIRS, _MAX_ARROWS = 3, 300
_TAIL = 2  # per cent of the mass left out at either end, whose atoms would otherwise set the scale
_MIN_ARROW = 0.1  # arrows are magnified until the longest nears this share of the average's extent
_TO_SCALE: dict[str, Any] = {"angles": "xy", "scale_units": "xy", "scale": 1, "units": "inches"}


def draw_comparison(scene: AverageScene, view: str) -> Figure:
    """Draw the groups' averages over each other, and the map of the inputs."""
    shown, space = scene.variation, coordinates(scene, view)
    assert shown is not None
    summary = f"{shown.summary[:1].upper()}{shown.summary[1:]}."
    if space.dim == 1:
        hint = "The band is a 95 % band for all quantiles together."
        figure = canvas.new_figure(2.7, "How the inputs differ", f"{summary} {hint}")
        panels = figure.subplots(1, 2, squeeze=False)[0]
        _draw_quantiles(panels[0], panels[1], shown)
    else:
        pairs, (tails, steps) = _pairs(shown, space.places), _arrows(shown)
        factor = _magnification(shown, steps)
        start = shown.group_names[0] if len(steps) == 1 else "the average of all"
        hint = f"Arrows start from {start}, at the atoms that differ"
        hint += "." if factor == 1 else f", and are {factor:g} times as long as the difference."
        subtitle = f"{summary} {hint}" if shown.differs.any() else summary
        figure = canvas.new_figure(
            4.2 if len(pairs) == 1 else 2.7, "How the inputs differ", subtitle
        )
        panels = figure.subplots(1, len(pairs), squeeze=False)[0]
        for axes, pair in zip(panels, pairs, strict=True):
            columns = list(pair[::-1] if space.view == "image" else pair)
            _draw_atoms(axes, shown, columns, tails, factor * steps)
            for axis, column in zip((axes.xaxis, axes.yaxis), columns, strict=True):
                letter(axis.label, space.names[column], 0.8 * canvas.width_of(axes))
            axes.set_aspect(1 if max(pair) < space.places else "auto", "datalim")
            axes.yaxis.set_inverted(space.view == "image")
    for axes in panels:
        canvas.style(axes)
    legend = panels[0].legend(fontsize=canvas.SMALL_SIZE, framealpha=0.7, edgecolor="none")
    for text, name in zip(legend.get_texts(), shown.group_names, strict=False):
        letter(text, name, 1.2)
    return with_map(figure, scene)


def _draw_quantiles(left: Axes, right: Axes, shown: VariationScene) -> None:
    """Draw each group's quantiles, and their differences from the first group's with a band."""
    order = [at for at in shown.points[0, :, 0].argsort() if shown.weights[at] > 0]
    levels = 100 * np.append(0, shown.weights[order].cumsum())
    start, end = levels.searchsorted(_TAIL, "right") - 1, levels.searchsorted(100 - _TAIL)
    order, levels = order[start:end], levels[start : end + 1]
    quantiles, first = shown.quantiles[:, :, order], shown.quantiles[0, 0, order]
    for at, ((values, low, high), colour) in enumerate(zip(quantiles, COLOURS, strict=False)):
        left.stairs(values, levels, baseline=None, color=colour, lw=1.2, label="group")
        if at:
            band = right.stairs(high - first, levels, baseline=low - first, fill=True, color=colour)
            band.set(alpha=0.25, lw=0)
            band.sticky_edges.y.clear()
            right.stairs(values - first, levels, baseline=None, color=colour, lw=1.2)
    right.axhline(0, color=canvas.INK, lw=0.6)
    later = shown.group_names[1] if len(quantiles) == 2 else "each"
    letter(left.yaxis.label, shown.quantity, 2)
    letter(right.yaxis.label, f"{shown.quantity}: {later} − {shown.group_names[0]}", 2.2)
    for axes in left, right:
        axes.set(xlabel="quantile (%)", xlim=(0, 100))


def _draw_atoms(
    axes: Axes, shown: VariationScene, columns: list[int], tails: Floats, steps: Floats
) -> None:
    areas = (500 * shown.weights).clip(0, 40)
    for points, colour, marker in zip(shown.group_points, COLOURS, MARKERS, strict=False):
        x, y = points[:, columns].T
        dots = axes.scatter(x, y, areas, color=colour, marker=marker, lw=0, alpha=0.8)
        dots.set(label="group", rasterized=len(areas) > 500)
    differing = np.flatnonzero(shown.differs)
    differing = differing[:: 1 + len(differing) // _MAX_ARROWS]
    colours = [canvas.INK] if len(steps) == 1 else COLOURS
    if len(differing):
        for step, colour in zip(steps, colours, strict=False):
            starts, lengths = tails[differing][:, columns], step[differing][:, columns]
            axes.quiver(*starts.T, *lengths.T, color=colour, width=0.008, headwidth=4, **_TO_SCALE)
            axes.update_datalim(starts + lengths)


def _arrows(shown: VariationScene) -> tuple[Floats, Floats]:
    """Return where the arrows start, and their steps: to the second of two groups, or to each."""
    if len(groups := shown.group_points) == 2:
        return groups[0], groups[1:] - groups[0]
    return shown.points[0], groups - shown.points[0]


def _magnification(shown: VariationScene, steps: Floats) -> float:
    """Return the largest of 1, 2, 5, 10, … that keeps the arrows within `_MIN_ARROW`."""
    extents = np.ptp(shown.points[0], axis=0)
    longest = np.abs(steps[:, shown.differs] / np.where(extents, extents, np.inf)).max(initial=0)
    factors = [digit * 10**power for power in range(4) for digit in (1, 2, 5)]
    return max((each for each in factors if each * longest <= _MIN_ARROW), default=1)


def _pairs(shown: VariationScene, places: int) -> list[tuple[int, ...]]:
    """Choose the pairs of columns to draw: all directions in space, or those that differ most."""
    if places > 1:
        return list(combinations(range(places), 2))
    spread = shown.points[0].std(axis=0)
    differences = shown.weights @ np.ptp(shown.group_points, axis=0) / np.where(spread, spread, 1)
    columns = np.argsort(-differences, kind="stable")[: 2 * _MAX_PAIRS].tolist()
    starts = [min(at, len(columns) - 2) for at in range(0, len(columns), 2)]
    return [(columns[at], columns[at + 1]) for at in starts]
