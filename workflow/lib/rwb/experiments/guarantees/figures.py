"""The figures of `guarantees`: what was measured, beside what the paper proves."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from rwb.experiments.paper.report.figures import SAMPLER_STYLES
from rwb.experiments.paper.report.notation import METHODS
from rwb.experiments.paper.report.summary import SHIFT_SETTING
from rwb.plot import canvas
from rwb.plot.curves import LINE, add_legend, error_bars, finish_panel
from rwb.plot.numbers import percent, short
from rwb.report.dataset_info import DatasetInfo

CONFIDENCE = 0.9  # both guarantees hold with a probability, so the curves are this quantile
_HEIGHT = 2.2


def lemma_factor(tries: pd.Index) -> pd.Index:
    """Return 2^z · α for z = 2, with the α for which 1 − α^−t is `CONFIDENCE`."""
    return 4 * (1 - CONFIDENCE) ** (-1 / tries)


def write_error_figure(frame: pd.DataFrame, info: DatasetInfo, stem: Path) -> None:
    """Write `stem`.png and `stem`.pdf: the samples' largest errors against Γ."""
    figure = canvas.new_figure(
        _HEIGHT,
        f"{info.label}: the largest relative error of the objective in the anchor's ball",
        f"{percent(CONFIDENCE)} of {frame['trial'].nunique()} samples do no worse. The theorem "
        "gives no constant, so its rate starts at the coreset's first point.",
    )
    for axes, name, rows in _panels(figure, frame):
        errors = 100 * rows.groupby(["per_layer", "method"])["error"].quantile(CONFIDENCE).unstack()
        for method in ("coreset", "uniform"):
            colour, form = SAMPLER_STYLES[method]
            axes.plot(
                errors.index, errors[method], form, color=colour, label=METHODS[method], **LINE
            )
        rate = errors["coreset"].iloc[0] * np.sqrt(errors.index[0] / errors.index)
        axes.plot(
            errors.index, rate, ":", color=canvas.INK, label="the theorem's rate, 1 / √Γ", **LINE
        )
        values = np.append(errors, rate)
        finish_panel(axes, f"{name}: error (%)", error_bars(values), always_log=True)
        axes.set(xscale="log", xlabel="Γ, draws per layer")
        axes.set_xticks(errors.index, map(str, errors.index))
        axes.xaxis.set_minor_locator(NullLocator())
    add_legend(figure)
    canvas.save_png_and_pdf(figure, stem)


def write_anchor_figure(frame: pd.DataFrame, info: DatasetInfo, stem: Path) -> None:
    """Write `stem`.png and `stem`.pdf: how far the anchors lie above the bound, against t."""
    figure = canvas.new_figure(
        _HEIGHT,
        f"{info.label}: how far the anchor's cost lies above a proved bound",
        f"On {frame['size'].max()} measures. {percent(CONFIDENCE)} of {frame['trial'].nunique()} "
        "anchors do no worse. The optimum lies between the bound and the best barycenter found.",
    )
    for axes, name, rows in _panels(figure, frame):
        ratios = rows.groupby("tries")["ratio"].quantile(CONFIDENCE)
        best = (rows["best"] / rows["lower_bound"]).where(rows["lower_bound"] > 0)
        curves = [
            ("anchor", ratios, "o-", canvas.BLUE),
            ("best barycenter found", best.groupby(rows["tries"]).max(), "--", canvas.GREEN),
            ("the lemma's factor, 4 α", lemma_factor(ratios.index), ":", canvas.INK),
        ]
        above = 100 * (np.array([curve[1] for curve in curves], float) - 1)
        for (label, _, form, colour), values in zip(curves, above, strict=True):
            axes.plot(ratios.index, values, form, color=colour, label=label, **LINE)
        drawn = above[np.isfinite(above)]
        finish_panel(axes, f"{name}: above the bound (%)", error_bars(drawn))
        axes.set(xticks=ratios.index, xlabel="t, supports tried")
    add_legend(figure)
    canvas.save_png_and_pdf(figure, stem)


def _panels(figure: Figure, frame: pd.DataFrame) -> Iterator[tuple[Axes, str, pd.DataFrame]]:
    """Yield the axes, the name and the rows of each setting of shifts."""
    settings = frame.groupby(SHIFT_SETTING)
    (places,) = figure.subplots(1, len(settings), squeeze=False)
    for axes, (_, rows) in zip(places, settings, strict=True):
        std, shifted = rows[SHIFT_SETTING].iloc[0]
        yield axes, f"shifts of σ = {short(std)}" if std and shifted else "no shifts", rows
