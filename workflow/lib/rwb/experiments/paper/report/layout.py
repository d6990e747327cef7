"""The tables of `fixed`, `free` and `instability`, laid out as in the paper."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from rwb.experiments.paper.columns import METRICS
from rwb.experiments.paper.report import notation
from rwb.experiments.paper.report.summary import NOISE_SETTING, metrics_in, summarise
from rwb.plot.numbers import short
from rwb.report.dataset_info import DatasetInfo
from rwb.report.tables import FAILED, PARTLY_FAILED, Cell, ReportTable, Row, format_number

STOPPED = "†"
DIFFERS = "≠"


def lay_out(
    frame: pd.DataFrame,
    experiment: str,
    protocol: str,
    info: DatasetInfo,
    settings: Mapping[str, Mapping[str, Any]],
    compared: Sequence[Mapping[str, Any]] = (),
    edges: Sequence[Sequence[str]] = (),
) -> ReportTable:
    """Return the table of an experiment's rows.

    `settings` has each setting as it was configured, under the `inputs` of its first trial.
    `compared` describes the further methods. `edges` pairs a method with each parameter whose best
    value was at an edge of its grid.
    """
    summary = summarise(frame)
    summary["noise"] = [notation.noise_name(settings[inputs]) for inputs in summary["inputs"]]
    notes = [
        _legend(int(summary["trials"].max())),
        *notation.symbols_of(list(settings.values())),
        *footnotes(summary),
    ]
    if (summary["method"] == "rwb-auto").any():
        notes.append("RWB is told ζ; RWB-auto finds each input's share from the data.")
    if tuned := [entry["name"] for entry in compared if entry["is_tuned"]]:
        notes.append(
            f"The parameters of {', '.join(tuned)} were picked for each setting, by their cost on "
            "a further draw of the noise."
        )
    notes += [
        f"In some settings the best {key} of {method} is at an edge of its grid, so a wider grid "
        "may do better."
        for method, key in edges
    ]
    if frame["gap"].notna().any():
        notes.append(f"The largest proved relative gap is {short(frame['gap'].max(), 2)}.")
    if protocol == "published" and info.caveat:
        notes.append(info.caveat)
    return replace(
        arrange(summary, experiment, metrics_in(summary)),
        caption=f"{info.label}: {notation.EXPERIMENTS[experiment]}, {protocol} protocol.",
        notes=notes,
        key=f"{info.name}-{protocol}-{experiment}",
    )


def arrange(summary: pd.DataFrame, experiment: str, metrics: Sequence[str]) -> ReportTable:
    """Return the cells of a summary that has a column `noise`, without a caption or notes.

    A value is marked as differing from the print where a column such as `wd_differs` is true.
    """
    labels = [METRICS[metric].label for metric in metrics]
    blocks: list[list[Row]] = []
    if experiment == "instability":  # too many methods to fit side by side
        for _, rivals in summary.groupby(NOISE_SETTING, sort=False):
            setting = [Cell(short(rivals["zeta"].iloc[0])), Cell(rivals["noise"].iloc[0])]
            names = map(notation.method_name, rivals["method"], rivals["gamma"])
            rows = zip(names, _values(rivals, metrics), strict=True)
            blocks.append([[Cell(""), Cell(""), Cell(name), *values] for name, values in rows])
            blocks[-1][0][:2] = setting
        return ReportTable("", ["ζ", "noise", "method", *labels], 3, blocks)
    for zeta, same_zeta in summary.groupby("zeta"):
        blocks.append([])
        for _, rivals in same_zeta.groupby(NOISE_SETTING, sort=False):
            values = [cell for row in _values(rivals, metrics) for cell in row]
            blocks[-1].append([Cell(""), Cell(rivals["noise"].iloc[0]), *values])
        blocks[-1][0][0] = Cell(short(float(str(zeta))))
    methods = [notation.method_name(method) for method in summary["method"].unique()]
    return ReportTable("", ["ζ", "noise", *labels * len(methods)], 2, blocks, methods)


def footnotes(summary: pd.DataFrame) -> list[str]:
    """Return a footnote for each mark that appears in the summary's table."""
    always_failed = summary["failed"] == summary["trials"]
    applies = {
        f"{FAILED} The method failed and gave no result.": always_failed,
        f"{STOPPED} At least one solve stopped at its iteration limit without converging.": (
            summary["stopped"] > 0
        ),
        f"{PARTLY_FAILED} Some trials failed; the values are those of the rest.": (
            (summary["failed"] > 0) & ~always_failed
        ),
    }
    return [note for note, rows in applies.items() if rows.any()]


def _values(rivals: pd.DataFrame, metrics: Sequence[str]) -> list[Row]:
    """Return each method's cells. As in the paper, all that round to the best value are bold."""
    never_failed = rivals[rivals["failed"] == 0]
    ranked = [metric for metric in metrics if METRICS[metric].is_ranked]
    best = {metric: format_number(never_failed[metric].min()) for metric in ranked}

    def cell(row: Mapping[Any, Any], metric: str) -> Cell:
        marks = DIFFERS if row.get(f"{metric}_differs") else ""
        if row["failed"] == row["trials"]:
            return Cell(FAILED, marks=marks)
        if metric in ranked and row["stopped"]:
            marks += STOPPED
        if metric in ranked and row["failed"]:
            marks += PARTLY_FAILED
        text = format_number(row[metric])
        spread = format_number(row[f"{metric}_std"], row[metric]) if row["trials"] > 1 else ""
        return Cell(text, spread, not row["failed"] and text == best.get(metric), marks)

    return [[cell(row, metric) for metric in metrics] for row in rivals.to_dict("records")]


def _legend(trials: int) -> str:
    spread = f"Mean ± population standard deviation over {trials} trials."
    return (
        f"{spread if trials > 1 else 'One trial.'} ζ is the mass of the outliers. "
        "Lower is better; the lowest WD and cost are bold."
    )
