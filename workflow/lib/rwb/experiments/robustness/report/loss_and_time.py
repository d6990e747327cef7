"""The figure of each method's loss against its time."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.ticker import LogLocator, NullFormatter

from rwb.experiments.robustness.report.curves import add_method_legend, scale_losses, style_of
from rwb.experiments.robustness.report.results import Results
from rwb.plot import canvas
from rwb.plot.curves import finish_panel
from rwb.plot.numbers import short
from rwb.report.dataset_info import DatasetInfo

MIN_SECONDS = 1e-4  # a faster call may be timed as 0, which a log axis cannot show


def write_loss_and_time(results: Results, info: DatasetInfo, stem: Path) -> None:
    """Write `stem`.png and `stem`.pdf: a point for each method's median loss, and for its worst."""
    methods = results.main_methods
    methods += [label for label in results.labels("methods") if label not in methods]
    overall = results.overall.loc[methods].astype(float)
    subtitle = (
        "Over all calls that succeeded. A bar is the 95 % interval of the median. The seconds are "
        "the mean CPU time of one call, without any tuning. Lower and further left is better."
    )
    height = 2.2 + 0.17 * np.ceil(len(methods) / 4)
    figure = canvas.new_figure(height, f"{info.label}: loss against time", subtitle)
    seconds = overall["seconds"].clip(lower=MIN_SECONDS)
    panels = {"median loss": ("median", "low", "high"), "worst loss": ("worst",) * 3}
    for axes, (title, columns) in zip(figure.subplots(1, 2), panels.items(), strict=True):
        bars = 100 * np.array([overall[name].fillna(overall[columns[0]]) for name in columns])
        for at, (loss, low, high) in enumerate(bars.T):
            colour, marker = style_of(at)
            style: dict[str, Any] = {"color": colour, "markersize": 4.5, "linewidth": 0.7}
            axes.plot([seconds.iloc[at]] * 2, [low, high], **style)
            axes.plot(seconds.iloc[at], loss, marker, **style)
        finish_panel(axes, "", bars)
        scale_losses(axes, bars)
        axes.title.set_text(title)
        axes.set_xlabel("seconds")
        if seconds.notna().any():
            is_narrow = seconds.max() < 30 * seconds.min()
            axes.set(xscale="log", xlim=(seconds.min() / 1.5, seconds.max() * 1.5))
            axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if is_narrow else (1,)))
            axes.xaxis.set_major_formatter(lambda value, _: short(value))
            axes.xaxis.set_minor_formatter(NullFormatter())
    add_method_legend(figure, methods)
    canvas.save_png_and_pdf(figure, stem)
