"""A small map of an average's inputs, in their first two modes."""

import numpy as np
from matplotlib.figure import Figure

from rwb.plot import canvas
from rwb.plot.lettering import letter
from rwb.plot.numbers import percent
from rwb.plot.scene import AverageScene

COLOURS = 2 * (canvas.BLUE, canvas.ORANGE, canvas.GREEN, canvas.PURPLE, canvas.SKY, canvas.INK)
MARKERS = "o^sDvPsDvPo^"  # so that groups differ without colour too; no more groups are drawn
_HEIGHT = 2.1  # inches
_MAX_NAMED = 6  # the most suspects that are labelled by name


def with_map(figure: Figure, scene: AverageScene) -> Figure:
    """Add the map below the figure's panels, unless the inputs do not vary."""
    if (shown := scene.variation) is None or not len(shown.shares):
        return figure
    inch = 1 / canvas.extend_below(figure, _HEIGHT)
    axes = figure.add_axes((0.3, 0.4 * inch, 0.4, (_HEIGHT - 0.72) * inch))
    canvas.style(axes)
    axes.set_title("Map of the inputs", size=canvas.TITLE_SIZE, weight="bold", color=canvas.INK)
    modes = [f"mode {at + 1} ({percent(share)})" for at, share in enumerate(shown.shares)]
    axes.set(xlabel=modes[0], ylabel="".join(modes[1:]), aspect=1, adjustable="datalim")
    x, y = np.pad(shown.scores.T, [(0, 2 - len(modes)), (0, 0)])
    dots = {"s": np.clip(700 / len(x), 0.7, 10), "linewidth": 0, "rasterized": len(x) > 500}
    names = [] if shown.number else list(shown.group_names[: len(COLOURS)])
    is_plain = np.isnan(shown.groups) if shown.number else ~(shown.groups < len(names))
    axes.scatter(x[is_plain], y[is_plain], color=canvas.MUTED, alpha=0.6, **dots)
    for at in range(len(names)):
        own = shown.groups == at
        axes.scatter(x[own], y[own], color=COLOURS[at], marker=MARKERS[at], label="group", **dots)
    if names:
        legend = axes.legend(
            loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, fontsize=canvas.SMALL_SIZE
        )
        for text, name in zip(legend.get_texts(), names, strict=True):
            letter(text, name, 1.4)
    if shown.number:
        shaded = axes.scatter(x, y, c=shown.groups, cmap="viridis", **dots)
        bar = figure.colorbar(shaded, axes.inset_axes((1.03, 0, 0.03, 1)))
        canvas.style(bar.ax)
        letter(bar.ax.yaxis.label, shown.number, 1.3)
    suspects = np.flatnonzero(scene.suspect & (scene.shares < 1))
    if len(suspects):
        axes.scatter(x[suspects], y[suspects], s=32, lw=0.6, facecolor="none", edgecolor=canvas.RED)
    for rank, at in enumerate(suspects[np.argsort(-scene.distances[suspects])][:_MAX_NAMED]):
        shift = 5, (2, -7, 11)[rank % 3]  # suspects often lie close together
        text = axes.annotate(
            "",
            (x[at], y[at]),
            shift,
            textcoords="offset points",
            color=canvas.RED,
            size=canvas.SMALL_SIZE,
        )
        letter(text, scene.inputs.names[at], 1.2)
    return figure
