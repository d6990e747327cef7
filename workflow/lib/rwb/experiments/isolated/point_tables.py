"""Points as CSV files for programs in other languages. Every number keeps all its digits."""

from __future__ import annotations

import csv
from pathlib import Path
from typing import Any, Iterable, Sequence

import numpy as np


def coordinate_names(dim: int) -> list[str]:
    return [f"x{axis + 1}" for axis in range(dim)]


def write_long_table(
    points: Sequence[np.ndarray], weights: Sequence[np.ndarray], path: Path
) -> None:
    """Write `measure,x1,…,weight` with a row for each point. Measures are numbered from 0."""
    rows = (
        [index, *row]
        for index, measure in enumerate(zip(points, weights))
        for row in np.column_stack(measure).tolist()
    )
    _write(["measure", *coordinate_names(points[0].shape[1]), "weight"], rows, path)


def write_points(points: np.ndarray, path: Path) -> None:
    """Write `x1,…` with a row for each point."""
    _write(coordinate_names(points.shape[1]), points.tolist(), path)


def _write(header: list[str], rows: Iterable[list[Any]], path: Path) -> None:
    with path.open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header)
        writer.writerows(rows)
