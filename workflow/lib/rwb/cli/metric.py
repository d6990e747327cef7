"""`--metric NAME` or `--metric FILE`."""

from pathlib import Path
from typing import Any

import numpy as np

from rwb.errors import InputError
from rwb.io.guards.errors import naming
from rwb.io.loading.load import load_one
from rwb.io.readers.source import Source
from rwb.io.readers.tables.bins import read_named_support, with_bins
from rwb.io.readers.tables.matrix import CostMatrix, read_matrix
from rwb.measures import Measure
from rwb.transport.metric import GivenMetric


def metric_file(word: str | None) -> Path | None:
    """Return the value of --metric as a path if it has a dot or a slash, and otherwise None."""
    return Path(word) if word and ("." in word or "/" in word) else None


def read_metric(word: str | None, source: Source) -> GivenMetric:
    if not (path := metric_file(word)):
        return word
    if source.k is not None or source.normalize:
        raise InputError(
            "with a matrix as --metric, points are its rows and columns, so they must stay "
            "as they are: give tables, with --k all and without --normalize"
        )
    return read_matrix(path)


def for_rows(source: Source, metric: Any) -> Source:
    """Return how to read inputs that may name the rows of a cost matrix."""
    return with_bins(source, metric.rows) if isinstance(metric, CostMatrix) else source


def for_columns(source: Source, metric: Any) -> Source:
    """Return how to read an input that may name the columns of a cost matrix."""
    return with_bins(source, metric.columns) if isinstance(metric, CostMatrix) else source


def support_in(matrix: CostMatrix, path: Path | None) -> Measure | Path:
    """Return the matrix's columns that a file names, or all. Other files are read as usual."""
    if path is None:
        return Measure(np.arange(matrix.shape[1]))
    if not matrix.columns:
        return path
    with naming(path):
        named = read_named_support(path, matrix.columns)
    if named or not matrix.columns.numbers:
        return named or path
    numbered = load_one([path], for_columns(Source("points", k=None), matrix))
    return Measure(numbered.measures.flat_points)
