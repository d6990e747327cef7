"""The table of methods against contaminations, and the ranking."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from rwb.experiments.isolated.outcomes import NOT_SPOILT, OK, Outcome
from rwb.experiments.robustness.report.results import Results, in_percent
from rwb.experiments.robustness.summary import MARGIN, MIN_CALLS
from rwb.plot.numbers import short, with_noun
from rwb.report.dataset_info import DatasetInfo
from rwb.report.tables import FAILED, PARTLY_FAILED, Cell, ReportTable

_MARKS = (
    f"A {FAILED} means that all calls failed, and {PARTLY_FAILED} that some did. Those are left "
    "out of the values, and count as the worst in the test."
)
_AMONG_BEST = (
    "a paired Wilcoxon test does not show it to be worse than the method with the lowest median "
    f"by more than {100 * MARGIN:.0f} percentage point"
)


def loss_table(results: Results, info: DatasetInfo, setup: list[str]) -> ReportTable:
    """Return three rows for each method. `setup` has the sentences that say what it ran on."""
    blocks = []
    for method, own in results.summary.groupby("method", sort=False):
        columns = own.to_dict("records")
        is_bold = [
            each["among_best"] and each["contamination"] in results.tested for each in columns
        ]
        medians = [_loss_cell(each, "median", b) for each, b in zip(columns, is_bold, strict=True)]
        blocks.append(
            [
                [Cell(str(method)), Cell("median"), *medians],
                [Cell(""), Cell("95 % interval"), *map(_interval_cell, columns)],
                [Cell(""), Cell("worst"), *(_loss_cell(each, "worst") for each in columns)],
            ]
        )
    notes = [
        "The loss is the cost on the clean inputs over that of their own barycenter, minus 1. The "
        f"interval is that of the median. A method is bold, or among the best, if {_AMONG_BEST}.",
        *setup,
        *_failures(results),
    ]
    caption = f"{info.label}: the loss of each method under each contamination, in per cent."
    header = ["method", "loss", *results.summary["contamination"].unique()]
    return ReportTable(caption, header, 2, blocks, notes=notes, key=f"{info.name}-robustness")


def ranking_table(results: Results, info: DatasetInfo) -> ReportTable:
    """Return the methods by how often they are among the best. Without a test, none has a rank."""
    summary, overall, scores = results.summary, results.overall, results.labels("scores")
    wins = summary[summary["among_best"] & summary["contamination"].isin(results.tested)]
    overall = overall.assign(wins=[(wins["method"] == method).sum() for method in overall.index])
    overall["rank"] = overall["wins"].rank(method="min", ascending=False)
    overall["worst_rank"] = (
        overall["worst"].mask(overall["failed"] > 0, math.inf).rank(method="min")
    )
    if results.tested:
        overall = overall.sort_values(["rank", "median"], kind="stable")
    rows = []
    for method, own in overall.to_dict("index").items():
        calls = results.rows[(results.rows["method"] == method) & (results.rows["status"] == OK)]
        rank, worst_rank, wins_cell = (
            Cell(f"{own[key]:.0f}" if results.tested and len(calls) else "–")
            for key in ("rank", "worst_rank", "wins")
        )
        worst_under = calls["contamination"].iloc[calls["loss"].argmax()] if len(calls) else "–"
        rows.append(
            [
                *(rank, Cell(str(method)), _loss_cell(own, "mean")),
                *(worst_rank, _loss_cell(own, "worst"), Cell(worst_under), wins_cell),
                _mean_cell(calls["seconds"], digits=2),
                *(_mean_cell(calls[score], digits=3) for score in scores),
                *(_loss_cell(own, "median"), _interval_cell(own)),
            ]
        )
    header = ["rank", "method", "mean loss (%)", "rank by worst", "worst loss (%)", "worst under"]
    header += ["among best", "CPU seconds", *scores, "median loss (%)", "95 % interval"]
    notes = [
        "“Among best” counts those of the "
        f"{with_noun(len(results.tested), 'tested contamination')} "
        f"under which {_AMONG_BEST}. The losses are over all calls, so one bad call can decide the "
        f"mean. The seconds{' and the scores' if scores else ''} are means for one call."
    ]
    if results.has_failures or results.rows[scores].isna().any(axis=None):
        notes.append(_MARKS)
    caption = f"{info.label}: the methods, by how often each is among the best."
    return ReportTable(caption, header, 2, [rows], notes=notes, key=f"{info.name}-ranking")


def doubts_about(results: Results, tuned: pd.DataFrame) -> list[str]:
    """Return warnings about too few calls for a test, and about tuned values at a grid's edge."""
    untested = [
        name for name in results.summary["contamination"].unique() if name not in results.tested
    ]
    doubts = []
    if untested:
        where = f"under {_listed(untested)}" if results.tested else "under any contamination"
        doubts.append(
            f"There are too few calls for a test {where}, so no winner is named there. A test "
            f"needs {MIN_CALLS} calls, which are the trials times the levels."
        )
    for method, own in tuned.dropna(subset="at_edge").groupby("method", sort=False):
        cases = [f"{row.at_edge} under {row.contamination}" for row in own.itertuples()]
        doubts.append(
            f"The best choice for {method} is at an edge of its grid, so a wider grid may do "
            f"better: {_listed(cases)}."
        )
    return doubts


def setup_sentences(results: Results, clean: Outcome, reference: Outcome) -> list[str]:
    """Return sentences on which calls were made, and on how the data was reduced for them."""
    used, available = len(clean.points), clean.record["available"]
    inputs = with_noun(used, "input") if used == available else f"{used} of the {available} inputs"
    sentences = [
        f"Over {with_noun(results.all_rows['trial'].nunique(), 'trial')} and "
        f"{_levels(results.entries['contaminations'])}, on {inputs}, with at most "
        f"{with_noun(clean.record['size'], 'atom')}."
    ]
    if points := clean.record["thinned_to"]:
        sentences.append(f"Larger inputs were thinned to {points} random draws.")
    if reference.record["unit"] != reference.record["cost"]:
        sentences.append(
            "The clean inputs are all the same, so their barycenter costs nothing. The loss here "
            "is therefore the cost over their squared radius."
        )
    if tuned := [entry["name"] for entry in results.entries["methods"] if entry["is_tuned"]]:
        sentences.append(
            f"The parameters of {_listed(tuned)} were picked for each contamination, by their loss "
            "on a further draw."
        )
    return sentences


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _levels(contaminations: list[dict[str, Any]]) -> str:
    sets = {tuple(entry["levels"]) for entry in contaminations} - {(0,)} or {(0,)}
    if len(sets) > 1:
        return "each contamination's levels"
    (levels,) = sets
    noun = "levels" if len(levels) > 1 else "level"
    return f"the {noun} {_listed([short(level) for level in levels])}"


def _failures(results: Results) -> list[str]:
    rows = results.rows
    notes = [_MARKS] if results.has_failures else []
    for method, own in rows[rows["status"] != OK].groupby("method", sort=False):
        how = ", ".join(f"{n} × {status}" for status, n in own["status"].value_counts().items())
        calls = with_noun(int((rows["method"] == method).sum()), "call")
        notes.append(f"The method {method} failed in {len(own)} of {calls} ({how}).")
    unmade = results.all_rows.loc[results.all_rows["status"] == NOT_SPOILT, "contamination"]
    return notes + [
        f"The draws in which the contamination {name} itself failed are left out."
        for name in unmade.unique()
    ]


def _loss_cell(described: Mapping[Any, Any], statistic: str, is_bold: bool = False) -> Cell:
    if math.isnan(described[statistic]):
        return Cell(FAILED)
    marks = PARTLY_FAILED if described["failed"] else ""
    return Cell(in_percent(described[statistic]), bold=is_bold, marks=marks)


def _interval_cell(described: Mapping[Any, Any]) -> Cell:
    if math.isnan(described["low"]):
        return Cell("–")
    return Cell(f"{in_percent(described['low'])} to {in_percent(described['high'])}")


def _mean_cell(values: pd.Series, digits: int) -> Cell:
    if values.isna().all():
        return Cell(FAILED)
    marks = PARTLY_FAILED if values.isna().any() else ""
    return Cell(short(values.mean(), digits), marks=marks)
