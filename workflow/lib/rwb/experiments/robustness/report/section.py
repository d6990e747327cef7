"""The page's section on the experiment `robustness`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from rwb.experiments.figure_names import ROBUSTNESS_SECTION
from rwb.io.guards.errors import read_json
from rwb.report.embedding import embed_file
from rwb.report.sections import Block, Definitions, Folded, Heading, Links, Run, Section, Text
from rwb.report.tables import Cell, ReportTable

_INTRODUCTION = (
    "This comparison is not from the paper. Each dataset is contaminated in several ways, and "
    "all methods average the same contaminated inputs. A loss is how much worse an average fits "
    "the clean inputs than their own barycenter does. Both are local minima, so a loss can be just "
    "below 0. A method is offered the true level of the contamination, which is seldom known in "
    "practice; the list of methods below says which use it."
)
_FIGURES = {
    "time": "The loss against the time",
    "pictures": "A contaminated input and each method's average",
    "curves": "The loss against the level",
    "sweeps": "The swept parameters",
}
_FILES = {
    "summary.csv": "the table's values",
    "robustness.csv": "every call",
    "tuned.csv": "the parameters that were picked",
}


def robustness_section(runs: Sequence[Run]) -> Section:
    blocks: list[Block] = []
    terms: dict[str, dict[str, str]] = {}
    for run in runs:
        if "robustness" in run.experiments:
            stored = read_json(run.folder / "robustness" / ROBUSTNESS_SECTION)
            blocks += _blocks(run, stored, is_first=not blocks)
            for kind, entries in stored["entries"].items():
                terms.setdefault(kind, {}).update((e["name"], e["description"]) for e in entries)
    for kind, described in terms.items():
        if described:
            blocks += [Heading(f"The {kind}"), Definitions(described)]
    title = "Robustness: methods against contaminations"
    return Section("robustness", title, [Text(_INTRODUCTION), *blocks] if blocks else [])


def _blocks(run: Run, stored: dict[str, Any], is_first: bool) -> list[Block]:
    label, folder = run.info.label, run.folder / "robustness"
    blocks: list[Block] = [Heading(label), *map(Text, stored["doubts"])]
    blocks += [_table(stored["ranking"]), _table(stored["table"])]
    for name, title in _FIGURES.items():
        if name in stored["figures"]:
            picture = embed_file(folder / f"{name}.png", f"{label}: {title.lower()}")
            blocks.append(Folded(title, [picture], is_open=is_first))
    return [*blocks, Links(f"{run.info.name}/robustness", _FILES)]


def _table(stored: dict[str, Any]) -> ReportTable:
    """Rebuild a table from the plain values in which it was stored."""
    blocks = [[[Cell(**cell) for cell in row] for row in block] for block in stored["blocks"]]
    return replace(ReportTable(**stored), blocks=blocks)
