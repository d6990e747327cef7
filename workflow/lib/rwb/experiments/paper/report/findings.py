"""The page's tables of how the methods fared, computed from summaries."""

import math
from collections.abc import Mapping, Sequence
from itertools import product

import pandas as pd

from rwb.experiments.paper.columns import METRICS
from rwb.experiments.paper.report.notation import EXPERIMENTS, METHODS
from rwb.experiments.paper.report.win_counts import (
    Contest,
    beats,
    means,
    sampling_contest,
)
from rwb.plot.numbers import short, with_noun
from rwb.report.sections import Block, Folded
from rwb.report.tables import Cell, ReportTable, format_number

# One dataset's summaries, by protocol and then by experiment.
Summaries = Mapping[str, Mapping[str, pd.DataFrame]]

_SAMPLING_PAIRS = [
    ("coreset", "uniform"),
    ("calibrated", "uniform"),
    ("coreset", "full"),
    ("calibrated", "full"),
]


def costs(datasets: Sequence[tuple[str, Summaries]]) -> ReportTable | None:
    """Tabulate the typical cost of RWB and of WB on each dataset, which is given with its label."""
    blocks = []
    for label, summaries in datasets:
        block: list[list[Cell]] = []
        for experiment, protocol in product(("free", "fixed"), summaries):
            if (summary := summaries[protocol].get(experiment)) is not None:
                values = [means(summary, method, "cost").median() for method in ("rwb", "wb")]
                names = "" if block else label, EXPERIMENTS[experiment], protocol
                block.append([*map(Cell, names), *(Cell(format_number(value)) for value in values)])
        if block:
            blocks.append(block)
    caption = "The cost of each barycenter on the noise-free data"
    header = ["dataset", "experiment", "protocol", "RWB", "WB"]
    note = "The median over the levels of noise. Lower is better."
    return ReportTable(caption, header, 3, blocks, notes=[note]) if blocks else None


def contests(summaries: Summaries) -> list[Block]:
    """Return the tables that count one dataset's wins and losses."""
    tables = _robustness(summaries), _against_compared(summaries), _sampling(summaries)
    blocks: list[Block] = [table for table in tables if table]
    if setbacks := _coreset_setbacks(summaries):
        points = with_noun(len(setbacks.blocks[0]), "grid point")
        summary = (
            f"Solved exactly, the coreset loses to uniform sampling or the whole set at {points}"
        )
        blocks.append(Folded(summary, [setbacks]))
    return blocks


def coreset_claim(summary: pd.DataFrame, inputs: str) -> str:
    """State how often the coreset beats uniform sampling in the setting of these `inputs`."""
    result = sampling_contest(summary[summary["inputs"] == inputs], "coreset", "uniform", "wd")
    return (
        f"The coreset has the lower WD at {result.wins} of {with_noun(result.settings, 'point')}."
    )


def _robustness(summaries: Summaries) -> ReportTable | None:
    """Tabulate in how many settings RWB beats WB, for each experiment and protocol."""
    blocks = []
    for experiment, name in EXPERIMENTS.items():
        block = [
            [
                Cell(name),
                Cell(protocol),
                *(_score(beats(ran[experiment], "rwb", "wb", metric)) for metric in ("wd", "cost")),
            ]
            for protocol, ran in summaries.items()
            if experiment in ran and experiment != "coreset"
        ]
        if block:
            blocks.append(block)
    header = ["experiment", "protocol", "lower WD", "lower cost"]
    return ReportTable("Settings in which RWB beats WB", header, 2, blocks) if blocks else None


def _against_compared(summaries: Summaries) -> ReportTable | None:
    """Count the settings in which each compared method beats RWB, or each sampler the coreset."""
    rows = []
    for experiment, summary in summaries.get("exact", {}).items():
        ours = "coreset" if experiment == "coreset" else "rwb"
        for method in summary["method"].unique():
            if method not in METHODS:
                results = (beats(summary, method, ours, key) for key in ("wd", "cost", "seconds"))
                names = EXPERIMENTS[experiment], method, METHODS[ours]
                rows.append([*map(Cell, names), *map(_score, results)])
    header = ["experiment", "method", "against", "lower WD", "lower cost", "faster"]
    caption = "Settings in which a compared method beats the paper's, under the exact protocol"
    return ReportTable(caption, header, 3, [rows]) if rows else None


def _sampling(summaries: Summaries) -> ReportTable | None:
    """Tabulate at how many grid points each coreset beats uniform sampling and the whole set."""
    blocks = []
    for protocol, ran in summaries.items():
        if "coreset" not in ran:
            continue
        summary = ran["coreset"]
        block = []
        for method, rival in _SAMPLING_PAIRS:
            if not {method, rival} <= set(summary["method"]):
                continue
            # The whole set's excess is zero by definition.
            has_excess = rival != "full" and summary["excess"].notna().any()
            scores = [
                _score(sampling_contest(summary, method, rival, metric))
                if metric != "excess" or has_excess
                else Cell("–")
                for metric in ("wd", "excess", "seconds")
            ]
            block.append([Cell(protocol), Cell(METHODS[method]), Cell(METHODS[rival]), *scores])
        blocks.append(block)
    header = ["protocol", "method", "against", "lower WD", "lower excess", "faster"]
    return ReportTable("Grid points at which a coreset wins", header, 3, blocks) if blocks else None


def _coreset_setbacks(summaries: Summaries) -> ReportTable | None:
    """Tabulate the `exact` grid points where the coreset loses to uniform, or saves no time."""
    summary = summaries.get("exact", {}).get("coreset")
    if summary is None:
        return None
    rivals = {"wd": "uniform", "excess": "uniform", "seconds": "full"}
    pairs = [
        means(summary, "coreset", metric).align(means(summary, rival, metric), join="left")
        for metric, rival in rivals.items()
    ]
    rows = []
    for point in pairs[0][0].index:
        row = [Cell(short(setting)) for setting in point]
        for ours, theirs in pairs:
            worse = bool(ours[point] > theirs[point])
            row += [
                Cell(format_number(ours[point]), bold=worse),
                Cell(format_number(theirs[point])),
            ]
        if any(cell.bold for cell in row):
            rows.append(row)
    if not rows:
        return None
    header = ["shift σ", "shifted", "Γ"]
    header += [METHODS[method] for rival in rivals.values() for method in ("coreset", rival)]
    groups = [METRICS[metric].label for metric in rivals]
    note = "Means over trials, with the excess as a fraction. Bold: the coreset loses."
    return ReportTable("", header, 3, [rows], groups, [note])


def _score(result: Contest) -> Cell:
    text = f"{result.wins} of {result.settings}"
    level = result.settings - result.wins - result.losses
    details = [f"{level} level"] if level else []
    if not math.isnan(result.factor):
        details.append(f"{short(result.factor, 3)}×")
    return Cell(f"{text} ({', '.join(details)})" if details else text)
