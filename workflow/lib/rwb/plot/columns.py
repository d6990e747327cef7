"""Each column's distribution in the average, drawn over its distributions in the inputs."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.ndimage import gaussian_filter1d

from rwb.arrays import Floats
from rwb.plot import canvas
from rwb.plot.chart_rows import MOST_COLUMNS
from rwb.plot.clouds import Box, Cloud
from rwb.plot.input_map import COLOURS
from rwb.plot.lettering import letter
from rwb.plot.scene import AverageScene
from rwb.plot.sheet import Coordinates

_PANELS_IN_A_LINE, _MAX_INPUTS, _BINS = 4, 40, 400
_LINE_HEIGHT, _HEADING_HEIGHT = 1.3, 0.45  # inches
# Share of the mass at either end that may lie beyond the axis; it is drawn at the edge.
_TAIL = 0.002
_HINT = (
    "Grey: inputs. Coloured: average. Red: dropped. "
    "Heights are square roots, so that tails show. Far mass is drawn at the edge."
)


def with_columns(figure: Figure, scene: AverageScene, space: Coordinates) -> Figure:
    """Add a panel for each column of a table below the figure. Pictures and shapes get none."""
    if space.is_shape or space.view == "volume":
        return figure
    inputs = scene.inputs
    shares = np.repeat(inputs.measure_weights, inputs.sizes)
    whole = Cloud(inputs.flat_points, shares * inputs.flat_weights)
    dropped = Cloud(inputs.flat_points, shares * scene.dropped)
    averages = [Cloud(each.points, each.weights) for each in scene.averages]
    drawn = np.unique(np.linspace(0, len(inputs) - 1, _MAX_INPUTS).astype(int))
    clouds = [Cloud(inputs[at].points, inputs[at].weights) for at in drawn]
    body = Box.around([_ends(each) for each in averages]).padded(1)
    box = Box.around([_ends(whole).clip(body.low, body.high), *map(_ends, averages)]).padded(0.05)
    columns = sorted(np.argsort(-whole.deviation(), kind="stable")[:MOST_COLUMNS].tolist())
    for axes, column in zip(_add_panels(figure, len(columns)), columns, strict=True):
        edges = np.linspace(box.low[column], box.high[column], _BINS + 1)
        places, width = (edges[:-1] + edges[1:]) / 2, _bandwidth(clouds, column, edges)
        for cloud in clouds:
            heights = _heights(cloud, column, edges, width)
            axes.plot(places, heights, color=canvas.MUTED, lw=0.5, alpha=len(clouds) ** -0.25)
        lost = _heights(dropped, column, edges, width)
        axes.fill_between(places, lost, color=canvas.RED, alpha=0.6, lw=0, zorder=3)
        for cloud, colour in zip(averages, COLOURS, strict=False):
            axes.plot(places, _heights(cloud, column, edges, width), color=colour, lw=1.4, zorder=4)
        axes.set(xlim=(edges[0], edges[-1]), ylim=(0, None), yticks=[])
        axes.locator_params("x", nbins=5, steps=[1, 2, 5, 10])
        axes.ticklabel_format(axis="x", scilimits=(-2, 5))
        letter(axes.xaxis.label, space.names[column], 0.7 * canvas.WIDTH / _PANELS_IN_A_LINE)
    return figure


def _add_panels(figure: Figure, count: int) -> list[Axes]:
    lines = -(-count // _PANELS_IN_A_LINE)
    across = -(-count // lines)
    inch = 1 / canvas.extend_below(figure, _HEADING_HEIGHT + lines * _LINE_HEIGHT)
    panels, width = [], 0.96 / across
    for at in range(count):
        bottom = (lines - 1 - at // across) * _LINE_HEIGHT + 0.36
        place = 0.035 + width * (at % across), bottom * inch, width - 0.03, 0.86 * inch
        panels.append(figure.add_axes(place))
        canvas.style(panels[-1])
    write = partial(
        panels[0].annotate,
        xy=(0.035, 1),
        xycoords=("figure fraction", "axes fraction"),
        textcoords="offset points",
    )
    write("Each column", xytext=(0, 16), size=canvas.TITLE_SIZE, color=canvas.INK, weight="bold")
    write(_HINT, xytext=(0, 5), size=canvas.SMALL_SIZE, color=canvas.MUTED)
    return panels


def _ends(cloud: Cloud) -> Floats:
    return np.array([cloud.quantile(_TAIL), cloud.quantile(1 - _TAIL)])


def _bandwidth(clouds: list[Cloud], column: int, edges: Floats) -> float:
    """Return a kernel's width in bins. It is narrower than Silverman's, to keep peaks apart."""
    own = [cloud.along([column]) for cloud in clouds]
    spread = np.median([each.quantile(0.9) - each.quantile(0.1) for each in own])
    points = np.median([1 / np.square(each.masses).sum() for each in own])
    return float(np.clip(0.4 * spread * points ** (-1 / 3) / (edges[1] - edges[0]), 1, _BINS / 10))


def _heights(cloud: Cloud, column: int, edges: Floats, width: float) -> Floats:
    values = cloud.points[:, column].clip(edges[0], edges[-1])
    masses = np.bincount(edges[1:-1].searchsorted(values), cloud.masses, _BINS)
    return np.sqrt(gaussian_filter1d(masses, width))
