"""Read each input's group or number from a sample sheet."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from rwb.averaging.options import SheetOptions
from rwb.averaging.variation.labels import Labels, labels_for, names_of, rows_for
from rwb.errors import InputError
from rwb.io.guards.errors import naming
from rwb.io.readers.tables.cells import is_missing, is_number
from rwb.io.readers.tables.names import spelled
from rwb.io.readers.tables.text_table import TextTable, read_with_header
from rwb.measures import Measures

# Cells that mean a missing group. Words such as `null` are left out: they may name a genotype.
_MISSING_GROUP = re.compile(r"|NA|N/A|n/a|NaN|nan|#[A-Z/0]+[!?]?")
_WITH_THOUSANDS = re.compile(r"[-+−]?\d{1,3}([,.'’\xa0\u202f\u2009]\d{3})+([.,]\d+)?")


def read_labels(sheet: SheetOptions, inputs: Measures) -> Labels | None:
    if sheet.samples is None:
        return None
    table = read_with_header(Path(sheet.samples), "input")
    with naming(sheet.samples):
        keys = table.cells.text[:, _position(table, "input")].tolist()
        rows, spare = rows_for(names_of(inputs), keys)
        table = table._replace(cells=table.cells.take(rows))
        within = sheet.within and _values(table, sheet.within, may_be_numbers=False)
        adjust = {name: _values(table, name) for name in _covariates(table, sheet.adjust)}
        title = f"the column {sheet.by!r}"
        labels = labels_for(inputs, _values(table, sheet.by), within, adjust, title)
    warnings = [f"{sheet.samples}: {each}" for each in spare + labels.warnings]
    return labels._replace(warnings=warnings)


def _covariates(table: TextTable, given: str | list[str] | None) -> list[str]:
    if isinstance(given, str):
        return [given] if given in table.names else [name.strip() for name in given.split(",")]
    return given or []


def _values(table: TextTable, name: str, may_be_numbers: bool = True) -> list[Any]:
    column = _position(table, name)
    values = table.cells.text[:, column].copy()
    # A dose may well be called "none".
    is_given = np.array([cell.lower() == "none" or not is_missing(cell or "NA") for cell in values])
    has_number = any(
        is_number(cell) or _WITH_THOUSANDS.fullmatch(cell) for cell in values[is_given]
    )
    if may_be_numbers and has_number:  # "5 mg" and "10 mg" are groups
        numbers = table._replace(cells=table.cells.take(is_given)).numbers(column)
        if numbers is not None:
            values[is_given] = [int(each) if each % 1 == 0 else each for each in numbers.tolist()]
            values[~is_given] = None
            return list(values)
    return [None if _MISSING_GROUP.fullmatch(cell) else cell for cell in values]


def _position(table: TextTable, name: str) -> int:
    found = [at for at, title in enumerate(table.names) if spelled(title) == spelled(name)]
    if len(found) != 1:
        how_many = "more than one column" if found else "no column"
        raise InputError(f"it has {how_many} named {name!r}; its columns are {list(table.names)}")
    return found[0]
