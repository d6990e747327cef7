"""One offline HTML page, from the sections of the experiments."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2

from rwb.io.atomic import write_text
from rwb.report.sections import Definitions, Run, Section
from rwb.report.tables import Cell, ReportTable


def write_page(
    runs: Sequence[Run], sections: Sequence[Section], provenance: Mapping[str, Any], path: Path
) -> None:
    """Write the sections that have any content, and then what ran and the provenance."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    page = environment.get_template("page.html").render(
        samples=[run for run in runs if run.info.sample],
        datasets=runs,
        sections=[section for section in (*sections, _what_ran(runs)) if section.blocks],
        provenance={
            key: json.dumps(value, indent=2, ensure_ascii=False)
            for key, value in provenance.items()
        },
    )
    write_text(path, page)


def _what_ran(runs: Sequence[Run]) -> Section:
    header = [
        "dataset",
        "experiments",
        "from an earlier run",
        "measures",
        "dimensions",
        "most trials",
    ]
    rows = []
    for run in runs:
        current = [name for name in run.experiments if name not in run.earlier]
        lists = (", ".join(names) or "–" for names in (current, run.earlier))
        trials = run.trials if set(run.experiments) - {"average", "guarantees"} else "–"
        rows.append([Cell(str(v)) for v in (run.info.label, *lists, run.measures, run.dim, trials)])
    notes = []
    if any(run.earlier for run in runs):
        notes.append("Results from an earlier run were made for another target, and not updated.")
    described = {run.info.label: run.info.description for run in runs if run.info.description}
    table = ReportTable("", header, 3, [rows], notes=notes)
    return Section("data", "What ran", [table, Definitions(described)])
