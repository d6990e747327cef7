"""The paper's tables as plain cells, ready to be written in Markdown, LaTeX or HTML."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from rwb.experiments.paper.report import notation
from rwb.experiments.paper.report.dataset_info import DatasetInfo
from rwb.experiments.paper.report.notation import FAILED, number
from rwb.experiments.paper.report.summary import NOISE_SETTING, summarise
from rwb.plot.numbers import short

STOPPED = "†"
PARTLY_FAILED = "‡"
_METRICS = ("seconds", "wd", "cost")


@dataclass(frozen=True)
class Cell:
    text: str
    spread: str = ""
    bold: bool = False
    marks: str = ""


Row = list[Cell]


@dataclass(frozen=True)
class ReportTable:
    """Blocks of rows, with a rule between blocks.

    The first `labels` columns name a row and the others hold values. `groups`, if there are any,
    head equal shares of the value columns. A LaTeX document refers to the table as `tab:<key>`.
    """

    caption: str
    header: Sequence[str]
    labels: int
    blocks: Sequence[Sequence[Row]]
    groups: Sequence[str] = ()
    notes: Sequence[str] = ()
    key: str = ""

    @property
    def group_width(self) -> int:
        return (len(self.header) - self.labels) // len(self.groups)


def lay_out(
    frame: pd.DataFrame,
    experiment: str,
    protocol: str,
    info: DatasetInfo,
    compared: Sequence[Mapping[str, Any]] = (),
) -> ReportTable:
    """Return the table of `fixed`, `free` or `instability`. `compared` has further methods."""
    summary = summarise(frame)
    centres = _name_centres(summary["noise_mean"])
    summary["noise"] = [
        notation.normal(centres.get(mean) or notation.point(mean), std)
        for mean, std in zip(summary["noise_mean"], summary["noise_std"], strict=True)
    ]
    caption = f"{info.label}: {notation.EXPERIMENTS[experiment]}, {protocol} protocol."
    notes = [
        _legend(int(summary["trials"].max())),
        *(f"{name} = {notation.point(mean)}." for mean, name in centres.items()),
        *_footnotes(summary),
    ]
    if (summary["method"] == "rwb-auto").any():
        notes.append("RWB is told ζ; RWB-auto finds each input's share from the data.")
    if tuned := [entry["name"] for entry in compared if entry["is_tuned"]]:
        notes.append(
            f"The parameters of {', '.join(tuned)} were picked for each setting, by their cost on "
            "a further draw of the noise."
        )
    if frame["gap"].notna().any():
        notes.append(f"The largest proved relative gap is {short(frame['gap'].max(), 2)}.")
    if protocol == "published" and info.caveat:
        notes.append(info.caveat)
    arrange = _method_by_row if experiment == "instability" else _methods_side_by_side
    return replace(arrange(summary, caption, notes), key=f"{info.name}-{protocol}-{experiment}")


def _methods_side_by_side(summary: pd.DataFrame, caption: str, notes: list[str]) -> ReportTable:
    blocks = []
    for _, same_zeta in summary.groupby("zeta"):
        block: list[Row] = []
        for _, rivals in same_zeta.groupby(NOISE_SETTING, sort=False):
            first = rivals.iloc[0]
            labels = [Cell("" if block else short(first["zeta"])), Cell(first["noise"])]
            block.append(labels + [cell for row in _values(rivals) for cell in row])
        blocks.append(block)
    methods = [notation.method_name(method) for method in summary["method"].unique()]
    header = ["ζ", "noise", *[notation.METRICS[metric] for metric in _METRICS] * len(methods)]
    return ReportTable(caption, header, 2, blocks, methods, notes)


def _method_by_row(summary: pd.DataFrame, caption: str, notes: list[str]) -> ReportTable:
    blocks = []
    for _, rivals in summary.groupby(NOISE_SETTING, sort=False):
        first = rivals.iloc[0]
        labels = [Cell(short(first["zeta"])), Cell(first["noise"])]
        block: list[Row] = []
        for row, values in zip(rivals.to_dict("records"), _values(rivals), strict=True):
            name = Cell(notation.method_name(row["method"], row["gamma"]))
            block.append([*([Cell("")] * 2 if block else labels), name, *values])
        blocks.append(block)
    header = ["ζ", "noise", "method", *(notation.METRICS[metric] for metric in _METRICS)]
    return ReportTable(caption, header, 3, blocks, notes=notes)


def _values(rivals: pd.DataFrame) -> list[Row]:
    """Each method's three values. As in the paper, all that read the same as the best are bold."""
    never_failed = rivals[rivals["failed"] == 0]
    best = {metric: number(never_failed[metric].min()) for metric in ("wd", "cost")}
    rows = []
    for row in rivals.to_dict("records"):
        if row["failed"] == row["trials"]:
            rows.append([Cell(FAILED)] * len(_METRICS))
            continue
        marks = STOPPED * bool(row["stopped"]) + PARTLY_FAILED * bool(row["failed"])
        rows.append(
            [
                Cell(
                    number(row[metric]),
                    spread=number(row[f"{metric}_std"], row[metric]) if row["trials"] > 1 else "",
                    bold=not row["failed"] and number(row[metric]) == best.get(metric),
                    marks=marks if metric in best else "",
                )
                for metric in _METRICS
            ]
        )
    return rows


def _name_centres(means: pd.Series) -> dict[str, str]:
    """A letter for each noise mean that is a point, since coordinates would crowd the table."""
    points = [mean for mean in means.unique() if len(str(mean).split()) > 1]
    return {mean: f"c{at}" if len(points) > 1 else "c" for at, mean in enumerate(points, 1)}


def _legend(trials: int) -> str:
    spread = f"Mean ± population standard deviation over {trials} trials."
    return (
        f"{spread if trials > 1 else 'One trial.'} ζ is the mass of the outliers. "
        "Lower is better; the lowest WD and cost are bold."
    )


def _footnotes(summary: pd.DataFrame) -> list[str]:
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
