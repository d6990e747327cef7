"""One of our tables beside the printed one, and how well the two agree."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from rwb.experiments.paper.report import layout, notation
from rwb.experiments.paper.report.comparison import COMPARED_METRICS, KEYS, compare, numeric
from rwb.experiments.paper.report.summary import NOISE_SETTING, summarise
from rwb.plot.numbers import short, with_noun
from rwb.report.tables import ReportTable

PRINTED_TRIALS = 10


@dataclass(frozen=True)
class Agreement:
    """Our table, the printed one, and how many values agree. `remarks` compare other aspects."""

    agreeing: int
    total: int
    ours: ReportTable
    printed: ReportTable
    remarks: list[str]


def agreement(
    frame: pd.DataFrame, printed: pd.DataFrame, paper: str, experiment: str
) -> Agreement | None:
    """Compare `published` rows with the paper's, or return None if it prints no such setting."""
    values = compare({experiment: frame}, printed, paper)
    if values.empty:
        return None
    ours = numeric(summarise(frame)).merge(values[KEYS].drop_duplicates())
    ours["noise"] = list(map(notation.normal, ours["noise_mean"].map(short), ours["noise_std"]))
    theirs = ours[[*KEYS, "noise"]].assign(stopped=0)
    for metric in COMPARED_METRICS:
        own = ours[KEYS].merge(values[values["metric"] == metric], how="left")
        ours[f"{metric}_differs"] = own["verdict"] == "differs"
        theirs[[metric, f"{metric}_std"]] = own[["printed", "printed_std"]]
    theirs["trials"] = np.where(theirs["wd_std"].isna(), 1, PRINTED_TRIALS)
    theirs["failed"] = theirs["trials"] * theirs["wd"].isna()

    notes, printed_notes = layout.footnotes(ours), layout.footnotes(theirs)
    if (values["verdict"] == "differs").any():
        notes.append(f"{layout.DIFFERS} This value differs from the printed one.")
    if (values["source"] == "log").any():
        printed_notes.append("Misprinted rows are corrected from the authors' logs.")
    tables = (layout.arrange(each, experiment, COMPARED_METRICS) for each in (ours, theirs))
    return Agreement(
        int((values["verdict"] == "agrees").sum()),
        len(values),
        replace(next(tables), caption="Ours", notes=notes),
        replace(next(tables), caption="As printed", notes=printed_notes),
        _same_winner(values) + _uot_failures(values),
    )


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
        f"{with_noun(len(decided), 'comparison')} of WD or cost that the print decides."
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
        f"in print. Whether it fails matches in {same} of {with_noun(len(uot), 'setting')}."
    ]
