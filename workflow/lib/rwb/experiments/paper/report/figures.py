"""The paper's coreset figure: each metric against Γ, for one setting of shifts."""

from itertools import cycle
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from rwb.experiments.paper.report.curves import add_legend, draw_curve, finish_panel
from rwb.experiments.paper.report.dataset_info import DatasetInfo
from rwb.experiments.paper.report.notation import METRICS, method_name
from rwb.experiments.paper.report.summary import summarise
from rwb.plot import canvas
from rwb.plot.numbers import count, short

SAMPLER_STYLES = {
    "coreset": (canvas.BLUE, "o-"),
    "calibrated": (canvas.GREEN, "^-"),
    "uniform": (canvas.VERMILION, "s--"),
    "full": (canvas.MUTED, "x:"),
}
_COMPARED_STYLES = [
    (colour, marker + line)
    for line in ("-.", "--", ":")
    for colour, marker in (
        (canvas.PURPLE, "D"),
        (canvas.ORANGE, "v"),
        (canvas.SKY, "P"),
        (canvas.INK, "*"),
    )
]


def write_coreset_figure(frame: pd.DataFrame, protocol: str, info: DatasetInfo, stem: Path) -> None:
    """Write `stem`.png and `stem`.pdf from the rows of one (`shift_std`, `shifted`) setting."""
    summary = summarise(frame)
    summary[["excess", "excess_std"]] *= 100
    metrics = [metric for metric in METRICS if metric != "excess" or summary[metric].notna().any()]
    title = f"{info.label}: coresets, {protocol} protocol"
    figure = canvas.new_figure(3.3, title, _subtitle(summary))
    for axes, metric in zip(figure.subplots(1, len(metrics)), metrics, strict=True):
        _draw_panel(axes, summary, metric)
    add_legend(figure)
    canvas.save_png_and_pdf(figure, stem)


def _subtitle(summary: pd.DataFrame) -> str:
    first, trials = summary.iloc[0], summary["trials"].max()
    parts = [
        f"{count(int(first['shifted']), 'measure')} shifted by σ = {short(first['shift_std'])}.",
        f"Mean ± standard deviation of {trials} trials." if trials > 1 else "One trial.",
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
    for at, name in enumerate(methods):
        own = summary[summary["method"] == name]
        # A small step aside keeps the error bars of one Γ from hiding each other.
        x = own["per_layer"] + 0.17 * margin * (at - (len(methods) - 1) / 2)
        draw_curve(axes, x, own[metric], own[f"{metric}_std"], method_name(name), *styles[name])
    values = summary.dropna(subset=metric)[[metric, f"{metric}_std"]].to_numpy(float)
    finish_panel(axes, "excess (%)" if metric == "excess" else METRICS[metric], *values.T)
    axes.set_xticks(sizes[:: 1 + len(sizes) // 8])
    axes.set(xlim=(sizes[0] - margin, sizes[-1] + margin), xlabel="Γ, draws per layer")
