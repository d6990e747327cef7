"""The table of methods against contaminations, and the ranking."""

import math
from typing import Any

import pandas as pd

from rwb.experiments.isolated.outcomes import NOT_SPOILT, OK, Outcome
from rwb.experiments.robustness.report.results import (
    MAX_TIED_DIFFERENCE,
    MAX_TIED_RATIO,
    Results,
    in_percent,
)
from rwb.plot.numbers import count, short
from rwb.report.dataset_info import DatasetInfo
from rwb.report.tables import FAILED, PARTLY_FAILED, Cell, ReportTable

_MARKS = (
    f"A {FAILED} means that all calls failed, and {PARTLY_FAILED} that some did and are left out."
)


def loss_table(results: Results, info: DatasetInfo, setup: list[str]) -> ReportTable:
    """`setup` holds the sentences that say what the experiment ran on."""
    losses, failed, best = results.losses, results.has_failed, results.is_among_best
    rows = [
        [Cell(method)]
        + [
            _loss_cell(losses[name][method], failed[name][method], best[name][method])
            for name in losses
        ]
        for method in losses.index
    ]
    notes = [
        "The loss is the cost on the clean inputs over that of their own barycenter, minus 1. "
        f"Bold: within {100 * MAX_TIED_DIFFERENCE:.0f} percentage point of the lowest, or at most "
        f"{MAX_TIED_RATIO} times it.",
        *setup,
        *_failures(results),
    ]
    caption = f"{info.label}: the loss of each method under each contamination, in per cent."
    key = f"{info.name}-robustness"
    return ReportTable(caption, ["method", *map(str, losses)], 1, [rows], notes=notes, key=key)


def ranking(results: Results) -> pd.DataFrame:
    """Return each method's `mean` and `worst` loss and their ranks, in the order of the mean."""
    losses = results.losses
    ranks = pd.DataFrame({"mean": losses.mean(axis=1), "worst": losses.max(axis=1)})
    ranks["has_failed"] = results.has_failed.any(axis=1)
    for key in ("worst", "mean"):
        ranks = ranks.sort_values(["has_failed", key], kind="stable")
        ranks[f"{key}_rank"] = range(1, len(ranks) + 1)
    return ranks


def ranking_table(results: Results, info: DatasetInfo) -> ReportTable:
    scores = results.labels("scores")
    succeeded = results.rows[results.rows["status"] == OK]
    rows = []
    for method, own in ranking(results).to_dict("index").items():
        is_ranked, calls = not math.isnan(own["mean"]), succeeded[succeeded["method"] == method]
        rows.append(
            [
                Cell(str(own["mean_rank"]) if is_ranked else "–"),
                Cell(str(method)),
                _loss_cell(own["mean"], own["has_failed"]),
                Cell(str(own["worst_rank"]) if is_ranked else "–"),
                _loss_cell(own["worst"], own["has_failed"]),
                Cell(str(results.losses.loc[str(method)].idxmax()) if is_ranked else "–"),
                Cell(str(results.is_among_best.loc[str(method)].sum())),
                _mean_cell(calls["seconds"], digits=2),
                *(_mean_cell(calls[score], digits=3) for score in scores),
            ]
        )
    header = ["rank", "method", "mean loss (%)", "rank by worst", "worst loss (%)", "worst under"]
    header += ["among best", "CPU seconds", *scores]
    notes = [
        f"The mean and the worst are over {count(len(results.losses.columns), 'contamination')}, "
        "and “among best” counts those under which the method has the lowest loss or ties with it. "
        f"The seconds {'and the scores ' * bool(scores)}are means for one call."
    ]
    if results.has_failed.any(axis=None) or succeeded[scores].isna().any(axis=None):
        notes.append(f"{_MARKS} A method that failed ranks after all that did not.")
    caption = f"{info.label}: the methods, ranked by their mean and by their worst loss."
    return ReportTable(caption, header, 2, [rows], notes=notes, key=f"{info.name}-ranking")


def setup_sentences(results: Results, clean: Outcome, reference: Outcome) -> list[str]:
    """Say what the losses are means of, and all that was cut to make the experiment fit."""
    used, available = len(clean.points), clean.record["available"]
    inputs = count(used, "input") if used == available else f"{used} of the {available} inputs"
    sentences = [
        f"Means over {count(results.all_rows['trial'].nunique(), 'trial')} and "
        f"{_levels(results.entries['contaminations'])}, on {inputs}, with at most "
        f"{count(clean.record['size'], 'atom')}."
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
    if "unbalanced" in results.labels("methods"):
        sentences.append("POT's solver for unbalanced is slow, and is stopped early.")
    return sentences


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _levels(contaminations: list[dict[str, Any]]) -> str:
    sets = {tuple(entry["levels"]) for entry in contaminations} - {(0,)} or {(0,)}
    if len(sets) > 1:
        return "each contamination's levels"
    (levels,) = sets
    return f"the level{'s' * (len(levels) > 1)} {_listed([short(level) for level in levels])}"


def _failures(results: Results) -> list[str]:
    rows = results.rows
    notes = [_MARKS] if results.has_failed.any(axis=None) else []
    for method, own in rows[rows["status"] != OK].groupby("method", sort=False):
        how = ", ".join(f"{n} × {status}" for status, n in own["status"].value_counts().items())
        calls = count(int((rows["method"] == method).sum()), "call")
        notes.append(f"The method {method} failed in {len(own)} of {calls} ({how}).")
    unmade = results.all_rows.loc[results.all_rows["status"] == NOT_SPOILT, "contamination"]
    return notes + [
        f"The draws in which the contamination {name} itself failed are left out."
        for name in unmade.unique()
    ]


def _loss_cell(loss: float, has_failed: bool, is_bold: bool = False) -> Cell:
    if math.isnan(loss):
        return Cell(FAILED)
    return Cell(in_percent(loss), bold=bool(is_bold), marks=PARTLY_FAILED * bool(has_failed))


def _mean_cell(values: pd.Series, digits: int) -> Cell:
    if values.isna().all():
        return Cell(FAILED)
    return Cell(short(values.mean(), digits), marks=PARTLY_FAILED * bool(values.isna().any()))
