"""The paper's coreset figure: each metric against Γ, for one setting of shifts."""

from itertools import cycle
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from rwb.experiments.paper.columns import METRICS
from rwb.experiments.paper.report.notation import length, method_name
from rwb.experiments.paper.report.summary import metrics_in, summarise
from rwb.plot import canvas
from rwb.plot.curves import BARS, add_legend, draw_curve, error_bars, finish_panel
from rwb.plot.numbers import with_noun
from rwb.report.dataset_info import DatasetInfo

SAMPLER_STYLES = {
    "coreset": (canvas.BLUE, "o-"),
    "calibrated": (canvas.GREEN, "^-"),
    "uniform": (canvas.VERMILION, "s--"),
    "full": (canvas.MUTED, "x:"),
}
_COMPARED_MARKS = (canvas.PURPLE, "D"), (canvas.ORANGE, "v"), (canvas.SKY, "P"), (canvas.INK, "*")
_COMPARED_STYLES = [
    (colour, marker + line) for line in ("-.", "--", ":") for colour, marker in _COMPARED_MARKS
]
_NAMES_IN_A_LINE = 4


def write_coreset_figure(
    frame: pd.DataFrame, protocol: str, info: DatasetInfo, shift_std: float | str, stem: Path
) -> None:
    """Write `stem`.png and `stem`.pdf from one setting's rows. `shift_std` is as configured."""
    summary = summarise(frame)
    metrics, legend_lines = metrics_in(summary), -(-summary["method"].nunique() // _NAMES_IN_A_LINE)
    title = f"{info.label}: coresets, {protocol} protocol"
    figure = canvas.new_figure(1.9 + 0.15 * legend_lines, title, _subtitle(summary, shift_std))
    (panels,) = figure.subplots(1, len(metrics), squeeze=False)
    for axes, metric in zip(panels, metrics, strict=True):
        _draw_panel(axes, summary, metric)
    add_legend(figure, _NAMES_IN_A_LINE)
    canvas.save_png_and_pdf(figure, stem)


def _subtitle(summary: pd.DataFrame, shift_std: float | str) -> str:
    shifted, trials = int(summary["shifted"].iloc[0]), summary["trials"].max()
    parts = [
        f"{with_noun(shifted, 'measure')} shifted by σ = {length(shift_std)}.",
        f"Means of {trials} trials. {BARS}" if trials > 1 else "One trial.",
        "Lower is better.",
    ]
    for column, what in (("stopped", "did not converge"), ("failed", "failed")):
        if summary[column].any():
            parts.append(f"{summary[column].sum()} of {summary['trials'].sum()} solves {what}.")
    return " ".join(parts)


def _draw_panel(axes: Axes, summary: pd.DataFrame, metric: str) -> None:
    sizes, methods = np.unique(summary["per_layer"]), summary["method"].unique()
    margin = 0.07 * (np.ptp(sizes) or 1)
    compared = [name for name in methods if name not in SAMPLER_STYLES]
    styles = SAMPLER_STYLES | dict(zip(compared, cycle(_COMPARED_STYLES)))
    label, factor = METRICS[metric].label, 1
    if METRICS[metric].is_share:
        label, factor = f"{label} (%)", 100
    columns = factor * summary[[metric, f"{metric}_std", f"{metric}_min"]].to_numpy(float)
    bars = error_bars(*columns.T)
    for at, name in enumerate(methods):
        is_own = (summary["method"] == name).to_numpy()
        # A small step aside keeps the error bars of one Γ from hiding each other.
        x = summary["per_layer"][is_own] + 0.25 * margin * (at - (len(methods) - 1) / 2)
        draw_curve(axes, x, bars[:, is_own], method_name(name), *styles[name])
    finish_panel(axes, label, bars)
    axes.set_xticks(sizes[:: 1 + len(sizes) // 8])
    axes.set(xlim=(sizes[0] - margin, sizes[-1] + margin), xlabel="Γ, draws per layer")
