"""Point clouds in HDF5, as in ModelNet's release: `data` of shape (m, n, d), and `label`."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

import h5py
import numpy as np

from rwb.errors import InputError
from rwb.io.guards import limits, raw
from rwb.io.guards.notices import notice
from rwb.io.readers.item import Item
from rwb.io.readers.source import Source
from rwb.measures import Measure

_CACHE_BYTES = 100_000_000  # chunk cache, so that a chunk of many shapes is decompressed once
_NAMES = "shape_names.txt"


def items(path: Path, source: Source, seed: int) -> Iterator[Item]:
    with _open(path) as file:
        data = _array(file, "data")
        if data is None or data.ndim not in (2, 3):
            raise InputError(
                "it must hold an array `data` of shape (m, n, d), as ModelNet's release does, "
                f"but it holds {list(file)[:10]}; save the points as .npy or CSV"
            )
        limits.check(data.shape[-2], limits.ITEM_POINTS, "points")
        limits.check(math.prod(data.shape[-2:]), limits.DATASET_COORDINATES, "coordinates")
        count = len(data) if data.ndim == 3 else 1
        limits.check(count, limits.MEASURES, "measures")
        if (source.k, source.labels, source.count, source.columns) == (None,) * 4:
            limits.check(data.size, limits.DATASET_COORDINATES, "coordinates")
        read = partial(_read, data, _columns(data, source, path), source)
        for index in range(count) if source.labels is None else _select(file, count, source, path):
            yield Item(partial(read, index), "shape", index)


def _open(path: Path) -> h5py.File:
    cache = {"rdcc_nbytes": _CACHE_BYTES, "rdcc_nslots": 100_003}
    with suppress(OSError):  # many network drives have no locks
        return h5py.File(path, "r", locking=False, **cache)
    try:  # a file that this process has open must be opened with the same locking
        return h5py.File(path, "r", **cache)
    except OSError as error:
        raise InputError(
            f"not an HDF5 file, or one that is truncated or in use ({error})"
        ) from None


def _array(file: h5py.File, name: str) -> h5py.Dataset | None:
    """Return the array `name` or None, checking that it is stored in the file and within limits."""
    if (link := file.get(name, getlink=True)) is None:
        return None
    array = file[name] if isinstance(link, h5py.HardLink) else None
    if not isinstance(array, h5py.Dataset) or array.is_virtual or array.external:
        raise InputError(f"`{name}` is not an array that is stored in the file itself")
    if array.dtype.kind not in "iuf" or array.shape is None:
        raise InputError(f"`{name}` is of type {array.dtype}, not real numbers")
    limits.check(array.nbytes, limits.ARRAY_BYTES, "bytes")
    if array.chunks:  # each is unpacked whole, and one that was never written reads as zeros
        chunk = math.prod(array.chunks) * array.dtype.itemsize
        limits.check(chunk, max(array.nbytes, _CACHE_BYTES), "bytes in a chunk")
        needed = math.prod(-(-n // step) for n, step in zip(array.shape, array.chunks, strict=True))
        is_stored = array.id.get_num_chunks() >= needed
    else:
        is_stored = array.id.get_storage_size() >= array.nbytes
    if not is_stored:
        raise raw.overclaim(array.nbytes, "bytes")
    return array


def _columns(data: h5py.Dataset, source: Source, path: Path) -> slice:
    if data.shape[-1] == 6 and not source.columns:
        notice(path, "columns used: 1, 2, 3; left out: 4, 5, 6 (normals)")
        return slice(3)
    return slice(None)


def _read(data: h5py.Dataset, columns: slice, source: Source, index: int) -> Measure:
    # As in the resampled release, any first points are spread evenly over the shape.
    rows = slice(source.surface_points if source.format.holds == "surfaces" else None)
    return Measure((data[index, rows] if data.ndim == 3 else data[rows])[:, columns])


def _select(file: h5py.File, count: int, source: Source, path: Path) -> list[int]:
    labels = _array(file, "label")
    if labels is None or labels.size != count:
        raise InputError(f"it has no array `label` with a class for each of its {count:,} shapes")
    listing = path.with_name(_NAMES)
    names = raw.decode(raw.read_bytes(listing)).split() if listing.is_file() else []
    numbers = []
    for label in map(str, source.labels or ()):
        if label in names:
            numbers.append(names.index(label))
        elif label.isdecimal() and (not names or int(label) < len(names)):
            numbers.append(int(label))
        elif names:
            known = ", ".join(names[:40])
            raise InputError(f"no item has the label {label!r}; {_NAMES} lists {known}")
        else:
            raise InputError(f"the label {label!r} needs {_NAMES} beside it; or give its number")
    return np.flatnonzero(np.isin(labels[()], numbers)).tolist()
