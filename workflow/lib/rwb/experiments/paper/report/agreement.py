"""What the page says about one dataset's agreement with the paper."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from rwb.experiments.paper.report import notation
from rwb.experiments.paper.report.comparison import depends_on_support
from rwb.experiments.paper.report.dataset_info import DatasetInfo
from rwb.experiments.paper.report.layout import Cell, ReportTable, Row
from rwb.experiments.paper.report.notation import number
from rwb.experiments.paper.report.summary import NOISE_SETTING
from rwb.plot.numbers import count, short


@dataclass(frozen=True)
class Agreement:
    """How one printed table came out. One that is `apart` has `remarks` on what can be compared."""

    dataset: str
    experiment: str
    agreeing: int
    total: int
    apart: bool
    remarks: list[str]
    table: ReportTable
    caveat: str


def agreements(comparison: pd.DataFrame, info: DatasetInfo) -> list[Agreement]:
    tables = []
    for experiment, name in notation.EXPERIMENTS.items():
        rows = comparison[comparison["experiment"] == experiment]
        if rows.empty:
            continue
        apart = depends_on_support(str(info.paper), experiment)
        agreeing = int((rows["verdict"] == "agrees").sum())
        remarks = _same_winner(rows) + _uot_failures(rows) if apart else []
        counts = agreeing, len(rows)
        tables.append(
            Agreement(info.label, name, *counts, apart, remarks, _values(rows), info.caveat)
        )
    return tables


def _same_winner(rows: pd.DataFrame) -> list[str]:
    rwb, wb = (
        rows[rows["method"] == method].set_index([*NOISE_SETTING, "metric"])[["ours", "printed"]]
        for method in ("rwb", "wb")
    )
    lead = wb - rwb
    decided = lead[lead["printed"].abs() > 0]
    if decided.empty:
        return []
    same = (np.sign(decided["ours"]) == np.sign(decided["printed"])).sum()
    return [
        f"The better of RWB and WB is the same as in print in {same} of the "
        f"{count(len(decided), 'comparison')} of WD or cost that the print decides."
    ]


def _uot_failures(rows: pd.DataFrame) -> list[str]:
    uot = rows[(rows["method"] == "uot") & (rows["metric"] == "wd")]
    if uot.empty:
        return []

    def where(column: str) -> str:
        levels = sorted(set(uot.loc[uot[column].isna(), "noise_std"]))
        return f"at σ = {', '.join(map(short, levels))}" if levels else "nowhere"

    same = (uot["ours"].isna() == uot["printed"].isna()).sum()
    return [
        f"Among the noise levels that ran, UOT fails {where('ours')} here, and {where('printed')} "
        f"in print. Whether it fails matches in {same} of {count(len(uot), 'setting')}."
    ]


def _values(rows: pd.DataFrame) -> ReportTable:
    header = ["ζ", "noise", "method", "metric", "ours", "printed", "verdict", "note"]
    blocks = [
        [_value(row) for row in own.to_dict("records")]
        for _, own in rows.fillna({"note": ""}).groupby(NOISE_SETTING)
    ]
    return ReportTable(
        "", header, 4, blocks, notes=[f"{notation.FAILED} marks a method that failed."]
    )


def _value(row: Mapping[Any, Any]) -> Row:
    def measured(column: str) -> Cell:
        mean, spread = row[column], row[f"{column}_std"]
        # The print gives no deviation for a single trial.
        return Cell(
            number(mean), "" if math.isnan(row["printed_std"] + spread) else number(spread, mean)
        )

    return [
        Cell(short(row["zeta"])),
        Cell(notation.normal(short(row["noise_mean"]), row["noise_std"])),
        Cell(notation.method_name(row["method"], row["gamma"])),
        Cell(notation.METRICS[row["metric"]]),
        measured("ours"),
        measured("printed"),
        Cell(row["verdict"], bold=row["verdict"] == "differs"),
        Cell(row["note"]),
    ]
