"""From one row a trial to one row a method a setting."""

from functools import partial

import pandas as pd

from rwb.experiments.paper.report.notation import METHODS, METRICS

NOISE_SETTING = ["zeta", "noise_mean", "noise_std"]
SHIFT_SETTING = ["shift_std", "shifted"]
GRID_POINT = [*SHIFT_SETTING, "per_layer"]


def summarise(frame: pd.DataFrame) -> pd.DataFrame:
    """Each metric's mean and population deviation (`wd`, `wd_std`, …), in reading order.

    Failed trials are left out of both, and counted in `failed`. `stopped` counts the trials that
    gave a result without converging, and `trials` all of them.
    """
    keys = [key for key in (*NOISE_SETTING, *GRID_POINT, "method", "gamma") if key in frame]
    metrics = [metric for metric in METRICS if metric in frame]
    rows = frame.astype({name: float for name in (*metrics, "gamma") if name in frame})
    failed = rows["wd"].isna() | rows["cost"].isna()
    rows.loc[failed, metrics] = float("nan")
    rows = rows.assign(trials=1, failed=failed, stopped=~failed & ~rows["converged"].astype(bool))
    groups = rows.groupby(keys, dropna=False)
    summary = pd.concat(
        [
            groups[metrics].mean(),
            groups[metrics].std(ddof=0).add_suffix("_std"),
            groups[["trials", "failed", "stopped"]].sum(),
        ],
        axis="columns",
    ).reset_index()
    order = [*METHODS, *frame["method"].unique()]  # ours, and then the compared ones
    return summary.sort_values(keys, key=partial(_reading_order, order=order), ignore_index=True)


def _reading_order(column: pd.Series, order: list[str]) -> pd.Series:
    return column.map(order.index) if column.name == "method" else column
