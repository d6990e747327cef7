"""Inputs that give their points as labels of a cost matrix's rows or columns."""

import csv
import io
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rwb.errors import InputError
from rwb.io.guards.notices import first_few, notice
from rwb.io.readers.source import Source
from rwb.io.readers.tables.cells import Cells, is_number
from rwb.io.readers.tables.names import spelled
from rwb.io.readers.tables.rows import TOTAL
from rwb.io.readers.tables.table import PointTable, parse_table
from rwb.io.readers.tables.text_table import TextTable, only_table, parse_cells
from rwb.measures import Floats, Measure
from rwb.spelling import option

_HEADER_ROWS = 20  # the number of top rows that are searched for a column's name


class Bins:
    """The labels of a cost matrix's rows or columns. A bin's point is its index (place) from 0."""

    def __init__(self, labels: Sequence[str], path: Path) -> None:
        self.labels, self._path = tuple(labels), path
        self.are_names = not all(map(is_number, labels))
        keys = map(_key, labels) if self.are_names else map(_number, labels)
        self._places: dict[object, int] = {key: place for place, key in enumerate(keys)}
        if len(self._places) < len(labels):
            twice = next(label for at, label in enumerate(labels) if self.place(label) != at)
            raise InputError(f"it has the label {twice!r} twice")
        # Whether inputs give labels rather than indices. The first input decides for all others.
        self.are_used: bool | None = None
        # The bins for numeric inputs. Named bins may have them on the matrix's other edge.
        self.numbers: Bins | None = None if self.are_names else self

    def place(self, label: str) -> int | None:
        if self.are_names:
            return self._places.get(_key(label))
        return self._places.get(_number(label)) if is_number(label) else None

    def has(self, label: str) -> bool:
        return self.place(label) is not None

    def places(self, cells: Cells) -> Floats:
        """Return the index of each cell's label."""
        places = [self.place(cell) for cell in cells.text.flat]
        if None in places:
            cells.refuse(~cells.where(self.has), f"is not a label of {self}")
        self.are_used = True
        return np.array(places, float)

    def places_of_input(self, cells: Cells) -> Floats:
        """Return an input's `places`, and from then on treat numbers as indices, not labels."""
        if self.numbers and self.numbers.are_used:
            raise InputError(
                f"it names its bins, but an earlier file gives their numbers in {self._path}; "
                "use names in all files, or numbers in all"
            )
        self.numbers = None
        return self.places(cells)

    def in_use(self) -> "Bins | None":
        """Return the named or numbered bins that the files used, or None if they gave indices."""
        return next((bins for bins in (self, self.numbers) if bins and bins.are_used), None)

    def labels_at(self, places: Floats) -> NDArray[Any]:
        labels = np.array(self.labels, object) if self.are_names else np.array(list(self._places))
        return labels[places.astype(int)]

    def numbered(self, measure: Measure, place: object) -> Measure:
        """Replace points that are numeric labels by their indices."""
        if not self.numbers or measure.dim != 1:
            return measure
        if self.are_names:
            return self.numbers.numbered(measure, place)
        values = measure.points[:, 0].tolist()
        places = [self._places.get(value) for value in values]
        if self.are_used is None:
            self.are_used = None not in places or not set(values) <= set(range(len(self.labels)))
            if not self.are_used:
                notice(
                    place,
                    f"not all its bins are labels of {self._path}, so the bins of the inputs are "
                    "taken for places in the matrix, counted from 0",
                )
        if not self.are_used:
            return measure
        if None in places:
            raise InputError(f"its bin {values[places.index(None)]:g} is not a label of {self}")
        return Measure(np.array(places, float), measure.weights)

    def __str__(self) -> str:
        return f"{self._path}, which has {first_few([*map(repr, self.labels)])}"


@dataclass(frozen=True)
class BinnedSource(Source):
    """How the files are read if their points are the bins of a cost matrix with labels."""

    bins: Bins = field(kw_only=True)


def with_bins(source: Source, bins: Bins | None) -> Source:
    keys = {key.name: getattr(source, key.name) for key in fields(Source)}
    return BinnedSource(**keys, bins=bins) if bins else Source(**keys)


def bins_of(source: Source) -> Bins | None:
    return source.bins if isinstance(source, BinnedSource) else None


def parse_named_bins(content: str, place: object, source: Source, bins: Bins) -> PointTable:
    """Read a table in which a column names the bins. If none does, they must be numbers."""
    table = _parse(content, place, bins)
    if (column := _column_of_names(table.cells, bins, source)) is None:
        try:
            return parse_table(content, place, source)
        except InputError as error:
            raise InputError(f"{error}; and no column holds the labels of {bins}") from None
    if sum(map(bins.has, table.cells.text[0])) > 2:
        raise InputError(
            f"its header names bins; if each row is an input, give {option('wide', True)}"
        )
    is_label = table.cells.take(columns=[column]).where(bins.has)[:, 0]
    if (is_total := table.cells.where(TOTAL.fullmatch).any(axis=1) & ~is_label)[1:].any():
        notice(place, "its totals are left out")
    cells = table.cells.take(np.r_[True, ~is_total[1:]])
    rows = slice(_first_row(cells, column, bins), None)
    places = bins.places_of_input(cells.take(rows, [column]))
    cells.text[rows, column] = places.astype(int).astype(str)
    has_value, names = (cells.text[rows] != "").any(axis=0), cells.text[max(rows.start - 1, 0)]
    for at in np.flatnonzero(~has_value):
        if spelled(names[at]) in ("weight", "weights", spelled(str(source.weight_column))):
            raise InputError(f"the column {names[at]!r} has no weights, as all its cells are empty")
    asked = replace(source, columns=[column + 1])
    points = parse_table(_as_text(table._replace(cells=cells)), place, asked)
    chosen = points.columns
    numeric = [at for at in chosen.left_out if cells.take(rows, [at]).where(is_number).all()]
    if numeric and chosen.weight is None and not source.columns:
        wide = f", or {option('wide', True)} if each such column is an input" if numeric[1:] else ""
        raise InputError(
            f"the column {chosen.titles[numeric[-1]]!r} may hold the bins' weights; if so, give "
            f"{option('weight_column', chosen.asked(numeric[-1]))}{wide}; "
            f"if there are no weights, give {option('columns', [chosen.asked(column)])}"
        )
    return points


def read_named_support(path: Path, bins: Bins) -> Measure | None:
    """Read the bins that a file names, which needs no weights. Return None if it names none."""
    if not bins.are_names or path.suffix.lower() in (".npy", ".npz", ".ply"):
        return None
    cells = _parse(only_table(path), path, bins).cells
    if len(cells.lines) == 1:  # the names stand in a row
        return Measure(bins.places(cells))
    if (column := _column_of_names(cells, bins, Source("points"))) is None:
        return None
    places = bins.places(cells.take(slice(_first_row(cells, column, bins), None), [column]))
    return Measure(list(dict.fromkeys(places.tolist())))


def _parse(content: str, place: object, bins: Bins) -> TextTable:
    """Split the text into cells, without splitting a single column at the spaces in its labels."""
    is_list = any(" " in line and bins.has(line) for line in content.split("\n"))
    return parse_cells(content, place, "\t" if is_list else None)


def _column_of_names(cells: Cells, bins: Bins, source: Source) -> int | None:
    """Return the column with the most labels, among those that have no other purpose."""
    tops = [set(map(spelled, column)) for column in cells.text[:_HEADER_ROWS].T]

    def is_asked(at: int, *asked: int | str | None) -> bool:
        return at + 1 in asked or any(
            isinstance(it, str) and spelled(it) in tops[at] for it in asked
        )

    others = source.weight_column or "weight", source.measure_column or "measure"
    counts = cells.where(bins.has).sum(axis=0)
    free = [
        at
        for at in np.flatnonzero(counts).tolist()
        if (is_asked(at, *source.columns) if source.columns else not is_asked(at, *others))
    ]
    return max(free, key=lambda at: counts[at], default=None)


def _first_row(cells: Cells, column: int, bins: Bins) -> int:
    """Return the first row below the header."""
    is_label = cells.take(columns=[column]).where(bins.has)[:, 0]
    return int((is_label | cells.where(is_number).any(axis=1)).argmax())


def _as_text(table: TextTable) -> str:
    """Write the cells back, each row on its own line, so that messages name the file's lines."""
    text, written = io.StringIO(), 0
    writer = csv.writer(text, delimiter=table.separator or " ", lineterminator="\n")
    for line, row in zip(table.cells.lines, table.cells.text.tolist(), strict=True):
        text.write("\n" * (line - written - 1))
        writer.writerow(row)
        written = line
    return text.getvalue()


def _key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).split())


def _number(label: str) -> float:
    return float(label.replace(",", ".").replace("−", "-"))
