"""The order of the experiments' sections on the page."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from rwb.experiments.average.section import average_section
from rwb.experiments.guarantees.section import guarantees_section
from rwb.experiments.paper.report.section import PaperSections
from rwb.experiments.robustness.report.section import robustness_section
from rwb.report.sections import Run, Section


def sections_of(runs: Sequence[Run], printed: Path) -> list[Section]:
    """Return the page's sections: the paper's first if its datasets ran, else the user's."""
    paper = PaperSections(runs, pd.read_csv(printed))
    numbered, findings, exact = paper.paper(), paper.findings(), paper.exact()
    average, robustness = average_section(runs), robustness_section(runs)
    first = [average, robustness, findings]
    if numbered.blocks or exact.blocks:
        first = [numbered, findings, exact, average, robustness]
    return [*first, guarantees_section(runs), paper.others(), paper.glossary()]
