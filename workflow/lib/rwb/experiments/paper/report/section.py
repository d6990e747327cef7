"""The page's sections on the paper's four experiments."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd

from rwb.experiments.figure_names import barycenter_picture, coreset_figure
from rwb.experiments.paper.columns import METRICS
from rwb.experiments.paper.numbering import ITEMS, TITLES, Item
from rwb.experiments.paper.picture_data import Scene
from rwb.experiments.paper.report import findings
from rwb.experiments.paper.report.agreement import Agreement, agreement
from rwb.experiments.paper.report.comparison import depends_on_support
from rwb.experiments.paper.report.findings import Summaries
from rwb.experiments.paper.report.layout import lay_out
from rwb.experiments.paper.report.notation import EXPERIMENTS
from rwb.experiments.paper.report.opening_picture import three_steps
from rwb.experiments.paper.report.summary import metrics_in, summarise
from rwb.experiments.rows import read_rows
from rwb.io.guards.errors import parsed, read_json
from rwb.report.embedding import Picture, embed_file
from rwb.report.sections import Block, Definitions, Folded, Heading, Run, Section, SideBySide, Text
from rwb.report.tables import ReportTable

# Candidates for the page's first picture, best first. The published free-support barycenter is
# last, because its smoothing collapses it.
_PICTURED = [("exact", "free"), ("exact", "fixed"), ("published", "fixed"), ("published", "free")]
_AGREEMENT_RULE = (
    "These are the results of the protocol that the authors ran. A mean WD or cost agrees if it is "
    "within three printed standard deviations, 10 % or 0.1 of the printed one, whichever is "
    "widest, or if the method fails both here and in print. Times are not compared, since the "
    "paper's are from other hardware. The figures depend on one random draw of shifts, so their "
    "claim is compared: in the authors' logs the coreset has the lower WD at 94–100 % of points."
)
_SUPPORT_IMAGE = (
    "These values depend on the image that serves as the support, which the authors did not "
    "record, so they need not agree."
)
_SMOOTHING = (
    "The published protocol's smoothing pulls the points of a free-support barycenter towards "
    "their common centre, and does the same to the reference. A low WD under it can show that the "
    "noise was resisted, but not that the shape was kept. Each protocol has its own reference, so "
    "compare the two by cost and not by WD."
)
_COUNTS = (
    "The tables count the settings in which a method has the lower mean; unless they are level, it "
    "loses the others. The factor is the median of the rival's value over the method's, so above "
    "1× favours the method."
)
# Glossary entries, each shown only if the protocol or method of its key has run.
_TERMS = {
    "published": (
        "published",
        "The protocol that the authors ran for their printed numbers: a heavily smoothed solver, "
        "stopped after a few sweeps.",
    ),
    "exact": (
        "exact",
        "The protocol that solves the problems as the paper defines them. A fixed-support solve "
        "comes with a proved gap; a free-support solve is a local search.",
    ),
    "rwb": (
        "ζ, noise",
        "Up to a share ζ of each input's mass is moved to points drawn from N(mean, σ²).",
    ),
    "rwb-auto": (
        "RWB-auto",
        "The robust barycenter that is not told ζ, and finds each input's share from the data.",
    ),
    "coreset": (
        "Γ, shifted",
        "A coreset sorts the inputs into layers by their distance from a rough barycenter, and "
        "draws Γ from each. Uniform sampling draws as many in all. Some inputs are first shifted "
        "at random, so that the set is uneven.",
    ),
    "calibrated": (
        "calibrated",
        "A coreset reweighted to match the whole set's mean cost and position. It is not in the "
        "paper.",
    ),
    "uot": (
        "UOT, γ",
        "The unbalanced barycenter of Le et al. (2021), whose penalty on changing mass is γ.",
    ),
    "uot-log": ("UOT-log", "UOT with its updates in the log domain."),
}


@dataclass(frozen=True)
class _Output:
    """One experiment on one dataset under one protocol."""

    run: Run
    protocol: str
    experiment: str

    @cached_property
    def frame(self) -> pd.DataFrame:
        return read_rows(self.run.folder / self.protocol / f"{self.experiment}.csv")

    @cached_property
    def summary(self) -> pd.DataFrame:
        return summarise(self.frame)

    @property
    def settings(self) -> dict[str, dict[str, Any]]:
        return self.run.experiments[self.experiment]["settings"]

    @property
    def compared(self) -> list[dict[str, str]]:
        return self.run.experiments[self.experiment]["compared"] if self.protocol == "exact" else []

    @property
    def shift_settings(self) -> dict[str, str]:
        """Return the `inputs` of each setting that has a figure, by the setting's name."""
        return {each["name"]: inputs for inputs, each in self.settings.items() if "shifted" in each}

    def table(self) -> ReportTable:
        about = self.experiment, self.protocol, self.run.info
        record = self.run.experiments[self.experiment]["records"][self.protocol]
        edges = read_json(self.run.folder.parent / record)["edges"]
        return lay_out(self.frame, *about, self.settings, self.compared, edges)

    def picture(self, name: str) -> Picture:
        caption = f"{self.run.info.label}: {name}, {self.protocol} protocol"
        return embed_file(self.run.folder / self.protocol / "figures" / f"{name}.png", caption)

    @cached_property
    def barycenters(self) -> list[Picture]:
        has_one = self.experiment in ("fixed", "free")
        return [self.picture(barycenter_picture(self.experiment))] if has_one else []


class PaperSections:
    """Builds the page's sections on the paper. `printed` holds the values that the paper prints."""

    def __init__(self, runs: Sequence[Run], printed: pd.DataFrame) -> None:
        self._runs, self._printed = runs, printed
        self._outputs = [
            _Output(run, protocol, experiment)
            for run in runs
            for protocol in ("published", "exact")
            for experiment in EXPERIMENTS
            if protocol in run.experiments.get(experiment, {}).get("protocols", ())
        ]

    def paper(self) -> Section:
        """Return the paper's tables and figures in its order, beside the printed values."""
        blocks: list[Block] = []
        counted: dict[tuple[str, str], Agreement] = {}
        for item, output in self._numbered("published"):
            blocks.append(Heading(_title(item, output), item.name))
            if item.kind == "figure":
                claim = findings.coreset_claim(output.summary, output.shift_settings[item.setting])
                blocks += [Text(claim, "verdict"), output.picture(coreset_figure(item.setting))]
            elif found := agreement(output.frame, self._printed, item.paper, item.experiment):
                counted[item.paper, item.experiment] = found
                blocks += _beside_the_print(item, output, found)
            else:
                blocks += [Text("No setting that ran is a printed one.", "verdict"), output.table()]
        opening: list[Block] = [Text(_AGREEMENT_RULE, "note"), *self._absent()]
        opening += [Text(run.info.caveat, "warning") for run in self._runs if run.info.caveat]
        if counted:
            agreeing = sum(each.agreeing for each in counted.values())
            total = sum(each.total for each in counted.values())
            opening.insert(0, Text(f"{agreeing} of {total} printed values agree.", "verdict"))
        return Section(
            "paper", "The paper's tables and figures", opening + blocks if blocks else []
        )

    def findings(self) -> Section:
        """Return a first picture, and small tables of how the methods fared under each protocol."""
        protocols = {output.protocol for output in self._outputs}
        title = (
            "What changes when solved exactly" if len(protocols) == 2 else "How the methods compare"
        )
        if not self._outputs:
            return Section("findings", title, [])
        blocks = self._first_picture()
        if costs := findings.costs([(run.info.label, self._summaries(run)) for run in self._runs]):
            blocks.append(costs)
        if any((each.protocol, each.experiment) == ("published", "free") for each in self._outputs):
            blocks.append(Text(_SMOOTHING))
        blocks.append(Text(_COUNTS, "note"))
        for run in self._runs:
            if summaries := self._summaries(run):
                free = [
                    each for each in self._outputs if each.run is run and each.experiment == "free"
                ]
                blocks += [
                    Heading(run.info.label),
                    SideBySide([each.barycenters[0] for each in free]),
                ]
                blocks += findings.contests(summaries)
        return Section("findings", title, blocks)

    def exact(self) -> Section:
        """Return the paper's tables and figures under the protocol `exact`."""
        blocks: list[Block] = []
        for item, output in self._numbered("exact"):
            if item.kind == "figure":
                content: list[Block] = [output.picture(coreset_figure(item.setting))]
            else:
                content = [output.table(), *output.barycenters]
            blocks.append(Folded(_title(item, output), content, is_open=item.number == 1))
        return Section("exact", "The paper's tables and figures, solved exactly", blocks)

    def others(self) -> Section:
        """Return the tables and figures that have no number in the paper."""
        blocks: list[Block] = []
        for output in self._outputs:
            numbered = [item for item, each in self._numbered(output.protocol) if each is output]
            shown = {item.setting for item in numbered}
            content: list[Block] = [
                output.picture(coreset_figure(setting))
                for setting in output.shift_settings
                if setting not in shown
            ]
            if output.experiment != "coreset" and not numbered:
                content = [output.table(), *output.barycenters]
            if content:
                what = f"{EXPERIMENTS[output.experiment]}, {output.protocol} protocol"
                blocks.append(Folded(f"{output.run.info.label}: {what}", content))
        has_numbers = any(run.stands_for for run in self._runs)
        return Section(
            "results", f"{'Further' if has_numbers else 'All'} tables and figures", blocks
        )

    def glossary(self) -> Section:
        terms: dict[str, str] = {}
        for output in self._outputs:
            terms |= {
                METRICS[name].label: METRICS[name].meaning for name in metrics_in(output.frame)
            }
        ran = {name for each in self._outputs for name in (each.protocol, *each.frame["method"])}
        terms.update(term for name, term in _TERMS.items() if name in ran)
        for output in self._outputs:
            terms |= {entry["name"]: entry["description"] for entry in output.compared}
        return Section("metrics", "What the terms mean", [Definitions(terms)] if terms else [])

    def _numbered(self, protocol: str) -> Iterator[tuple[Item, _Output]]:
        for item in ITEMS:
            for output in self._outputs:
                has = output.run.stands_for, output.protocol, output.experiment
                is_drawn = item.kind == "table" or item.setting in output.shift_settings
                if has == (item.paper, protocol, item.experiment) and is_drawn:
                    yield item, output

    def _absent(self) -> list[Block]:
        shown = {item for item, _ in self._numbered("published")}
        absent = [item for item in ITEMS if item not in shown]
        lines = []
        for paper, title in TITLES.items():
            tables, figures = (
                sorted(item.number for item in absent if (item.paper, item.kind) == (paper, kind))
                for kind in ("table", "figure")
            )
            if named := [
                _named(*each) for each in (("Table", tables), ("Figure", figures)) if each[1]
            ]:
                lines.append(f"{'; '.join(named)} ({title}).")
        return [Text(f"Not made in this run: {' '.join(lines)}", "note")] if lines else []

    def _summaries(self, run: Run) -> Summaries:
        summaries: dict[str, dict[str, pd.DataFrame]] = {}
        for output in self._outputs:
            if output.run is run:
                summaries.setdefault(output.protocol, {})[output.experiment] = output.summary
        return summaries

    def _first_picture(self) -> list[Block]:
        """Return the page's opening picture, preferring real data, then by `_PICTURED`."""
        pictured = [each for each in self._outputs if (each.protocol, each.experiment) in _PICTURED]
        if not pictured:
            return []
        best = min(
            pictured,
            key=lambda each: (
                each.run.info.sample,
                _PICTURED.index((each.protocol, each.experiment)),
            ),
        )
        about = best.run.experiments[best.experiment]
        scene = parsed(best.run.folder.parent / about["scenes"][best.protocol], Scene.read)
        steps, words = three_steps(scene, best.run.info, about["pictured"])
        what = f"{EXPERIMENTS[best.experiment]}, {best.protocol} protocol"
        return [steps, Text(f"{best.run.info.label}, {what}. {words}", "note")]


def _title(item: Item, output: _Output) -> str:
    what = EXPERIMENTS[item.experiment]
    if item.setting:
        setting = output.settings[output.shift_settings[item.setting]]
        what += f", {setting['shifted']} measures shifted by σ = {setting['shift_std']}"
    return f"{item.title}. {TITLES[item.paper]}: {what}"


def _beside_the_print(item: Item, output: _Output, found: Agreement) -> list[Block]:
    is_apart = depends_on_support(item.paper, item.experiment)
    remarks = [_SUPPORT_IMAGE, *found.remarks] if is_apart else []
    ours = replace(found.ours, caption=f"Ours: {output.run.info.label}")
    return [
        Text(f"{found.agreeing} of {found.total} values agree.", "verdict"),
        SideBySide([ours, found.printed]),
        *(Text(remark, "note") for remark in remarks),
        Folded("Our table with its run times", [output.table(), *output.barycenters]),
    ]


def _named(kind: str, numbers: list[int]) -> str:
    """Name tables or figures, as in "Table 4", "Tables 2, 8" or "Figures 11–19"."""
    if len(numbers) > 2 and numbers[-1] - numbers[0] == len(numbers) - 1:
        return f"{kind}s {numbers[0]}–{numbers[-1]}"
    return f"{kind}{'s' if len(numbers) > 1 else ''} {', '.join(map(str, numbers))}"
