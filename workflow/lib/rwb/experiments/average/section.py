"""The page's section on the experiment `average`, from the files that it wrote."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from rwb.experiments.figure_names import AVERAGE_PICTURE
from rwb.io.guards.errors import parsed
from rwb.plot.numbers import likeness, percent, short
from rwb.plot.suspects import most_suspect_first
from rwb.report.embedding import embed_file
from rwb.report.sections import Block, Heading, Links, Run, Section, Text
from rwb.report.tables import Cell, ReportTable

_MOST_LISTED = 12
_CONTENTS = {
    "barycenter.csv": "the robust average",
    "outliers.csv": "the mass dropped from each point",
    "inputs.csv": "a row for each input",
    "mapped.csv": "every point, moved onto the average",
    "aligned.csv": "every point, as it was aligned",
    "modes.csv": "each input's place in the modes of variation",
    "comparison.csv": "the groups' difference at each atom",
}


def average_section(runs: Sequence[Run]) -> Section:
    blocks = [block for run in runs if "average" in run.experiments for block in _blocks(run)]
    return Section("averages", "The data as it is", blocks)


def _blocks(run: Run) -> list[Block]:
    folder, label = run.folder / "average", run.info.label
    files = run.experiments["average"]["files"]
    # An input may be called 007 or NA.
    inputs = parsed(folder / "inputs.csv", pd.read_csv, dtype={"input": str}, keep_default_na=False)
    # The apostrophe is only there to keep a spreadsheet from running the name.
    inputs["input"] = inputs["input"].str.replace(r"^'(?=[-=+@\t\r])", "", regex=True)
    inputs = inputs.iloc[most_suspect_first(inputs["zeta"], inputs["distance"], inputs["suspect"])]
    blocks: list[Block] = [Heading(label), _overview(inputs), *map(Text, _likeness(folder))]
    if warnings := (folder / "warnings.txt").read_text(encoding="utf-8").splitlines():
        blocks += [Text(f"Warning: {warning}.", "warning") for warning in warnings]
        blocks.append(
            Text("Such options go under the dataset's key average in the configuration.", "note")
        )
    caption = f"{label}: the robust and the ordinary average, and the suspect inputs"
    blocks += [embed_file(folder / f"{AVERAGE_PICTURE}.png", caption), _table(inputs)]
    for name in ("comparison", "modes"):
        if f"{name}.txt" in files:
            text = (folder / f"{name}.txt").read_text(encoding="utf-8").strip()
            blocks.append(Text(f"{text[:1].upper()}{text[1:]}."))
            blocks.append(embed_file(folder / f"{name}.png", f"{label}: the {name}"))
    links = {file: _CONTENTS.get(file, "filled") for file in files if not file.endswith(".txt")}
    return [*blocks, Links(f"{run.info.name}/average", links)]


def _overview(inputs: pd.DataFrame) -> ReportTable:
    kept = inputs[~inputs["rejected"]]
    values = {
        "inputs": str(len(inputs)),
        "rejected": str(len(inputs) - len(kept)),
        "mean ζ": percent(kept["zeta"].mean()),
        "largest ζ": percent(kept["zeta"].max()),
        "median distance": short(kept["distance"].median(), 3),
        "largest distance": short(kept["distance"].max(), 3),
    }
    note = "ζ is the share of its mass that an input drops. Rejected inputs do not count in these."
    return ReportTable("", list(values), 0, [[list(map(Cell, values.values()))]], notes=[note])


def _likeness(folder: Path) -> list[str]:
    if not (path := folder / "scene.npz").exists():
        return []
    with parsed(path, np.load) as scene:
        checks = list(zip(scene["spread_kept"], scene["invented_shares"], strict=True))
    names = [f"The average of cluster {at}" for at in range(len(checks))]
    names = ["The average"] if len(checks) == 1 else names
    return [f"{name} {likeness(*each)}." for name, each in zip(names, checks, strict=True)]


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
