"""Our values beside those that the paper prints, each with a verdict."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from rwb.experiments.paper.report.summary import NOISE_SETTING, summarise

KEYS = [*NOISE_SETTING, "method", "gamma"]
COMPARED_METRICS = ("wd", "cost")
_VALUES = ["ours", "ours_std", "printed", "printed_std"]
COLUMNS = ["experiment", *KEYS, "metric", *_VALUES, "source", "verdict", "note"]


def compare(
    frames: Mapping[str, pd.DataFrame], printed: pd.DataFrame, paper: str, caveat: str = ""
) -> pd.DataFrame:
    """Return a row for each mean `wd` and `cost` that the paper prints for its dataset `paper`.

    `frames` holds the results of the `published` protocol, by experiment. `caveat` is added to
    every row's note.
    """
    rows = []
    for experiment, frame in frames.items():
        theirs = printed[(printed["dataset"] == paper) & (printed["experiment"] == experiment)]
        if theirs.empty or frame.empty:
            continue
        pairs = numeric(summarise(frame)).merge(numeric(theirs), on=KEYS, suffixes=("", "_printed"))
        for pair in pairs.to_dict("records"):
            rows += [_judge(pair, metric, paper, caveat) for metric in COMPARED_METRICS]
    return pd.DataFrame(rows, columns=COLUMNS)


def agrees(ours: float, printed: float, printed_std: float) -> bool:
    """Return whether our value is within 3 printed deviations, 10 % or 0.1 of the printed one.

    The widest of these tolerances applies. NaN marks a failed method, and agrees only with NaN.
    """
    if math.isnan(ours) or math.isnan(printed):
        return math.isnan(ours) and math.isnan(printed)
    allowed = max(0 if math.isnan(printed_std) else 3 * printed_std, 0.1 * abs(printed), 0.1)
    # The limit itself agrees, whichever way its decimals round in binary.
    return abs(ours - printed) <= allowed * (1 + 1e-9)


def depends_on_support(paper: str, experiment: str) -> bool:
    """Return whether the values depend on a support image that the authors did not record."""
    return paper == "mnist" and experiment in ("fixed", "instability")


def numeric(frame: pd.DataFrame) -> pd.DataFrame:
    """Convert the settings to floats. A vector-valued mean becomes NaN, and so matches nothing."""
    numbers = {key: pd.to_numeric(frame[key], errors="coerce") for key in (*NOISE_SETTING, "gamma")}
    return frame.assign(**{key: column.astype(float) for key, column in numbers.items()})


def _judge(pair: Mapping[Any, Any], metric: str, paper: str, caveat: str) -> dict[str, Any]:
    ours, printed = pair[metric], pair[f"{metric}_printed"]
    printed_std = pair[f"{metric}_std_printed"]
    partly_failed = 0 < pair["failed"] < pair["trials"]
    notes = {
        "depends on the support image, counted apart": depends_on_support(
            paper, pair["experiment"]
        ),
        "misprint, corrected from the authors' log": pair["source"] == "log",
        f"failed in {pair['failed']} of {pair['trials']} trials": partly_failed,
        caveat: bool(caveat),
    }
    return {
        **{key: pair[key] for key in ("experiment", *KEYS, "source")},
        "metric": metric,
        "ours": ours,
        "ours_std": pair[f"{metric}_std"],
        "printed": printed,
        "printed_std": printed_std,
        "verdict": (
            "agrees" if agrees(ours, printed, printed_std) and not partly_failed else "differs"
        ),
        "note": "; ".join(note for note, applies in notes.items() if applies),
    }
