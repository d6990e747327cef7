"""Writing weighted points as PLY and NumPy files that rwb can read back."""

from collections.abc import Sequence
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rwb.io.atomic import atomic
from rwb.measures import Measure

# PLY comments that mark 1-D and 2-D points, with their real axes. The others are written as 0.
FLAT_PLY = {"rwb: points on a line": "x", "rwb: points in a plane": "xy"}


def write_ply(measure: Measure, path: Path) -> None:
    """Write points of up to three dimensions as PLY vertices with the property `weight`."""
    header = [
        "ply",
        "format binary_little_endian 1.0",
        *(f"comment {text}" for text, axes in FLAT_PLY.items() if len(axes) == measure.dim),
        f"element vertex {len(measure)}",
        *(f"property double {name}" for name in ("x", "y", "z", "weight")),
        "end_header\n",
    ]
    zeros = np.zeros((len(measure), 3 - measure.dim))
    rows = np.column_stack([measure.points, zeros, measure.weights]).astype("<f8")
    with atomic(path) as scratch:
        scratch.write_bytes("\n".join(header).encode() + rows.tobytes())


def write_npy(measure: Measure, axes: Sequence[str], path: Path) -> None:
    """Write a structured array, so that the weights are not mistaken for a coordinate."""
    rows = np.column_stack([measure.points, measure.weights])
    fields = np.dtype([(name, np.float64) for name in (*axes, "weight")])
    write_array(rows.ravel().view(fields), path)


def write_array(array: NDArray[Any], path: Path) -> None:
    # Given a real file, np.save can lose the end on a full disk, and raise no error.
    np.save(content := BytesIO(), array)
    with atomic(path) as scratch:
        scratch.write_bytes(content.getvalue())  # a view left in a traceback crashes Python 3.12.1


def write_npz(measure: Measure, path: Path) -> None:
    with atomic(path) as scratch, scratch.open("wb") as file:
        np.savez(file, points=measure.points, weights=measure.weights)
