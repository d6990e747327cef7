"""The loss against the level of each contamination, and against each swept parameter."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D

from rwb.experiments.isolated.program import spelled
from rwb.experiments.robustness.report.results import Results
from rwb.measures import Floats
from rwb.plot import canvas
from rwb.plot.curves import BARS, LINE, draw_curve, error_bars, finish_panel
from rwb.plot.lettering import letter
from rwb.plot.numbers import short
from rwb.report.dataset_info import DatasetInfo

PANELS_IN_A_LINE = 4
MIN_RANGE_OF_LOG_AXIS = 50  # the largest value of a parameter over its smallest
_NAMES_IN_A_LINE = 4  # method names per line of the legend below a figure
_NAMES_IN_A_COLUMN = 14  # names per column of the legend beside a panel
_NAME_INCHES = 1.2
_COLOURS = [
    *(canvas.MUTED, canvas.BLUE, canvas.SKY, canvas.GREEN, canvas.ORANGE, canvas.VERMILION),
    *(canvas.PURPLE, "#8c6d31", "#000000", "#7b3294", "#b2b200"),
]
_MARKERS = "xoDs^vP*<>hp"


class _Sweep(NamedTuple):
    """One panel. In `rows`, `x` is an index into `values`, and `curve` the name of the curve."""

    title: str
    parameter: str
    values: list[Any]
    quantity: str
    rows: pd.DataFrame
    curves: list[str]


def write_level_curves(results: Results, info: DatasetInfo, stem: Path) -> None:
    rows = results.rows.assign(x=results.rows["level"], curve=results.rows["method"])
    names = results.labels("contaminations")
    names = [name for name in names if name != "none"] or names
    methods, lines = results.main_methods, math.ceil(len(names) / PANELS_IN_A_LINE)
    height = 1.4 * lines + 0.17 * math.ceil(len(methods) / _NAMES_IN_A_LINE)
    title = f"{info.label}: the loss against the level of each contamination"
    figure = canvas.new_figure(height, title, _subtitle(results))
    panels = _panels(figure, len(names), PANELS_IN_A_LINE)
    for axes, name in zip(panels, names, strict=True):
        own = rows[rows["contamination"] == name]
        _draw_curves(axes, own, methods, "loss")
        axes.set(xticks=sorted(own["level"].unique()), xlabel="level")
        if axes not in panels[::PANELS_IN_A_LINE]:
            axes.set_ylabel("")
        letter(axes.title, name, canvas.width_of(axes))
    add_method_legend(figure, methods)
    canvas.save_png_and_pdf(figure, stem)


def write_sweep_curves(results: Results, info: DatasetInfo, stem: Path) -> None:
    sweeps = list(_sweeps(results))
    title = f"{info.label}: the swept parameters, with the levels averaged"
    figure = canvas.new_figure(2.4 * len(sweeps), title, _subtitle(results))
    for axes, sweep in zip(_panels(figure, len(sweeps), 1), sweeps, strict=True):
        places = _places(sweep.values)
        rows = sweep.rows.assign(x=np.take(places, sweep.rows["x"].astype(int)))
        _draw_curves(axes, rows, sweep.curves, sweep.quantity)
        if 0 < MIN_RANGE_OF_LOG_AXIS * min(places) < max(places):
            axes.set_xscale("log")
            axes.minorticks_off()
        axes.set_xticks(places, list(map(spelled, sweep.values)), parse_math=False)
        letter(axes.xaxis.label, sweep.parameter, canvas.width_of(axes))
        letter(axes.title, sweep.title, canvas.width_of(axes))
        beside: dict[str, Any] = {"loc": "center left", "bbox_to_anchor": (1.01, 0.5)}
        columns = math.ceil(len(sweep.curves) / _NAMES_IN_A_COLUMN)
        legend = axes.legend(
            *_keys(sweep.curves), ncols=columns, frameon=False, fontsize=canvas.SMALL_SIZE, **beside
        )
        _name_keys(legend, sweep.curves)
    canvas.save_png_and_pdf(figure, stem)


def _sweeps(results: Results) -> Iterator[_Sweep]:
    for kind, entries in results.entries.items():
        curves = results.labels("contaminations") if kind == "methods" else results.main_methods
        quantity = "score" if kind == "scores" else "loss"
        for entry in (entry for entry in entries if entry["variants"][0]["swept"]):
            parameter, panels = _grouped(entry)
            for title, variants in panels.items():
                values = [variant["swept"][parameter] for variant in variants]
                rows = pd.concat(
                    _rows_of(results, kind, variant["label"]).assign(x=place)
                    for place, variant in enumerate(variants)
                )
                yield _Sweep(title, parameter, values, quantity, rows, curves)


def _grouped(entry: dict[str, Any]) -> tuple[str, dict[str, list[dict[str, Any]]]]:
    """Return the parameter with the most values, and the variants at each value of the others."""
    places = [variant["swept"] for variant in entry["variants"]]
    parameter = max(places[0], key=lambda key: len({spelled(place[key]) for place in places}))
    panels: dict[str, list[dict[str, Any]]] = {}
    for variant, place in zip(entry["variants"], places, strict=True):
        others = [f"{key} = {spelled(place[key])}" for key in place if key != parameter]
        panels.setdefault(", ".join([entry["name"], *others]), []).append(variant)
    return parameter, panels


def _rows_of(results: Results, kind: str, label: str) -> pd.DataFrame:
    rows = results.rows
    if kind == "scores":
        return rows.assign(score=rows[label], curve=rows["method"])
    own, other = ("method", "contamination") if kind == "methods" else ("contamination", "method")
    return rows.assign(curve=rows[other])[rows[own] == label]


def _places(values: list[Any]) -> list[float]:
    """Return the x positions: the values if all are finite numbers, or else 0, 1, 2 and so on."""
    are_numbers = all(type(value) in (int, float) and math.isfinite(value) for value in values)
    return values if are_numbers else list(range(len(values)))


def _panels(figure: Figure, count: int, columns: int) -> list[Axes]:
    grid = figure.add_gridspec(math.ceil(count / columns), min(count, columns))
    return [figure.add_subplot(grid[at]) for at in range(count)]


def _draw_curves(axes: Axes, rows: pd.DataFrame, names: Sequence[str], quantity: str) -> None:
    """Draw the mean and the deviation of the trials. A point with a failed call is left out."""
    rows = rows[rows["curve"].isin(names)]
    factor = 100 if quantity == "loss" else 1
    trials = factor * rows.groupby(["curve", "x", "trial"])[quantity].mean(skipna=False)
    by_point = trials.groupby(["curve", "x"])
    means = by_point.mean(skipna=False)
    bars = error_bars(means, by_point.std(ddof=0), by_point.min())
    curves, x = (means.index.get_level_values(level) for level in ("curve", "x"))
    for at, name in enumerate(names):
        colour, marker = style_of(at)
        draw_curve(axes, x[curves == name], bars[:, curves == name], "", colour, f"{marker}-")
    finish_panel(axes, "", bars)
    if quantity == "loss":
        scale_losses(axes, bars)
    else:
        axes.set_ylabel(quantity)


def scale_losses(axes: Axes, bars: Floats) -> None:
    """Give the axes a scale that holds these `error_bars` of losses in per cent.

    Differences below one per cent are noise, so it is linear there and logarithmic above.
    """
    _, lows, highs = bars[:, np.isfinite(bars[0])]
    lowest = lows.min(initial=100)
    bottom = lowest / 10 if lowest > 10 else 1.2 * min(lowest, 0) - 0.3
    axes.set_yscale("symlog", linthresh=1, linscale=0.5)
    axes.set(ylim=(bottom, 1.5 * highs.max(initial=7)), ylabel="loss (%)")
    axes.yaxis.set_major_formatter(lambda value, _: short(value))


def add_method_legend(figure: Figure, methods: Sequence[str]) -> None:
    """Name the methods below the figure, each with the style that `style_of` gives its place."""
    below: dict[str, Any] = {"loc": "outside lower center", "ncols": _NAMES_IN_A_LINE}
    legend = figure.legend(*_keys(methods), frameon=False, fontsize=canvas.SMALL_SIZE, **below)
    _name_keys(legend, methods)


def _subtitle(results: Results) -> str:
    trials = results.all_rows["trial"].nunique()
    what = f"Means of {trials} trials. {BARS}" if trials > 1 else "One trial."
    gaps = " Points where a call failed are left out." if results.has_failures else ""
    return f"{what} A lower loss is better; its axis is logarithmic above 1 %.{gaps}"


def style_of(index: int) -> tuple[str, str]:
    """Return the colour and the marker of the curve at this place in a legend."""
    return _COLOURS[index % len(_COLOURS)], _MARKERS[index % len(_MARKERS)]


def _keys(names: Sequence[str]) -> tuple[list[Line2D], list[str]]:
    """Return legend handles with placeholder labels, which `_name_keys` replaces.

    Matplotlib would hide a label that begins with an underscore.
    """
    styles = map(style_of, range(len(names)))
    lines = [Line2D([], [], color=colour, marker=marker, **LINE) for colour, marker in styles]
    return lines, ["name"] * len(names)


def _name_keys(legend: Legend, names: Sequence[str]) -> None:
    for text, name in zip(legend.get_texts(), names, strict=True):
        letter(text, name, _NAME_INCHES)
