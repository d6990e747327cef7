"""What the page says about the experiment `average`, from the files that it wrote."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from rwb.experiments.paper.report.embedding import Picture, embed_file
from rwb.experiments.paper.report.layout import Cell, ReportTable
from rwb.io.guards.errors import parsed
from rwb.plot.numbers import count, likeness, percent, short
from rwb.plot.suspects import most_suspect_first

_MOST_LISTED = 12
_MOST_NAMED = 3
_CONTENTS = {
    "barycenter.csv": "the robust average",
    "outliers.csv": "the mass dropped from each point",
    "inputs.csv": "a row for each input",
    "mapped.csv": "every point, moved onto the average",
    "aligned.csv": "every point, as it was aligned",
    "modes.csv": "each input's place in the modes of variation",
    "comparison.csv": "the groups' difference at each atom",
}


@dataclass(frozen=True)
class AverageFindings:
    sentences: list[str]  # three, of which the first can stand alone
    table: ReportTable
    likeness: list[str]  # the two general checks, for each cluster
    warnings: list[str]
    links: dict[str, str]  # files, and what they hold
    variation: list[tuple[str, Picture]]  # the comparison and the modes, each with its summary


def read_average(folder: Path, files: Sequence[str], label: str) -> AverageFindings:
    # An input may be called 007 or NA.
    inputs = parsed(folder / "inputs.csv", pd.read_csv, dtype={"input": str}, keep_default_na=False)
    # The apostrophe is only there to keep a spreadsheet from running the name.
    inputs["input"] = inputs["input"].str.replace(r"^'(?=[-=+@\t\r])", "", regex=True)
    inputs = inputs.iloc[most_suspect_first(inputs["zeta"], inputs["distance"], inputs["suspect"])]
    kept, rejected = inputs[~inputs["rejected"]], inputs[inputs["rejected"]]
    sentences = [_shares(kept, len(rejected), label), _losers(kept, rejected), _farthest(kept)]
    warnings = (folder / "warnings.txt").read_text(encoding="utf-8").splitlines()
    links = {file: _CONTENTS.get(file, "filled") for file in files if file[-4:] != ".txt"}
    variation = []
    for name in (name for name in ("comparison", "modes") if f"{name}.txt" in files):
        text = (folder / f"{name}.txt").read_text(encoding="utf-8").strip()
        picture = embed_file(folder / f"{name}.png", f"{label}: the {name}")
        variation.append((f"{text[:1].upper()}{text[1:]}.", picture))
    return AverageFindings(sentences, _table(inputs), _likeness(folder), warnings, links, variation)


def _likeness(folder: Path) -> list[str]:
    if not (path := folder / "scene.npz").exists():
        return []
    with parsed(path, np.load) as scene:
        checks = list(zip(scene["spread_kept"], scene["invented_shares"], strict=True))
    names = [f"The average of cluster {at}" for at in range(len(checks))]
    names = ["The average"] if len(checks) == 1 else names
    return [f"{name} {likeness(*each)}." for name, each in zip(names, checks, strict=True)]


def _shares(kept: pd.DataFrame, rejected: int, label: str) -> str:
    shares = kept["zeta"]
    what = f"{percent(shares.max())} of the mass of each" if shares.any() else "nothing from any"
    if percent(shares.min()) != percent(shares.max()):
        usual, most = percent(shares.mean()), percent(shares.max())
        what = f"on average {usual}, and at most {most}, of the mass of each"
    inputs = count(len(kept) + rejected, "input")
    if rejected:
        rejects = f"rejects {rejected} of its {inputs}"
        return f"The robust average of {label} {rejects}, and drops {what} of the rest."
    return f"The robust average of {label} drops {what} of its {inputs}."


def _losers(kept: pd.DataFrame, rejected: pd.DataFrame) -> str:
    if len(rejected):
        names = ", ".join(rejected["input"][:_MOST_NAMED])
        more = f" and {len(rejected) - _MOST_NAMED} more" if len(rejected) > _MOST_NAMED else ""
        return f"The rejected {'inputs are' if len(rejected) > 1 else 'input is'} {names}{more}."
    if percent(kept["zeta"].min()) == percent(kept["zeta"].max()):
        return "No input is left out as a whole."
    worst = kept.iloc[kept["zeta"].argmax()]
    return f"No input is left out as a whole, and {worst['input']} loses the most."


def _farthest(kept: pd.DataFrame) -> str:
    worst, usual = kept.iloc[kept["distance"].argmax()], kept["distance"].median()
    if not worst["distance"]:
        return "What is kept of each input is the same as the average."
    return (
        f"Of what is kept, {worst['input']} lies farthest from the average, at a distance of "
        f"{short(worst['distance'], 3)}, where the median is {short(usual, 3)}."
    )


def _table(inputs: pd.DataFrame) -> ReportTable:
    rows = [
        [
            Cell(row["input"]),
            Cell("rejected", bold=True) if row["rejected"] else Cell(f"{100 * row['zeta']:.1f} %"),
            Cell(short(row["distance"], 3), bold=row["suspect"]),
        ]
        for row in inputs.head(_MOST_LISTED).to_dict("records")
    ]
    caption = "The inputs, most suspect first"
    if len(rows) < len(inputs):
        caption = f"The {len(rows)} most suspect of {len(inputs)} inputs"
    note = (
        "The distance is the Wasserstein distance to the robust average, of the mass that is kept, "
        "or of all of a rejected input. It is bold for a suspect."
    )
    return ReportTable(caption, ["input", "dropped (ζ)", "distance"], 1, [rows], notes=[note])
