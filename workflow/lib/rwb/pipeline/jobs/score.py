"""The rows of an experiment's settings, with their `wd`, gathered in one CSV file."""

import csv
import importlib.util
import io
import math
import sys
from pathlib import Path
from typing import Any

from rwb.experiments.paper.columns import COLUMNS
from rwb.io.atomic import write_text
from rwb.io.guards.errors import read_json


def run(solved: list[Path], experiment: str, out: Path) -> None:
    _import_only_pots_exact_solver()
    from rwb.experiments.pot_distance import judged

    columns = COLUMNS[experiment]
    identity = columns[: columns.index("seconds")]
    # Two settings that were cut to fit a small dataset can be the same.
    rows: dict[tuple[Any, ...], dict[str, Any]] = {}
    for path in solved:
        for row in read_json(path):
            rows.setdefault(tuple(row[name] for name in identity), row)
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(columns)
    for row in map(judged, rows.values()):
        table.writerow(_cell(name, row.get(name)) for name in columns)
    write_text(out, text.getvalue())


def _cell(column: str, value: Any) -> Any:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    return float(value) if column == "gamma" else value


def _import_only_pots_exact_solver() -> None:
    """The rest of POT takes twice as long to import as all else in this job takes to run."""
    if "ot" not in sys.modules and (spec := importlib.util.find_spec("ot")):
        package = sys.modules["ot"] = importlib.util.module_from_spec(spec)
        vars(package)["emd2"] = importlib.import_module("ot.lp").emd2
