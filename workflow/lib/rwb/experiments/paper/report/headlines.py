"""The three sentences that open the page, whichever experiments ran.

Each topic gives its sentences in order of importance, and counts all datasets that ran it.
"""

import math
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

import pandas as pd

from rwb.experiments.paper.report.agreement import Agreement
from rwb.experiments.paper.report.dataset_info import DatasetInfo
from rwb.experiments.paper.report.findings import Summaries
from rwb.experiments.paper.report.notation import EXPERIMENTS
from rwb.experiments.paper.report.win_counts import (
    Contest,
    contest,
    means,
    rwb_against_wb,
    sampling_contest,
)
from rwb.plot.numbers import count, short

# Smoothing collapses a published free-support barycenter, so that comes last.
NOISE_EXPERIMENTS = [
    ("exact", "free"),
    ("exact", "fixed"),
    ("published", "fixed"),
    ("published", "free"),
]


class Subject(NamedTuple):
    """One dataset. `benchmark` is its part of the section on the experiment `robustness`."""

    info: DatasetInfo
    is_synthetic: bool
    trials: int
    summaries: Summaries
    benchmark: dict[str, Any] | None


def headlines(
    datasets: Sequence[Subject], averages: Sequence[list[str]], agreements: Sequence[Agreement]
) -> list[str]:
    """`averages` are the sentences on each dataset's own average."""
    unstable = [(protocol, "instability") for protocol in ("exact", "published")]
    noise = _pooled(datasets, [*NOISE_EXPERIMENTS, *unstable])
    coresets = _pooled(datasets, [("exact", "coreset"), ("published", "coreset")])
    topics = [
        _robustness(*noise) if noise else [],
        _against_rivals([dataset for dataset in datasets if dataset.benchmark]),
        *averages,
        _agreement(agreements),
        _unknown_share(*noise) if noise else [],
        _sampling(*coresets) if coresets else [],
    ]
    chosen = [sentence for turn in zip_longest(*topics) for sentence in turn if sentence][:3]
    return [sentence for topic in topics for sentence in topic if sentence in chosen][:3]


def _pooled(
    datasets: Sequence[Subject], choices: Sequence[tuple[str, str]]
) -> tuple[pd.DataFrame, str] | None:
    """All results of the first (protocol, experiment) that ran, and words for their origin."""
    for protocol, experiment in choices:
        ran = [each for each in datasets if experiment in each.summaries.get(protocol, {})]
        if ran:
            # One dataset's noise mean may be a number and another's a point.
            parts = [
                each.summaries[protocol][experiment].assign(dataset=at)
                for at, each in enumerate(ran)
            ]
            texts = dict.fromkeys({"noise_mean"} & set(parts[0]), str)
            kind = "" if experiment == "coreset" else f"{EXPERIMENTS[experiment]}, "
            pooled = pd.concat(part.astype(texts) for part in parts)
            return pooled, f"{_named(ran)} ({kind}{protocol} protocol)"
    return None


def _named(datasets: Sequence[Subject]) -> str:
    """Name the datasets, and say how many are only samples, of how many trials, and synthetic."""
    samples = [dataset for dataset in datasets if dataset.info.sample]
    name = datasets[0].info.label if len(datasets) == 1 else f"{len(datasets)} datasets"
    if not samples:
        return name
    trials = max(dataset.trials for dataset in samples)
    size = "one trial" if trials == 1 else f"up to {trials} trials"
    synthetic = sum(dataset.is_synthetic for dataset in samples)
    if len(samples) == 1:
        which = "which is" if len(datasets) == 1 else "of which one is"
        return f"{name}, {which} a small {'synthetic ' * synthetic}sample of {size}"
    which = "which are" if len(samples) == len(datasets) else f"of which {len(samples)} are"
    made_up = f", {'one' if synthetic == 1 else synthetic} of them synthetic" * bool(synthetic)
    return f"{name}, {which} small samples of {size}{made_up}"


def _against_rivals(datasets: Sequence[Subject]) -> list[str]:
    """Count each judged method's wins and losses over all datasets and contaminations."""
    by_method: dict[str, list[tuple[Subject, dict[str, Any]]]] = {}
    for dataset in datasets:
        for verdict in (dataset.benchmark or {})["verdicts"]:
            by_method.setdefault(verdict["method"], []).append((dataset, verdict))
    sentences, last_place = [], ""
    for method, judged in by_method.items():
        wins, ties, losses = (
            sum(len(verdict[outcome]) for _, verdict in judged)
            for outcome in ("wins", "ties", "loses")
        )
        place = _named([dataset for dataset, _ in judged])
        cases = count(wins + ties + losses, "contamination")
        if len(judged) > 1:
            cases = f"{wins + ties + losses} pairs of a dataset and a contamination"
        sentences.append(
            f"{'There' if place == last_place else f'On {place}'}, {method} beats every rival in "
            f"{wins} of {cases}, ties with the best in {ties}, and "
            f"loses to a rival in {losses}."
        )
        last_place = place
    return sentences


def _robustness(summary: pd.DataFrame, where: str) -> list[str]:
    wd, cost = (rwb_against_wb(summary, metric) for metric in ("wd", "cost"))
    seconds = contest(means(summary, "rwb", "seconds"), means(summary, "wb", "seconds"))
    return [
        f"On {where}, the robust average is closer to the noise-free one than the ordinary average "
        f"is in {_wins(wd, 'noise setting')}{_factor(wd, 'squared distance')}.",
        f"It fits the noise-free inputs better in {_wins(cost, 'setting')}{_factor(cost, 'cost')}.",
        f"It is the faster of the two in {_wins(seconds, 'setting')}{_factor(seconds, 'time')}.",
    ]


def _unknown_share(summary: pd.DataFrame, where: str) -> list[str]:
    ratio = contest(means(summary, "rwb", "cost"), means(summary, "rwb-auto", "cost")).factor
    if math.isnan(ratio):
        return []
    return [
        f"With the share of noise found from the data, the robust average's cost is typically "
        f"{short(ratio, 3)} times what it is when the share is known."
    ]


def _agreement(agreements: Sequence[Agreement]) -> list[str]:
    counted = [table for table in agreements if not table.apart]
    if not counted:
        return []
    agreeing, total = sum(t.agreeing for t in counted), sum(t.total for t in counted)
    apart = sum(table.total for table in agreements) - total
    aside = f", leaving aside {apart} that depend on an unrecorded choice" if apart else ""
    finding = f"Under the authors' protocol, {agreeing} of {total} printed values come out again"
    caveats = dict.fromkeys(table.caveat for table in counted if table.caveat)
    return [" ".join([f"{finding}{aside}.", *caveats])]


def _sampling(summary: pd.DataFrame, where: str) -> list[str]:
    wd, cost = (sampling_contest(summary, "coreset", "uniform", key) for key in ("wd", "cost"))
    rival, name = ("full", "the whole set")
    if rival not in set(summary["method"]):
        rival, name = "uniform", "a uniform sample"
    seconds = sampling_contest(summary, "coreset", rival, "seconds")
    return [
        f"A coreset, which is a small weighted sample of the inputs, gives a closer average than a "
        f"uniform sample in {_wins(wd, 'setting')} on {where}{_factor(wd, 'squared distance')}.",
        f"A coreset is faster than {name} in {_wins(seconds, 'setting')}"
        f"{_factor(seconds, 'time')}.",
        f"A coreset's average fits the noise-free inputs better than a uniform sample's in "
        f"{_wins(cost, 'setting')}.",
    ]


def _wins(result: Contest, noun: str) -> str:
    return f"{result.wins} of {count(result.settings, noun)}"


def _factor(result: Contest, what: str) -> str:
    """The median over all settings, the lost ones too."""
    if math.isnan(result.factor):
        return ""
    times = short(max(result.factor, 1 / result.factor), 2)
    if times == "1":
        return f"; its {what} is typically about the same"
    return f"; its {what} is typically {times} times {'smaller' if result.factor > 1 else 'larger'}"
