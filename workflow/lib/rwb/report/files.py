"""Writing a table as files."""

from pathlib import Path

from rwb.io.atomic import write_text
from rwb.report.latex import to_latex
from rwb.report.markdown import to_markdown
from rwb.report.tables import ReportTable


def write_table(table: ReportTable, stem: Path) -> None:
    """Write the table as `stem`.md and `stem`.tex."""
    write_text(Path(f"{stem}.md"), to_markdown(table))
    write_text(Path(f"{stem}.tex"), to_latex(table))
