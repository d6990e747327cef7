"""NumPy's .npy and .npz files, read without trusting their headers and without pickles."""

import math
import zipfile
from pathlib import Path
from typing import IO, Any

from numpy.lib import format as npy
from numpy.typing import NDArray

from rwb.errors import InputError
from rwb.io.guards import limits, raw


def read_arrays(path: Path) -> dict[str, NDArray[Any]]:
    """Return the arrays of an .npz by name, or that of an .npy under the name `points`."""
    if raw.first_bytes(path, 2) != b"PK":
        with path.open("rb") as file:
            return {"points": _read_array(file, path.stat().st_size)}
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
        limits.check(sum(member.file_size for member in members), limits.ARRAY_BYTES, "bytes")
        arrays = {}
        for member in members:
            with archive.open(member) as stream:
                arrays[member.filename.removesuffix(".npy")] = _read_array(stream, member.file_size)
        return arrays


def _read_array(stream: IO[bytes], size: int) -> NDArray[Any]:
    if stream.read(len(npy.MAGIC_PREFIX)) != npy.MAGIC_PREFIX:
        raise InputError("not a NumPy .npy or .npz file, or a damaged one")
    stream.seek(0)
    first_version = npy.read_magic(stream) == (1, 0)
    read_header = npy.read_array_header_1_0 if first_version else npy.read_array_header_2_0
    shape, _, dtype = read_header(stream)
    if dtype.hasobject:
        raise InputError("it holds pickled Python objects, which are never loaded; save numbers")
    claimed = math.prod(shape) * dtype.itemsize
    if claimed > size - stream.tell():
        raise raw.overclaim(claimed, "bytes")
    if claimed < size - stream.tell():
        raise InputError("more data follows the array; save several arrays with numpy.savez")
    limits.check(claimed, limits.ARRAY_BYTES, "bytes")
    stream.seek(0)
    return npy.read_array(stream, allow_pickle=False)
