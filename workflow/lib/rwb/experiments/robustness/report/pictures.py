"""Draw, for each contamination, one contaminated input and each method's average."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.spatial import KDTree

from rwb.experiments.isolated.outcomes import Outcome
from rwb.experiments.robustness.report.results import Results, in_percent
from rwb.measures import Measure
from rwb.plot import canvas
from rwb.plot.lettering import letter
from rwb.plot.numbers import short
from rwb.plot.panels import Panel, Row, average_panel, input_panel
from rwb.plot.sheet import Coordinates
from rwb.report.dataset_info import DatasetInfo

FRAME_IN_REFERENCE_WIDTHS = 1.2
MIN_COLUMNS = 6  # so that a sheet of few methods does not grow tall
MAX_METHODS_IN_A_LINE = 9
_INCHES_OF_LABEL = 0.14
_LEFT_MARGIN = 0.13  # share of the figure's width for the names of the contaminations
MAX_INCHES_TALL = 8.3


def write_pictures(
    results: Results,
    clean: Outcome,
    reference: Outcome,
    outcomes: Iterable[Outcome],
    info: DatasetInfo,
    stem: Path,
) -> None:
    """Write the sheet as `stem`.png and .pdf, from the contaminations' and methods' `outcomes`."""
    levels = {
        variant["label"]: entry["middle_level"]
        for entry in results.entries["contaminations"]
        for variant in entry["variants"]
    }
    shown = {
        (record["contamination"], record.get("method")): outcome
        for outcome in outcomes
        if (record := outcome.record)["trial"] == 0
        and record["level"] == levels[record["contamination"]]
    }
    losses = results.all_rows.set_index(["contamination", "level", "method", "trial"])["loss"]
    space = Coordinates(clean.points[0].shape[1], info.view, info.axes)
    truth = average_panel("", "", canvas.GREEN, Measure(*reference.measure))
    averages = {
        key: average_panel("", "", canvas.BLUE, Measure(*result.measure), trusted=False)
        for key, result in shown.items()
        if key[1] is not None and result.points
    }
    # A shape's frame grows a little to hold the averages. A chart's would triple, so it stays.
    frame = _views_of([truth, *averages.values()] if space.is_shape else [truth], space)[-1]

    methods = results.main_methods
    parts = np.array_split(methods, math.ceil(len(methods) / MAX_METHODS_IN_A_LINE))
    lines = [(name, part.tolist()) for name in levels for part in parts]
    title = f"{info.label}: a contaminated input and each method's average"
    figure, grid = _sheet(
        title, _legend(frame), [2 + len(part) for _, part in lines], len(parts) == 1
    )
    for (name, part), (first, second, *places) in zip(lines, grid, strict=True):
        has_titles = len(parts) > 1 or first is grid[0][0]
        spoilt = shown[name, None]
        if spoilt.points:
            panel = _spoilt_panel(clean, spoilt)
            # A chart would leave out far strays, unless they count as the input's own mass.
            extent = panel if space.is_shape else replace(panel, kept=panel.whole)
            _views_of([truth, extent], space)[0].draw(first, panel)
        _label(first, "one input" if has_titles else "", f"level {short(levels[name])}", spoilt)
        beside = first.set_ylabel("", weight="bold", rotation=0, ha="right", va="center")
        letter(beside, name, 0.93 * _LEFT_MARGIN * canvas.WIDTH)
        frame.draw(second, truth)
        _label(second, "clean" if has_titles else "", "", reference)
        for axes, method in zip(places, part, strict=True):
            result, caption = shown[name, method], ""
            if result.points:
                _note_mass_outside(axes, frame.draw(axes, averages[name, method]))
                caption = f"{in_percent(losses[name, levels[name], method, 0])} %"
            _label(axes, method if has_titles else "", caption, result)
    canvas.save_png_and_pdf(figure, stem)


def _sheet(
    title: str, subtitle: str, lengths: list[int], shares_titles: bool
) -> tuple[Figure, list[list[Axes]]]:
    """Create a figure with `lengths[i]` square panels in line i.

    The layout is manual, since Matplotlib's is slow for a hundred panels. With `shares_titles`,
    only the first line has titles, and the sheet is shrunk to fit a page.
    """
    columns = max(*lengths, MIN_COLUMNS)
    gap = _INCHES_OF_LABEL if shares_titles else 2.2 * _INCHES_OF_LABEL
    side = (0.99 - _LEFT_MARGIN) * canvas.WIDTH / columns / 1.07
    if shares_titles:
        side = max(min(side, MAX_INCHES_TALL / len(lengths) - gap), 0.7 * side)
    height = len(lengths) * (side + gap) - gap + 2.5 * _INCHES_OF_LABEL
    figure = canvas.new_figure(height, title, subtitle)
    figure.set_layout_engine(None)
    label = 1.25 * _INCHES_OF_LABEL / figure.get_figheight()
    top = height / figure.get_figheight() - label
    margins = {"left": _LEFT_MARGIN, "right": 0.99, "top": top, "bottom": label}
    grid = figure.add_gridspec(len(lengths), columns, **margins, wspace=0.08, hspace=gap / side)
    lines = [[figure.add_subplot(grid[at, i]) for i in range(n)] for at, n in enumerate(lengths)]
    return figure, lines


def _views_of(panels: list[Panel], space: Coordinates) -> list[Row]:
    """Return the views from the widest to the closest, with a margin around the first panel."""
    centre = panels[0].kept.mean()
    margin = panels[0].moved(lambda points: centre + FRAME_IN_REFERENCE_WIDTHS * (points - centre))
    return space.rows([*panels, margin], one_row=not space.is_shape)[0]


def _spoilt_panel(clean: Outcome, spoilt: Outcome) -> Panel:
    """Return a panel of the first changed input, marking the points far from the clean input.

    Distance is used because points have no identity after k-means. An input that was moved as a
    whole gets no marks.
    """
    pairs = list(zip(clean.points, spoilt.points, strict=False))
    index = next((at for at, pair in enumerate(pairs) if not np.array_equal(*pair)), 0)
    before, measure = (
        KDTree(clean.points[index]),
        Measure(spoilt.points[index], spoilt.weights[index]),
    )
    spacing = np.median(before.query(before.data, [2])[0])
    is_new = before.query(measure.points)[0] > spacing
    was_moved = len(measure) == before.n and np.array_equal(
        spoilt.weights[index], clean.weights[index]
    )
    is_mostly_new = measure.weights @ is_new > 0.5
    return input_panel("", measure, measure.weights * (is_new & ~(was_moved | is_mostly_new)))


def _note_mass_outside(axes: Axes, remarks: list[str]) -> None:
    """Print the share of mass outside the frame, taken from a remark too long for the panel."""
    if share := re.match(r"(over )?\d+ %", "".join(remarks)):
        backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.3}
        style: dict[str, Any] = {"size": canvas.SMALL_SIZE, "color": canvas.RED, "bbox": backing}
        text = share[0].replace("over ", ">")
        axes.text(0.5, 0.06, text, transform=axes.transAxes, ha="center", **style)


def _label(axes: Axes, title: str, caption: str, outcome: Outcome) -> None:
    width = 1.07 * canvas.width_of(axes)
    canvas.style(axes)
    axes.set(xticks=[], yticks=[], ylabel="", box_aspect=1)
    letter(axes.set_title("", size=canvas.SMALL_SIZE, pad=3, y=1, color=canvas.INK), title, width)
    letter(axes.set_xlabel("", labelpad=1.5, color=canvas.MUTED), caption, width)
    if not outcome.points:
        status = axes.text(
            0.5, 0.5, "", ha="center", va="center", size=canvas.SMALL_SIZE, color=canvas.RED
        )
        letter(status, outcome.record["status"], width)


def _legend(frame: Row) -> str:
    names = getattr(frame, "names", ())
    axes = f" The axes are {' and '.join(names)}." if names else ""
    return (
        "The first trial. Points away from the clean input are red. Below each average is its "
        "loss. The averages share the frame of the clean one, and a red number is the mass "
        f"outside it.{axes}"
    )
