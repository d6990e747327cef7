"""A table in GitHub's Markdown."""

import re
from collections.abc import Iterable

from rwb.report.tables import Cell, ReportTable


def to_markdown(table: ReportTable) -> str:
    header = list(table.header)
    if table.groups:  # Markdown has no spanning cells
        for column in range(table.labels, len(header)):
            group = table.groups[(column - table.labels) // table.group_width]
            header[column] = f"{group} {header[column]}"
    lines = [
        f"**{_escape(table.caption)}**",
        "",
        _line(map(_escape, header)),
        _line([":--"] * table.labels + ["--:"] * (len(header) - table.labels)),
        *(_line(map(_cell, row)) for block in table.blocks for row in block),
    ]
    return "\n\n".join(["\n".join(lines), *map(_escape, table.notes)]) + "\n"


def _line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _cell(cell: Cell) -> str:
    text = f"**{_escape(cell.text)}**" if cell.bold else _escape(cell.text)
    return text + (f" ± {cell.spread}" if cell.spread else "") + cell.marks


def _escape(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|#&$~]", r"\\\g<0>", text)
