"""Pictures as arrays of numbers: NumPy's files, and what Pillow misses in FITS."""

import math
import re
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from rwb.errors import InputError
from rwb.io.guards import limits, raw
from rwb.io.guards.arrays import read_arrays
from rwb.io.guards.notices import notice

_CHANNELS = (1, 3, 4)


def is_numpy(path: Path) -> bool:
    return raw.first_bytes(path, 6) == npy.MAGIC_PREFIX or path.suffix.lower() == ".npz"


def read_stack(path: Path) -> NDArray[Any]:
    """Read a NumPy file as an array of shape (pictures, rows, columns, channels)."""
    if raw.first_bytes(path, 6) == npy.MAGIC_PREFIX:
        with path.open("rb") as file:
            is_first = npy.read_magic(file) == (1, 0)
            shape = (npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0)(file)[0]
        _as_stack(np.broadcast_to(False, shape))  # its limits, before the memory is taken
    arrays = read_arrays(path)
    if len(arrays) != 1:
        raise InputError(f"it holds the arrays {sorted(arrays)}; save the pictures on their own")
    (array,) = arrays.values()
    check_real(array.dtype)
    stack = _as_stack(array)
    if array.ndim == 3 and stack.shape[3] > 1:
        notice(path, f"its shape {array.shape} is taken for one colour picture, not for a stack")
    if array.ndim == 4 and stack.shape[3] > 1 and array.shape[3] not in _CHANNELS:
        notice(path, f"the second axis of its shape {array.shape} is taken for colours")
    return stack


def _as_stack(array: NDArray[Any]) -> NDArray[Any]:
    stack = array[..., None] if array.ndim == 2 else array
    if stack.ndim == 3:
        stack = stack[None] if stack.shape[2] in _CHANNELS else stack[..., None]
    if stack.ndim == 4 and stack.shape[3] not in _CHANNELS:
        stack = np.moveaxis(stack, 1, 3)
    if stack.ndim != 4 or stack.shape[3] not in _CHANNELS or not stack.size:
        raise InputError(
            f"its shape is {array.shape}, but (pictures, rows, columns) is needed, "
            "with or without an axis of 1, 3 or 4 channels"
        )
    limits.check(math.prod(stack.shape[1:3]), limits.ITEM_POINTS, "pixels")
    return stack


def fits_values(stored: NDArray[Any], path: Path) -> NDArray[Any]:
    """Restore the sign, offset and scale of FITS values, which Pillow drops. Refuse a stack."""
    cards = re.findall(rb".{80}", raw.first_bytes(path, 100 * 2880), re.DOTALL)
    header: dict[bytes, float] = {}
    for card in cards:
        if card.rstrip() == b"END" and header.get(b"NAXIS"):
            break
        if found := re.match(rb"(NAXIS3?|BZERO|BSCALE) *= *([-+.\dE]+)", card):
            header[found[1]] = float(found[2])
    check_single(int(header.get(b"NAXIS3", 1)))
    stored = stored.astype(np.int16) if stored.itemsize == 2 else stored
    zero, factor = header.get(b"BZERO", 0), header.get(b"BSCALE", 1)
    return stored if (zero, factor) == (0, 1) else zero + float(factor) * stored


def check_single(pages: int) -> None:
    if pages > 1:
        raise InputError(f"it holds {pages} pictures; save each as a file of its own")


def check_real(dtype: np.dtype[Any] | None) -> None:
    if dtype is None or dtype.kind not in "biuf":
        raise InputError(f"its pixels are of type {dtype}, not real numbers")
