"""An experiment's table, in Markdown and LaTeX."""

from pathlib import Path
from typing import Any

from rwb.pipeline.script import run_script

from rwb.experiments.paper.report.dataset_info import DatasetInfo
from rwb.experiments.paper.report.tables import write_tables
from rwb.experiments.rows import read_rows


def main(
    rows: Path,
    protocol: str,
    experiment: str,
    about: dict[str, Any],
    compared: list[dict[str, Any]],
    out: list[Path],
) -> None:
    stem = out[0].with_suffix("")
    write_tables(read_rows(rows), experiment, protocol, DatasetInfo(**about), stem, compared)


run_script(main)
