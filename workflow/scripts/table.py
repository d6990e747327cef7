"""Write an experiment's table in Markdown and LaTeX."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from rwb.pipeline.script import run_script

from rwb.experiments.paper.report.layout import lay_out
from rwb.experiments.rows import read_rows
from rwb.io.guards.errors import read_json
from rwb.report.dataset_info import DatasetInfo
from rwb.report.files import write_table


def main(
    rows: Path,
    record: Path,
    protocol: str,
    content: dict[str, Any],
    out: list[Path],
    number: str | None = None,
) -> None:
    """Write the table. `content` describes the experiment, and `number` is that in the paper."""
    frame, info = read_rows(rows), DatasetInfo(**content.pop("about"))
    table = lay_out(
        frame, protocol=protocol, info=info, edges=read_json(record)["edges"], **content
    )
    if number:
        caption = f"{table.caption.removesuffix('.')} (Table {number} of Wang et al., 2024)."
        table = replace(table, caption=caption, key=f"paper-{protocol}-{number}")
    write_table(table, out[0].with_suffix(""))


run_script(main)
