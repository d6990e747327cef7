"""Each method's losses under each contamination, with their uncertainty and a paired test."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.stats import quantile_test, wilcoxon

COLUMNS = (
    *("contamination", "method", "calls", "failed"),
    *("mean", "median", "low", "high", "worst", "among_best"),
)
CONFIDENCE = 0.95
MIN_CALLS = 6  # fewer calls can give neither an interval nor a significant test at `CONFIDENCE`
# Smaller differences in loss are ignored; two starts of one solver differ by up to about half of
# this.
MARGIN = 0.01


def summarise(
    rows: pd.DataFrame, contaminations: Sequence[str], methods: Sequence[str]
) -> pd.DataFrame:
    """Return a row of `COLUMNS` for each contamination and method that has any calls in `rows`.

    The statistics are of the calls that succeeded. In the test, a failed call is worse than any.
    """
    summaries = []
    for contamination in contaminations:
        own = rows[rows["contamination"] == contamination]
        if own.empty:
            continue
        losses = own.pivot(index=["level", "trial"], columns="method", values="loss")[list(methods)]
        among_best = _among_best(losses.astype(float))
        summaries += [
            {"contamination": contamination, "method": method, "among_best": among_best[method]}
            | describe(losses[method])
            for method in methods
        ]
    return pd.DataFrame(summaries, columns=list(COLUMNS))


def describe(losses: pd.Series) -> dict[str, float]:
    """Return the statistics of some calls' losses, in which NaN stands for a failed call."""
    succeeded = losses.dropna().astype(float)
    low = high = np.nan
    if len(succeeded) >= MIN_CALLS:
        low, high = quantile_test(succeeded).confidence_interval(CONFIDENCE)
    counts = {"calls": len(losses), "failed": len(losses) - len(succeeded)}
    centre = {"mean": succeeded.mean(), "median": succeeded.median()}
    return counts | centre | {"low": low, "high": high, "worst": succeeded.max()}


def _among_best(losses: pd.DataFrame) -> dict[str, bool]:
    """Return for each method whether a test fails to show it worse than the lowest median's.

    `losses` has a column for each method and a row for each contaminated set.
    """
    ranked = losses.fillna(2 * np.nanmax([*losses.abs().max(), 1]))
    best = min(ranked, key=lambda method: (ranked[method].median(), ranked[method].mean()))
    return {
        str(method): bool(losses[method].notna().any())
        and not _is_worse(ranked[method], ranked[best])
        for method in losses
    }


def _is_worse(losses: pd.Series, best: pd.Series) -> bool:
    """Return whether Wilcoxon's signed-rank test shows these losses to be higher by the margin.

    The best was chosen on the same calls, so the test has the level of a two-sided one.
    """
    excess = losses - best - MARGIN
    if len(excess) < MIN_CALLS or not (excess > 0).any():
        return False
    return bool(wilcoxon(excess, alternative="greater").pvalue <= (1 - CONFIDENCE) / 2)
