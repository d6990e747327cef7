"""The tables of the experiment `robustness`, and all that the page says about it."""

import json
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from rwb.pipeline.script import run_script

from rwb.experiments.isolated.outcomes import read_outcomes
from rwb.experiments.robustness.report.results import Results
from rwb.experiments.robustness.report.tables import (
    doubts_about,
    loss_table,
    ranking_table,
    setup_sentences,
)
from rwb.experiments.robustness.summary import COLUMNS
from rwb.experiments.rows import read_rows, write_rows
from rwb.io.atomic import write_text
from rwb.io.guards.errors import parsed
from rwb.report.dataset_info import DatasetInfo
from rwb.report.files import write_table


def main(
    rows: Path,
    tuned: Path,
    clean: Path,
    reference: Path,
    entries: dict[str, Any],
    about: dict[str, Any],
    figures: list[str],
    table: list[Path],
    ranking: list[Path],
    summary: Path,
    section: Path,
) -> None:
    results, info = parsed(rows, Results.read, entries=entries), DatasetInfo(**about)
    setup = setup_sentences(results, *read_outcomes(clean), *read_outcomes(reference))
    doubts = doubts_about(results, read_rows(tuned))
    losses, ranks = loss_table(results, info, setup), ranking_table(results, info)
    write_rows(results.summary.to_dict("records"), COLUMNS, summary)
    write_table(replace(losses, notes=[*losses.notes, *doubts]), table[0].with_suffix(""))
    write_table(ranks, ranking[0].with_suffix(""))
    content = {
        "table": asdict(losses),
        "ranking": asdict(ranks),
        "doubts": doubts,
        "entries": entries,
        "figures": figures,
    }
    write_text(section, json.dumps(content))


run_script(main)
