"""Read and write the experiments' CSV files, keeping a user's names as text."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rwb.io.atomic import write_text
from rwb.io.guards.errors import parsed
from rwb.io.writers.sheets import as_csv, inert

if TYPE_CHECKING:
    import pandas as pd

_NAMES = ["method", "contamination", "at_edge"]
_APOSTROPHE_OF_INERT = re.compile(r"^'(?=[-=+@\t\r])")


def write_rows(rows: Iterable[Mapping[Any, Any]], columns: Sequence[str], path: Path) -> None:
    """Write the rows' values under these columns. A missing value or a NaN is an empty cell."""
    cells = ([_cell(name, row.get(name)) for name in columns] for row in rows)
    write_text(path, as_csv(columns, cells))


def read_rows(path: Path, columns: Sequence[str] | None = None) -> "pd.DataFrame":
    """Read what `write_rows` wrote. A name such as NA, 007 or =1+1 comes back as it was."""
    import pandas as pd  # the jobs that only write rows start faster without it

    options = {"keep_default_na": False, "na_values": [""], "float_precision": "round_trip"}
    rows: pd.DataFrame = parsed(
        path, pd.read_csv, usecols=columns, dtype=dict.fromkeys(_NAMES, str), **options
    )
    for name in rows.columns.intersection(_NAMES):
        rows[name] = rows[name].str.replace(_APOSTROPHE_OF_INERT, "", regex=True)
    return rows.rename(columns=lambda name: _APOSTROPHE_OF_INERT.sub("", name))


def _cell(column: str, value: Any) -> Any:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    return inert(value) if column in _NAMES else value
