"""Count the settings in which one method beats another, for the results page."""

from dataclasses import dataclass

import pandas as pd

from rwb.experiments.paper.report.summary import GRID_POINT, NOISE_SETTING
from rwb.report.tables import format_number


@dataclass(frozen=True)
class Contest:
    """In how many settings a method's mean is below, and above, its rival's.

    `factor` is the median of the rival's mean over the method's, where both are positive. It is
    NaN if they never are.
    """

    wins: int
    losses: int
    settings: int
    factor: float


def contest(ours: pd.Series, theirs: pd.Series) -> Contest:
    """Compare means setting by setting. A failure, which is NaN, loses to any result."""
    ours, theirs = ours.align(theirs, join="inner")
    wins = (ours < theirs) | (ours.notna() & theirs.isna())
    losses = (ours > theirs) | (ours.isna() & theirs.notna())
    ratios = (theirs / ours)[(ours > 0) & (theirs > 0)]
    return Contest(int(wins.sum()), int(losses.sum()), len(ours), float(ratios.median()))


def means(summary: pd.DataFrame, method: str, metric: str) -> pd.Series:
    """Return one method's means of a metric, indexed by setting."""
    setting = GRID_POINT if "per_layer" in summary else NOISE_SETTING
    return summary[summary["method"] == method].set_index(setting)[metric]


def beats(summary: pd.DataFrame, method: str, rival: str, metric: str) -> Contest:
    """Count a method's wins against a rival. Means that round to the same text are ties."""
    own, theirs = means(summary, method, metric).align(means(summary, rival, metric), join="inner")
    reads_the_same = own.map(format_number) == theirs.map(format_number)
    return contest(own.mask(reads_the_same, theirs), theirs)


def sampling_contest(summary: pd.DataFrame, method: str, rival: str, metric: str) -> Contest:
    return contest(means(summary, method, metric), means(summary, rival, metric))
