"""The coreset figure of one cell of shifts."""

from pathlib import Path
from typing import Any

from rwb.cli.jobs.collect import read_cells
from rwb.report.figures import write_coreset_figure
from rwb.report.subject import Subject


def run(inputs: list[Path], outputs: list[Path], protocol: str, subject: dict[str, Any]) -> None:
    stem = outputs[0].with_suffix("")
    write_coreset_figure(read_cells(inputs, "coreset"), protocol, Subject(**subject), stem)
