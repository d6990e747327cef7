"""Wide tables: the first column or the header holds the bins, and the rest the inputs' weights."""

import logging
from collections.abc import Iterator
from functools import partial

import numpy as np

from rwb.errors import InputError
from rwb.io.guards.notices import notice
from rwb.io.readers.item import Item
from rwb.io.readers.source import Source
from rwb.io.readers.tables.bins import Bins, bins_of
from rwb.io.readers.tables.cells import Cells, is_numeric
from rwb.io.readers.tables.grouping import is_sorted
from rwb.io.readers.tables.header import counts_up, is_index
from rwb.io.readers.tables.names import look_alikes, spelled
from rwb.io.readers.tables.notation import Notation
from rwb.io.readers.tables.text_table import parse_cells
from rwb.measures import Floats, Measure
from rwb.spelling import option


def wide_items(content: str, place: object, source: Source) -> Iterator[Item]:
    """Yield each further column if the first holds the bins, or each row if the header does."""
    table, bins = parse_cells(content, place), bins_of(source)
    cells, notation = table.without_margins(place), Notation(table.separator)
    if source.columns:
        cells = _with_first_column(cells, source.columns[0])
    elif min(cells.text.shape) > 2 and is_index(cells.text[:, 0].tolist()):
        cells = _without_index(cells, bins, notation, place)
    if min(cells.text.shape) < 2:
        raise InputError("a wide table needs at least two rows and two columns")
    corner, down, across = cells.text[0, 0], cells.text[1:, 0].tolist(), cells.text[0, 1:].tolist()
    is_down = bool(source.columns) or _are_bins(down, bins)
    by_rows = _are_bins(across, bins) and (not is_down or bool(look_alikes({0: corner})))
    if not (by_rows or is_down):
        raise InputError("a wide table needs its bins as numbers, in its first column or header")

    rows = slice(0 if is_numeric(corner) and not by_rows else 1, None)
    body = cells.take(rows, slice(1, None))
    edge = cells.take([0], slice(1, None)) if by_rows else cells.take(rows, [0])
    where = "its header" if by_rows else f"column {cells.columns[0]}"
    used = f"the bins are in {where}, and each other {'row' if by_rows else 'column'} is an input"
    if bins and bins.are_names and not edge.where(is_numeric).all():
        points, is_clear = bins.places_of_input(edge), True
    else:
        points = notation.numbers(edge).ravel()
        is_clear = bool(source.columns) or by_rows or is_sorted(np.diff(points))
    if not is_clear:
        used += f"; these bins are in no order, so choose their column with {option('columns')}"
    notice(place, used, logging.INFO if is_clear else logging.WARNING)

    weights = _weights(body, notation, place)
    names = down if by_rows else across if rows.start else body.columns.tolist()
    axes = (corner,) if corner and rows.start and not by_rows else ()
    for name, its in zip(names, weights if by_rows else weights.T, strict=True):
        yield Item(partial(Measure, points, its), "measure", name, axes)


def _without_index(cells: Cells, bins: Bins | None, notation: Notation, place: object) -> Cells:
    """Drop a row counter, unless it names the inputs or there is nothing else for the bins."""
    across, second = cells.text[0, 1:].tolist(), cells.take(slice(1, None), [1])
    rest = cells.take(columns=slice(1, None))
    if not second.where(lambda cell: is_numeric(cell) or not cell).all():
        return rest
    if _are_bins(across, bins) and not counts_up(across, 0):
        if not _are_bins(across[:1], bins):
            return rest
        text = cells.text.copy()
        text[0, 0] = "index"
        return Cells(text, cells.lines, cells.columns)
    steps = np.diff(notation.numbers(second).ravel()) if all(second.text.flat) else np.zeros(1)
    has_bins = not counts_up(across, 0) and bool((steps > 0).all() or (steps < 0).all())
    if not (has_bins and steps[0] > 0):
        taken = "an index, and left out" if has_bins else "the bins, but may be an index"
        advice = f"choose the column of the bins with {option('columns')}"
        notice(place, f"its first column counts the rows and is taken for {taken}; {advice}")
    return rest if has_bins else cells


def _with_first_column(cells: Cells, asked: int | str) -> Cells:
    """Move the column of the bins to the front, and drop any that have no name, as an index."""
    header = cells.text[0].tolist()
    keys = cells.columns.tolist() if isinstance(asked, int) else list(map(spelled, header))
    if (key := asked if isinstance(asked, int) else spelled(asked)) not in keys:
        raise InputError(f"{option('columns')} asks for the column {asked!r}, which it lacks")
    first = keys.index(key)
    return cells.take(
        columns=[first, *(at for at, name in enumerate(header) if name and at != first)]
    )


def _are_bins(edge: list[str], bins: Bins | None) -> bool:
    is_named = bins and bins.are_names and any(map(bins.has, edge))
    return bool(is_named) or 2 * sum(map(is_numeric, edge)) > len(edge)


def _weights(body: Cells, notation: Notation, place: object) -> Floats:
    if (is_empty := body.text == "").any():
        notice(place, f"its {is_empty.sum():,} empty cells are taken for a weight of 0")
    weights = notation.numbers(Cells(np.where(is_empty, "0", body.text), body.lines, body.columns))
    if weights.min() < 0:
        body.refuse(weights < 0, "is a negative weight")
    return weights
