"""The look that all figures of curves share: their error bars, axes, scales and legend."""

import re
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator
from numpy.typing import ArrayLike

from rwb.measures import Floats
from rwb.plot import canvas
from rwb.plot.lettering import letter
from rwb.plot.numbers import short

BARS = "A bar is ± one standard deviation, but ends at the lowest trial."
LINE: dict[str, Any] = {"markersize": 3, "linewidth": 1, "markeredgewidth": 0.7}
MIN_RANGE_OF_LOG_AXIS = 20  # use a log axis if the largest mean is this many times the smallest
_UNNAMED = re.compile(r"_child\d+|_nolegend_")  # Matplotlib's labels of lines without one


def error_bars(means: ArrayLike, deviations: ArrayLike = 0, least: ArrayLike = -np.inf) -> Floats:
    """Return three rows: the means, and the lower and the upper ends of their bars.

    A deviation can exceed its mean. Ending at the `least` value keeps the bar on a log axis.
    """
    means = np.asarray(means, float)
    low = np.minimum(np.maximum(means - deviations, least), means)
    return np.array([means, low, means + deviations])


def draw_curve(axes: Axes, x: ArrayLike, bars: Floats, label: str, colour: str, form: str) -> None:
    """Draw means with their `error_bars`. `form` is a marker and a line style, such as "o-"."""
    means, low, high = bars
    if (low < high).any():
        thin: dict[str, Any] = {"elinewidth": 0.5, "capsize": 1.2, "capthick": 0.5}
        axes.errorbar(x, means, [means - low, high - means], fmt="none", color=colour, **thin)
    axes.plot(x, means, form, color=colour, label=label, **LINE)


def finish_panel(axes: Axes, quantity: str, bars: Floats, always_log: bool = False) -> None:
    """Choose a vertical scale that holds these `error_bars`, name it, and style the axes."""
    _set_scale(axes, bars[:, np.isfinite(bars[0])], always_log)
    is_linear = axes.get_yscale() == "linear"
    title = quantity if is_linear else f"{quantity}, {axes.get_yscale()}"
    axes.set_title(title, size=canvas.TEXT_SIZE, color=canvas.INK, pad=4)
    canvas.style(axes)
    axes.spines[:].set_color(canvas.MUTED)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", color=canvas.FAINT, linewidth=0.4)


def add_legend(figure: Figure, columns: int = 4) -> None:
    """Put one legend for the curves of all panels below them."""
    lines = (line for axes in figure.axes for line in axes.get_lines())
    curves = {name: line for line in lines if not _UNNAMED.fullmatch(name := str(line.get_label()))}
    # The names are set afterwards: Matplotlib would hide one that begins with an underscore.
    below: dict[str, Any] = {"loc": "outside lower center", "ncols": columns, "frameon": False}
    names = ["name"] * len(curves)
    legend = figure.legend(curves.values(), names, fontsize=canvas.TEXT_SIZE, **below)
    for text, name in zip(legend.get_texts(), curves, strict=True):
        letter(text, name, 0.7 * figure.get_figwidth() / min(columns, len(curves)))


def _set_scale(axes: Axes, bars: Floats, always_log: bool) -> None:
    """Choose a logarithmic scale where a linear one would flatten the better method."""
    means, lows, highs = bars
    positive = means[means > 0]
    is_wide = len(positive) and positive.max() >= MIN_RANGE_OF_LOG_AXIS * positive.min()
    if not len(positive) or not (is_wide or always_log):
        axes.locator_params(axis="y", nbins=5, steps=[1, 2, 5, 10])
        axes.ticklabel_format(axis="y", useOffset=False)
        return
    top = 1.5 * highs.max()
    if lows.min() > 0:
        axes.set(yscale="log", ylim=(lows.min() / 1.5, top))
        subs = (1, 3) if top < 200 * lows.min() else (1,)
        axes.yaxis.set_major_locator(LogLocator(subs=subs, numticks=8))
    else:  # an excess can be zero or negative, so the axis is linear around zero
        linear = 10 ** np.floor(np.log10(max(positive.min(), top / 1000)))
        axes.set_yscale("symlog", linthresh=linear, linscale=0.7)
        axes.set_ylim(min(-linear / 2, 1.5 * lows.min()), top)
    axes.yaxis.set_major_formatter(lambda value, _: short(value))
    axes.yaxis.set_minor_locator(NullLocator())
