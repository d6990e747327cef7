"""Wavefront OBJ files, of which only the vertices and the faces are read."""

import re
from array import array

import numpy as np

from rwb.errors import InputError
from rwb.io.readers.meshes.mesh import Faces, Mesh, check_size
from rwb.io.readers.meshes.words import lines, numbers, plain, shown


def parse_obj(content: bytes) -> Mesh:
    text = plain(content)
    if b"\\\n" in text:
        text = _joined(text)
    check_size(text.count(b"\nv "), "vertices")  # most are counted so, before they take memory
    check_size(text.count(b"\nf "), "faces")
    coordinates, faces = array("d"), Faces()
    for line in lines(text):
        keyword, *values = line
        if keyword in (b"v", b"f") and len(values) < 3:
            raise InputError(f"the line {shown(line)} is incomplete; is the file truncated?")
        if keyword == b"v":
            coordinates.extend(numbers(values[:3]))
        elif keyword == b"f":
            faces.add([_corner(value, len(coordinates) // 3) for value in values])
        elif keyword == b"surf":
            raise InputError("it has curved surfaces, which are not read; export it as polygons")
    return Mesh(np.asarray(coordinates).reshape(-1, 3), faces.sizes, faces.corners)


def _joined(text: bytes) -> bytes:
    """Drop comments, which may end in a Windows path, then join lines ending in a backslash."""
    return re.sub(rb"#.*", b"", text).replace(b"\\\n", b" ")


def _corner(value: bytes, vertices_so_far: int) -> int:
    word = value.partition(b"/")[0]
    if not word.removeprefix(b"-").isdigit() or len(word) > 15 or not (index := int(word)):
        raise InputError(f"the corner {shown([value])} of a face names no vertex")
    return index - 1 if index > 0 else vertices_so_far + index
