"""Parsing a table of points, and reporting which of its columns and lines were used."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rwb.errors import InputError
from rwb.io.guards import raw
from rwb.io.guards.notices import notice
from rwb.io.readers.source import Source
from rwb.io.readers.tables.cells import Cells
from rwb.io.readers.tables.columns import Columns, choose
from rwb.io.readers.tables.header import Layout, find_layout
from rwb.io.readers.tables.names import SAMPLER
from rwb.io.readers.tables.rows import Rows
from rwb.io.readers.tables.text import HEAD_LINES, Text
from rwb.measures import Floats
from rwb.spelling import option

_NO_OPTIONS = Source("points")


class PointTable(NamedTuple):
    points: Floats
    weights: Floats | None
    measures: list[str] | None  # the measure that each row belongs to
    columns: Columns
    sample: Cells  # its first and last rows


def read_table(
    path: Path, source: Source = _NO_OPTIONS, max_lines: int | None = None
) -> PointTable:
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    return parse_table(raw.decode(raw.read_table_bytes(path)), path, source, suffix, max_lines)


def parse_table(
    content: str, place: object, source: Source, suffix: str = "", max_lines: int | None = None
) -> PointTable:
    asked = [*(source.columns or ()), source.weight_column, source.measure_column]
    text = Text(content, suffix, [name for name in asked if isinstance(name, str)], max_lines)
    layout = find_layout(text.head, text.separator)
    chosen = choose(layout, source, suffix)
    rows = Rows(text, layout, chosen)
    count = len(rows.values)
    if not count:
        raise InputError("it has no rows of numbers")
    if text.claimed_rows not in (None, count):
        raise InputError(
            f"the count on top is {text.claimed_rows:,}, but there are {count:,} points; "
            "is it truncated?"
        )
    if _ends_in_sums(rows.values):
        chosen.doubts.append("its last row is the sum of the others, and may be a row of totals")
    skipped = [f"{n:,} line{'s' * (n > 1)} ({reason})" for reason, n in rows.skipped.items()]
    table = PointTable(
        rows.values[:, : len(chosen.coordinates)],
        None if chosen.weight is None else rows.values[:, -1],
        None if chosen.measure is None else rows.measures,
        chosen,
        rows.sample,
    )
    _tell(place, table, source, [*layout.skipped, *text.skipped, *skipped])
    return table


def array_table(
    array: NDArray[Any],
    place: object,
    source: Source,
    header: Sequence[str] = (),
    aliases: Sequence[Sequence[str]] = (),
    known: dict[int, str] | None = None,
) -> PointTable:
    """Build a table from a matrix, or from a structured array with its fields as the header.

    `aliases` and `known` are those of `Layout`.
    """
    fields = array.dtype.names
    names = list(header or fields or ()) or None
    columns = [array[name] for name in fields] if fields else list(array.T)
    if not len(array) or any(column.ndim != 1 for column in columns):
        raise InputError("it must have at least one record, with one value in each field")
    ends = np.r_[
        : min(HEAD_LINES, len(array)), max(HEAD_LINES, len(array) - HEAD_LINES) : len(array)
    ]
    text = np.array([column[ends].astype(str) for column in columns]).T.astype(object)
    sample = Cells(text, ends + 1, np.arange(len(columns)) + 1)
    chosen = choose(
        Layout(names, sample.take(slice(HEAD_LINES)), aliases=aliases, known=known), source, ""
    )
    for at in chosen.numeric:
        if columns[at].dtype.kind not in "iuf":
            raise InputError(f"the field {chosen.titles[at]} does not hold real numbers")
    table = PointTable(
        np.column_stack([columns[at] for at in chosen.coordinates]),
        None if chosen.weight is None else columns[chosen.weight],
        None if chosen.measure is None else columns[chosen.measure].astype(str).tolist(),
        chosen,
        sample,
    )
    _tell(place, table, source, [])
    return table


def _ends_in_sums(values: Floats) -> bool:
    with np.errstate(all="ignore"):
        is_sum = np.allclose(values[:-1].sum(axis=0), values[-1], rtol=1e-6, atol=0)
    return len(values) > 4 and is_sum and bool(values[-1].all())


def _may_be_measured(weights: Floats, table: PointTable) -> bool:
    """Return whether a `weight` column may be a measured value, such as body weight.

    It is not if it is constant, sums to 1, or accompanies only plain coordinates such as x and y.
    """
    if np.ptp(weights) == 0 or not (table.columns.axes or table.columns.left_out):
        return False
    owners = np.unique(table.measures or np.zeros(len(weights)), return_inverse=True)[1]
    totals = np.bincount(owners, weights)
    return not (np.allclose(totals, 1, atol=0.01) or np.isclose(totals.sum(), 1, atol=0.01))


def _tell(place: object, table: PointTable, source: Source, skipped: list[str]) -> None:
    chosen = table.columns
    used = f"columns used: {chosen.titles_of(chosen.coordinates)}"
    for role, at in (("weights", chosen.weight), ("measures", chosen.measure)):
        used += "" if at is None else f"; {role}: {chosen.titles[at]}"
    by_reason: dict[str, list[int]] = {}
    for at, reason in sorted(chosen.left_out.items()):
        by_reason.setdefault(reason, []).append(at)
    left_out = [
        f"{chosen.titles_of(its)} ({reason})" for reason, its in by_reason.items()
    ] + skipped
    parts = [used, f"left out: {', '.join(left_out)}" if left_out else "", *chosen.doubts]
    is_guess = not source.columns and bool(chosen.doubts or set(by_reason) - {"index", SAMPLER})
    parts.append(f"choose others with {option('columns')}" if is_guess else "")
    line = "; ".join(filter(None, parts))
    is_plain = not (is_guess or chosen.doubts) and all(at.endswith("(comment)") for at in skipped)
    notice(place, line, logging.INFO if is_plain else logging.WARNING)
    is_unasked = source.weight_column is None and not source.rows_per_measure
    if table.weights is not None and is_unasked and _may_be_measured(table.weights, table):
        notice(
            place,
            f"the column {chosen.titles[chosen.numeric[-1]]!r} is taken for each row's mass; "
            f"confirm that with {option('weight_column')}, "
            f"or list it in {option('columns')} if it is a coordinate",
        )
