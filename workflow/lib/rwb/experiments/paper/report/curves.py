"""The look that all figures of curves share: their axes, their scales and their legend."""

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

_UNNAMED = re.compile(r"_child\d+|_nolegend_")  # Matplotlib's labels of lines without one


def draw_curve(
    axes: Axes, x: ArrayLike, y: ArrayLike, spread: ArrayLike, label: str, colour: str, form: str
) -> None:
    """Draw means with error bars. `form` is a marker and a line style, such as "o-"."""
    axes.errorbar(x, y, spread, fmt="none", color=colour, elinewidth=0.8, capsize=2)
    axes.plot(x, y, form, color=colour, label=label, markersize=4.5, linewidth=1.4)


def finish_panel(
    axes: Axes, quantity: str, means: Floats, spreads: Floats, always_log: bool = False
) -> None:
    """Choose a vertical scale for these values, name it above the panel, and style the axes."""
    _set_scale(axes, means, spreads, always_log)
    scale = axes.get_yscale()
    axes.set_title(quantity + f", {scale} scale" * (scale != "linear"), size=11, color=canvas.INK)
    canvas.style(axes)
    axes.spines[:].set_color(canvas.MUTED)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", color=canvas.FAINT, linewidth=0.6)


def add_legend(figure: Figure, columns: int = 4) -> None:
    """Put one legend for the curves of all panels below them."""
    lines = (line for axes in figure.axes for line in axes.get_lines())
    curves = {name: line for line in lines if not _UNNAMED.fullmatch(name := str(line.get_label()))}
    # The names are set afterwards: Matplotlib would hide one that begins with an underscore.
    below: dict[str, Any] = {"loc": "outside lower center", "ncols": columns, "frameon": False}
    legend = figure.legend(curves.values(), ["name"] * len(curves), **below)
    for text, name in zip(legend.get_texts(), curves, strict=True):
        letter(text, name, 0.75 * figure.get_figwidth() / columns)


def _set_scale(axes: Axes, means: Floats, spreads: Floats, always_log: bool) -> None:
    """Go logarithmic where a linear axis would flatten the better method."""
    positive = means[means > 0]
    if not len(positive) or (positive.max() < 20 * positive.min() and not always_log):
        axes.locator_params(axis="y", nbins=5, steps=[1, 2, 5, 10])
        axes.ticklabel_format(axis="y", useOffset=False)
        return
    high = 1.5 * (means + spreads).max()
    if len(positive) == len(means):
        axes.set(yscale="log", ylim=(positive.min() / 2.5, high))
        subs = (1, 3) if high < 200 * positive.min() else (1,)
        axes.yaxis.set_major_locator(LogLocator(subs=subs, numticks=8))
    else:  # an excess can be zero or negative, so the axis is linear around zero
        linear = 10 ** np.floor(np.log10(max(positive.min(), high / 1000)))
        axes.set_yscale("symlog", linthresh=linear, linscale=0.7)
        axes.set_ylim(min(-linear / 2, 2 * means.min()), high)
    axes.yaxis.set_major_formatter(lambda value, _: short(value))
    axes.yaxis.set_minor_locator(NullLocator())
