"""Mass on a plane: as dots, or as an image if it lies on pixels or the dots are too many."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb

from rwb.measures import Floats
from rwb.plot import canvas
from rwb.plot.clouds import Box, Cloud
from rwb.plot.panels import Panel
from rwb.plot.solid import blur

_MOST_DOTS = 6000
_MOST_DOTS_ON_A_GRID = 300
_MOST_BINS = 260


def draw_plane(axes: Axes, panel: Panel, box: Box, ink: float, on_grid: bool = False) -> None:
    """Draw what lies in `box`. A mass of 1 covers the share `ink` of the panel.

    `on_grid` says that the coordinates come from pixels or voxels.
    """
    axes.set(xlim=(box.low[0], box.high[0]), ylim=(box.low[1], box.high[1]))
    kept, dropped = panel.kept.inside(box), panel.dropped.inside(box)
    count = len(kept) + len(dropped)
    if on_grid and _are_pixels(panel.whole):
        edges = _pixel_edges(box)
        stays, goes = (_binned(cloud, edges) for cloud in (kept, dropped))
        _draw_image(axes, stays, goes, panel.colour, edges, gamma=1)
    elif count > (_MOST_DOTS_ON_A_GRID if on_grid else _MOST_DOTS):
        edges = list(np.linspace(box.low, box.high, _MOST_BINS + 1).T)
        stays, goes = (_binned(cloud, edges) for cloud in (kept, dropped))
        # Pixels that a solver has moved must close up again; a table's tails must stay visible.
        width, gamma = (_spacing(stays + goes), 1.0) if on_grid else (1, 0.45)
        _draw_image(axes, blur(stays, width), blur(goes, width), panel.colour, edges, gamma)
    else:
        area = ink * (72 * canvas.width_of(axes)) ** 2
        _draw_dots(axes, kept.merged(box.sides / 150), panel.colour, area)
        _draw_rings(axes, dropped.merged(box.sides / 150), area)


def _draw_dots(axes: Axes, cloud: Cloud, colour: str, area: float) -> None:
    if not len(cloud):
        return
    (x, y), many = cloud.points.T, len(cloud) > 500
    areas = (area * cloud.masses).clip(0.2 if many else 0.7)
    # A big solid disc would pass for a shape, so a heavy point is a dot with a halo.
    if (heavy := areas > 150).any():
        axes.scatter(x[heavy], y[heavy], areas[heavy], color=colour, alpha=0.2, linewidth=0)
        areas[heavy] = 5
    axes.scatter(x, y, areas, color=colour, linewidth=0, rasterized=many)


def _draw_rings(axes: Axes, cloud: Cloud, area: float) -> None:
    """Draw dropped mass as red rings, which differ from the kept dots even without colour."""
    if not len(cloud):
        return
    areas = (area * cloud.masses).clip(0.5)
    width = float(np.clip(np.sqrt(np.median(areas)) / 3, 0.4, 0.75))
    x, y = cloud.points.T
    rings = axes.scatter(x, y, areas, facecolor="none", edgecolor=canvas.RED)
    rings.set(linewidth=width, rasterized=len(cloud) > 500)


def _are_pixels(cloud: Cloud) -> bool:
    return bool((cloud.points == np.round(cloud.points)).all())


def _pixel_edges(box: Box) -> list[Floats]:
    """Return bin edges that cover whole pixels, since any others would show stripes."""
    step = np.ceil(box.sides.max() / _MOST_BINS)
    return [
        np.arange(np.floor(low) - 0.5, high + step, step)
        for low, high in zip(box.low, box.high, strict=True)
    ]


def _spacing(binned: Floats) -> float:
    """Return the narrowest blur, in bins, that merges the typical point with its neighbours."""
    hit, width = binned > 0, 0.7
    while width < 8 and np.median(blur(hit, width)[hit]) * 2 * np.pi * width**2 < 3:
        width *= 1.3
    return width


def _draw_image(
    axes: Axes, stays: Floats, goes: Floats, colour: str, edges: list[Floats], gamma: float
) -> None:
    total = stays + goes
    if not total.any():
        return
    # One heavy bin must not fade all the others, nor may thin noise fade from sight.
    strength = (total / np.quantile(total[total > 0], 0.98)).clip(0, 1) ** gamma
    lost = goes / np.where(total, total, 1)
    strength = np.maximum(strength, 0.7 * lost * (goes / (goes.max() or 1)) ** 0.3)[..., None]
    hue = np.multiply.outer(1 - lost, to_rgb(colour)) + np.multiply.outer(lost, to_rgb(canvas.RED))
    extent = edges[0][0], edges[0][-1], edges[1][0], edges[1][-1]
    pixels = (1 - strength * (1 - hue)).clip(0, 1)
    axes.imshow(pixels, extent=extent, origin="lower", aspect="auto", interpolation="nearest")


def _binned(cloud: Cloud, edges: list[Floats]) -> Floats:
    return np.histogramdd(cloud.points, edges, weights=cloud.masses)[0].T
