"""OFF and its variants, [ST][C][N][4][n]OFF, whose extra values follow each vertex's position."""

import re
from array import array

import numpy as np

from rwb.errors import InputError
from rwb.io.readers.meshes.mesh import Faces, Mesh, check_claim
from rwb.io.readers.meshes.words import Words, numbers, plain, read_records, whole_numbers

_HEADER = re.compile(
    rb"""(?:\s|\#.*+)*+  (?: (?P<letters>[STCN4]*) (?P<any_dim>n)? OFF )?
    (?(any_dim) (?:\s|\#.*+)*+ (?P<dim>\d++) )
    (?:\s|\#.*+)*+ (?P<vertices>\d++) \s+ (?P<faces>\d++)
    (?: [ \t]+ -?\d+ | \s+ \d+ [ \t]* $ | [ \t]* (?=\#|$) )  # the edges, which are not used
    """,
    re.VERBOSE | re.MULTILINE,
)


def parse_off(content: bytes) -> Mesh:
    if re.search(rb"^\w*OFF[ \t]+BINARY", content[:1000], re.MULTILINE):
        raise InputError("binary OFF is not read; save it as OFF in text, or as PLY")
    text = plain(content)
    if not (header := _HEADER.match(text)):
        raise InputError("not an OFF file: it must start with OFF and the counts")
    letters, dim = header["letters"] or b"", int(header["dim"] or 3)
    vertices, faces = int(header["vertices"]), int(header["faces"])
    check_claim(vertices, "vertices", len(text) // 2)
    check_claim(faces, "faces", len(text) // 2)
    if not dim or (faces and dim != 3):
        raise InputError(f"its vertices have {dim} coordinates, where a mesh has 3")
    width = dim + (b"4" in letters)  # the last then divides the others
    # A colour has one to four numbers, and ends with its line.
    unused = dim * (b"N" in letters) + 2 * (b"ST" in letters)

    def read(words: Words) -> Mesh:
        coordinates, found = array("d"), Faces()
        for _ in range(vertices):
            coordinates.extend(numbers(words.take(width + unused)[:width]))
            words.end_record()
        for _ in range(faces):
            found.add(whole_numbers(words.take_list()))
            words.end_record()
        points = np.asarray(coordinates).reshape(-1, width)
        if width > dim:
            with np.errstate(all="ignore"):
                points = points[:, :dim] / points[:, dim:]
        return Mesh(points, found.sizes, found.corners)

    return read_records(text[header.end() :], read)
