"""Aggregate the rows of all trials into one row for each method in each setting."""

from functools import partial

import pandas as pd

from rwb.experiments.paper.columns import METRICS
from rwb.experiments.paper.report.notation import METHODS

NOISE_SETTING = ["zeta", "noise_mean", "noise_std"]
SHIFT_SETTING = ["shift_std", "shifted"]
GRID_POINT = [*SHIFT_SETTING, "per_layer"]


def metrics_in(frame: pd.DataFrame) -> list[str]:
    """Return the metrics of which these rows have any value."""
    return [metric for metric in METRICS if metric in frame and frame[metric].notna().any()]


def summarise(frame: pd.DataFrame) -> pd.DataFrame:
    """Return each metric's mean, population deviation and least value (`wd`, `wd_std`, `wd_min`).

    Failed trials are left out of those, and counted in `failed`. `stopped` counts the trials that
    gave a result without converging, and `trials` all of them. `inputs` is that of the first.
    """
    keys = [key for key in (*NOISE_SETTING, *GRID_POINT, "method", "gamma") if key in frame]
    metrics = [metric for metric in METRICS if metric in frame]
    rows = frame.astype({name: float for name in (*metrics, "gamma") if name in frame})
    failed = rows["wd"].isna() | rows["cost"].isna()
    rows.loc[failed, metrics] = float("nan")
    rows = rows.assign(trials=1, failed=failed, stopped=~failed & ~rows["converged"].astype(bool))
    groups = rows.groupby(keys, dropna=False)
    parts = [
        groups[metrics].mean(),
        groups[metrics].std(ddof=0).add_suffix("_std"),
        groups[metrics].min().add_suffix("_min"),
        groups[["trials", "failed", "stopped"]].sum(),
        groups[["inputs"]].first(),
    ]
    summary = pd.concat(parts, axis="columns").reset_index()
    order = [*METHODS, *frame["method"].unique()]  # ours, and then the compared ones
    return summary.sort_values(keys, key=partial(_reading_order, order=order), ignore_index=True)


def _reading_order(column: pd.Series, order: list[str]) -> pd.Series:
    if column.name == "noise_mean":  # it is text for a point, and grows with the deviation anyway
        return pd.Series(0, column.index)
    return column.map(order.index) if column.name == "method" else column
