"""The rows of a table's chosen columns.

pandas parses the blocks of a large table. A block with anything unusual in it, and the last one,
which may hold totals, are parsed cell by cell, to find the location and the cause of any error.
"""

import io
import re
import sys
from collections import Counter
from collections.abc import Hashable
from typing import Any

import numpy as np

from rwb.io.guards import limits
from rwb.io.readers.tables.cells import Cells, is_numeric, split
from rwb.io.readers.tables.columns import Columns
from rwb.io.readers.tables.header import Layout
from rwb.io.readers.tables.notation import Notation
from rwb.io.readers.tables.text import COMMENT, Text, numbered
from rwb.measures import Floats

TOTAL = re.compile(r"(grand |sub)?(totals?|sum|summe|gesamt):?", re.IGNORECASE)
_MEAN = re.compile(r"(mean|average|avg):?", re.IGNORECASE)
_STATISTIC = re.compile(r"(sd|std|stdev|sem|min|max|median|count|n):?", re.IGNORECASE)


class Rows:
    def __init__(self, text: Text, layout: Layout, chosen: Columns) -> None:
        self._text, self._layout, self._chosen = text, layout, chosen
        self._notation = Notation(text.separator)
        self._width = max(chosen.titles) + 1
        self._labels = [at for at in chosen.left_out if at != chosen.measure]
        self.measures: list[str] = []  # each row's measure, if a column names it
        self.sample = layout.sample  # the first rows, and once they are read, the last ones too
        self.skipped: Counter[str] = Counter()  # the numbers of lines, by the reason

        parts, cells = [], 0
        for line, block, is_last in text.blocks(int(layout.sample.lines[0])):
            cells += (block.count("\n") + 1) * self._width
            limits.check(cells, limits.TABLE_CELLS, "cells")
            values = None if is_last else self._parsed(block)
            parts.append(self._examined(block, line, is_last) if values is None else values)
        self.values: Floats = np.concatenate(parts)  # the coordinates, and then any weight

    def _parsed(self, block: str) -> Floats | None:
        import pandas as pd  # a small table is read before this import would end

        chosen, separator = self._chosen, self._text.separator
        width = self._layout.sample.text.shape[1]
        types: dict[Hashable, Any] = dict.fromkeys(range(width), np.dtype(object))
        types.update(dict.fromkeys(chosen.numeric, np.dtype(float)))
        # Below a row of the full width, pandas refuses a longer one.
        first_row = (separator or " ").join("0" * width)
        is_exact = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)  # by default
        try:
            frame = pd.read_csv(
                io.StringIO(f"{first_row}\n{block}\n"),
                sep=separator or r"\s+",
                decimal=self._notation.decimal,
                header=None,
                low_memory=False,
                dtype=types,
                keep_default_na=False,
                na_values=[""],
                skipinitialspace=True,
                skip_blank_lines=False,
                float_precision=None if is_exact else "round_trip",
            )
        except ValueError:
            return None
        if len(frame) != block.count("\n") + 2:
            return None
        # The copy joins the columns of a type, which pandas would else visit one by one.
        frame = frame.copy().iloc[1:].dropna(how="all")
        values = frame[chosen.numeric].to_numpy()
        measures = [] if chosen.measure is None else frame[chosen.measure].fillna("").tolist()
        measures = [sys.intern(name.strip()) for name in measures]
        is_usual = (
            np.isfinite(values).all()
            and (chosen.weight is None or (values[:, -1] >= 0).all())
            and all(measures)
            and frame.drop(columns=list(chosen.titles)).isna().all(axis=None)
            and (separator or frame[self._always_filled()].notna().all(axis=None))
            and not any(word in block.lower() for word in ("total", "sum") if self._labels)
        )
        if not is_usual:
            return None
        self._notation.is_settled |= bool((values != np.round(values)).any())
        self.measures += measures
        return values

    def _examined(self, block: str, first_line: int, is_last: bool) -> Floats:
        chosen = self._chosen
        cells = split(numbered(block, first_line), self._text.separator, self._width)
        cells = self._without(cells, self._comments(cells), "comment")
        cells = self._without(cells, self._summaries(cells, is_last), "totals or statistics")
        if not len(cells.lines):
            return np.empty((0, len(chosen.numeric)))
        self._check_shape(cells)
        if is_last:
            self.sample = self.sample.take(self.sample.lines < cells.lines[0]).above(cells)
        values = self._notation.numbers(cells.take(columns=chosen.numeric))
        if chosen.weight is not None and values[:, -1].min() < 0:
            cells.take(columns=[chosen.weight]).refuse(values[:, -1:] < 0, "is a negative weight")
        if chosen.measure is not None:
            self._add_measures(cells.take(columns=[chosen.measure]), is_last)
        return values

    def _without(self, cells: Cells, rows: list[int], reason: str) -> Cells:
        if not rows:
            return cells
        self.skipped[reason] += len(rows)
        return cells.take(np.delete(np.arange(len(cells.lines)), rows))

    def _comments(self, cells: Cells) -> list[int]:
        """Return the rows that are comments. A row of numbers labelled like #12 is not one."""
        marked = [row for row, cell in enumerate(cells.text[:, 0]) if COMMENT.match(cell)]
        numbers = cells.take(marked, self._chosen.numeric).where(is_numeric)
        return [row for row, its in zip(marked, numbers, strict=True) if not its.all()]

    def _summaries(self, cells: Cells, is_last: bool) -> list[int]:
        """Return the rows of totals, and any final block of statistics, as ImageJ writes it."""
        found = set()
        for at in self._labels:
            column, usual = cells.text[:, at].tolist(), self._layout.sample.text[:3, at].tolist()
            if not any(map(TOTAL.fullmatch, usual[:1])):
                found |= {row for row, cell in enumerate(column) if TOTAL.fullmatch(cell)}
            start = len(column)
            while is_last and start and _is_summary(column[start - 1]):
                start -= 1
            end = column[start:]
            is_once = len(set(end)) == len(end) and set(end).isdisjoint(column[:start])
            if start and is_once and any(map(_MEAN.fullmatch, end)):
                found |= set(range(start, len(column)))
        return sorted(found)

    def _check_shape(self, cells: Cells) -> None:
        """Refuse rows with an extra number or, if split at spaces, a missing one: columns shift."""
        known = self._chosen.titles
        beyond = cells.take(columns=[at for at in range(len(cells.columns)) if at not in known])
        if (numbers := beyond.where(is_numeric)).any():
            line = self._layout.header_line
            above = f"line {line} does not name" if line else "the first rows do not have"
            beyond.refuse(numbers, f"is in a column that {above}")
        if beyond.text.any():
            self.skipped["text beside the table"] += int((beyond.text != "").any(axis=1).sum())
        if self._text.separator is None:
            needed = cells.take(columns=self._always_filled())
            if (needed.text == "").any():
                needed.refuse(needed.text == "", "is not a number")

    def _always_filled(self) -> list[int]:
        last = self._layout.sample.text
        return [at for at in self._chosen.titles if any(map(is_numeric, last[:1, at]))]

    def _add_measures(self, column: Cells, is_last: bool) -> None:
        if (column.text == "").any():
            column.refuse(column.text == "", "names no measure")
        self.measures += map(sys.intern, column.text[:, 0])
        last = self.measures[-1]
        if is_last and TOTAL.fullmatch(last) and self.measures.count(last) == 1:
            column.refuse(column.text == last, "looks like a row of totals; remove or rename it")


def _is_summary(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern in (TOTAL, _MEAN, _STATISTIC))
