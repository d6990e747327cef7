"""STL, binary or in text."""

import re
from array import array

import numpy as np

from rwb.errors import InputError
from rwb.io.readers.meshes.mesh import Mesh, check_claim
from rwb.io.readers.meshes.words import numbers, plain

_HEADER_BYTES = 84
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("colour", "<u2")])
# A solid's name is passed over, since it may hold the other words.
_STATEMENT = re.compile(rb"vertex\s+(\S+)\s+(\S+)\s+(\S+)|facet|loop|solid.*")


def parse_stl(content: bytes) -> Mesh:
    count = content[_HEADER_BYTES - 4 : _HEADER_BYTES]
    faces, held = int.from_bytes(count, "little"), (len(content) - _HEADER_BYTES) / _FACET.itemsize
    if faces != held and (b"\0" not in count or content.startswith((b"\xff\xfe", b"\xfe\xff"))):
        return _from_text(plain(content).lower())
    if held < 0:
        raise InputError("the STL file is truncated within its header")
    check_claim(faces, "faces", int(held))
    if faces < int(held):  # less than a face more is padding
        raise InputError(f"the header counts {faces:,} faces, but the file holds {int(held):,}")
    vertices = np.frombuffer(content, _FACET, faces, _HEADER_BYTES)["corners"].reshape(-1, 3)
    return Mesh(vertices.astype(float), np.full(faces, 3), np.arange(3 * faces))


def _from_text(text: bytes) -> Mesh:
    if not re.search(rb"end[ \t_]*solid", text.rstrip().rpartition(b"\n")[2]):
        raise InputError("the STL file is truncated or damaged: it does not end with endsolid")
    coordinates, sizes, size = array("d"), array("q"), 0
    for statement in _STATEMENT.finditer(text):
        if statement[1]:
            coordinates.extend(numbers(list(statement.groups())))
            size += 1
        elif size:
            if size < 3:
                raise InputError(f"facet {len(sizes) + 1} lacks a vertex; is the file damaged?")
            sizes.append(size)
            size = 0
    vertices = np.asarray(coordinates).reshape(-1, 3)
    return Mesh(vertices, sizes, np.arange(len(vertices)))
