"""The page's section on the experiment `guarantees`."""

from collections.abc import Sequence

from rwb.experiments.figure_names import GUARANTEE_FIGURES
from rwb.report.embedding import embed_file
from rwb.report.sections import Block, Heading, Links, Run, Section


def guarantees_section(runs: Sequence[Run]) -> Section:
    blocks: list[Block] = []
    for run in runs:
        if "guarantees" in run.experiments:
            blocks.append(Heading(run.info.label))
            for name in GUARANTEE_FIGURES:
                caption = f"{run.info.label}: the guarantee of the {name}"
                blocks.append(embed_file(run.folder / "guarantees" / f"{name}.png", caption))
            files = {f"{name}.csv": f"the rows on the {name}" for name in GUARANTEE_FIGURES}
            blocks.append(Links(f"{run.info.name}/guarantees", files))
    return Section("guarantees", "The paper's guarantees, measured", blocks)
