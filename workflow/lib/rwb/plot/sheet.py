"""Choosing the rows that suit the data, and laying the panels out."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rwb.plot import canvas
from rwb.plot.chart_rows import chart_rows
from rwb.plot.lettering import letter
from rwb.plot.panels import Panel, Row
from rwb.plot.shape_rows import shape_rows
from rwb.space import Space, are_places

_LETTERS_PER_INCH = 19  # used to wrap the remarks below a panel
_GAP = 0.07  # inches between panels
_STRIP = 0.25  # a panel whose height over width is below this takes the figure's whole width


@dataclass(frozen=True)
class Coordinates:
    """What the coordinates are. `view` is a `DatasetInfo`'s, and `axes` are a table's own names."""

    dim: int
    view: str
    axes: Sequence[str] = ()

    @property
    def is_shape(self) -> bool:
        """Whether the measures are drawn as images or 3-D shapes, and not as charts with axes."""
        picture = self.dim == 2 and self.view == "image"
        return picture or (self.dim == 3 and not self.axes and self.view != "volume")

    @property
    def names(self) -> Sequence[str]:
        """The name of each coordinate."""
        if self.view == "volume":
            return ["voxel i", "voxel j", "voxel k", "intensity"][: self.dim]
        if self.view == "image" and self.dim == 2:
            return ["row", "column"]
        return self.axes or Space().names(self.dim)

    @property
    def places(self) -> int:
        """The number of leading coordinates that are directions in space, and so share a unit."""
        if self.view == "volume":
            return min(self.dim, 3)
        return self.dim if self.is_shape or are_places(self.names) else 0

    def rows(self, panels: list[Panel], one_row: bool = False) -> tuple[list[Row], str]:
        """Return the rows that suit these panels, and a sentence on how to read them."""
        if self.is_shape:
            rows, hint = shape_rows(panels, self.view)
            return rows[-1:] if one_row else rows, hint
        is_volume = self.view == "volume"
        rows, hint = chart_rows(panels, self.names, self.places, is_volume, one_row)
        if self.places == 3 and not (is_volume or one_row):
            rows.append(shape_rows(panels, self.view)[0][-1])
        return rows, hint


def draw_sheet(
    lines: list[list[Panel]], space: Coordinates, title: str, subtitle: str = ""
) -> Figure:
    """Draw lines of panels. A single line gets all suitable rows; several get one each."""
    panels = [panel for line in lines for panel in line]
    rows, hint = space.rows(panels, one_row=len(lines) > 1)
    columns = max(3, *map(len, lines))
    if rows[0].shape < _STRIP:
        shown = panels if len(lines) == 1 else [p for p in panels if not p.is_input or p.is_suspect]
        lines, columns = [[panel] for panel in shown], 1
    laid = [(row, line) for line in lines for row in rows]
    if space.is_shape and len(lines) > 1:  # each fills a frame of its own
        laid = [(space.rows(line, one_row=True)[0][0], line) for line in lines]
    side, shapes = (canvas.WIDTH - 0.6) / columns - _GAP, [row.shape for row, _ in laid]
    height = 0.42 * len(lines) + sum(side * row.shape + row.below for row, _ in laid)
    figure = canvas.new_figure(height, title, f"{subtitle} {hint}".strip())
    grid = figure.subplots(len(laid), columns, sharey="row", squeeze=False, height_ratios=shapes)
    for (row, line), places in zip(laid, grid, strict=True):
        for spare in places[len(line) :]:
            spare.set_axis_off()
        for axes, panel in zip(places, line, strict=False):
            if remarks := draw_panel(axes, row, panel):
                below = {"xycoords": axes.xaxis.label, "ha": "center", "va": "top"}
                letters = int(_LETTERS_PER_INCH * (side + _GAP))
                text = "\n".join(textwrap.fill(remark, letters) for remark in remarks)
                axes.annotate(text, (0.5, -0.2), size=canvas.SMALL_SIZE, color=canvas.INK, **below)
            axes.yaxis.label.set_visible(axes is places[0])
            if len(lines) > 1 or row is rows[0]:
                _name(axes, panel)
    return figure


def draw_panel(axes: Axes, row: Row, panel: Panel) -> list[str]:
    """Style the axes, draw the panel, and return the lines of text that belong below it."""
    canvas.style(axes)
    axes.set_box_aspect(row.shape)
    return row.draw(axes, panel)


def _name(axes: Axes, panel: Panel) -> None:
    colour = canvas.RED if panel.is_suspect else canvas.MUTED
    title = axes.set_title("", y=1, pad=19, size=canvas.TITLE_SIZE, weight="bold", color=canvas.INK)
    remark = axes.annotate("", (0.5, 1), (0, 9), axes.transAxes, "offset points", ha="center")
    remark.set(color=colour, size=canvas.SMALL_SIZE)
    # These two may reach into the gaps between the panels.
    letter(title, panel.title, 1.05 * canvas.width_of(axes))
    letter(remark, panel.remark, 1.05 * canvas.width_of(axes))
