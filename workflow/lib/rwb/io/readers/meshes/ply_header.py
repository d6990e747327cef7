"""The header of a PLY file: which elements follow, and how they are written."""

import re
from typing import Any, Literal, NamedTuple

import numpy as np

from rwb.errors import InputError
from rwb.io.readers.meshes.mesh import check_claim

_LONGEST = 1_000_000
_BYTE_ORDERS: dict[str, Literal["=", "<", ">"]] = {
    "ascii": "=",
    "binary_little_endian": "<",
    "binary_big_endian": ">",
}
_C_TYPES = {"char": "i1", "short": "i2", "int": "i4", "float": "f4", "double": "f8"}
_C_TYPES |= {"uchar": "u1", "ushort": "u2", "uint": "u4"}


class Property(NamedTuple):
    name: str
    dtype: np.dtype[Any]
    size_dtype: np.dtype[Any] | None  # the type of a list's leading length; None for a scalar


class Element(NamedTuple):
    name: str
    rows: int
    properties: list[Property]


class Header(NamedTuple):
    is_text: bool
    elements: list[Element]  # only those that have rows and properties
    comments: list[str]
    end: int


def read_header(content: bytes) -> Header:
    end = re.search(rb"[\r\n][ \t]*end_header[ \t]*(\r\n|\n|\r|\Z)", content[:_LONGEST])
    if not end or b"ply" not in content[:16].lower():
        raise InputError("not a PLY file, or one truncated within its header")
    form, comments = "", []
    elements: list[Element] = []
    for line in content[: end.start()].splitlines():
        match words := line.decode(errors="replace").lower().split():
            case ["format", name, *_] if name in _BYTE_ORDERS:
                form = name
            case ["element", name, rows] if rows.isdecimal():
                elements.append(Element(name, int(rows), []))
            case ["property", "list", size, kind, name] if form and elements:
                listed = Property(name, _dtype(kind, form), _dtype(size, form))
                elements[-1].properties.append(listed)
            case ["property", kind, *name_words] if form and elements and name_words:
                single = Property(" ".join(name_words), _dtype(kind, form), None)
                elements[-1].properties.append(single)
            case ["format" | "element" | "property", *_]:
                raise InputError(f"its header is damaged at {' '.join(words)[:80]!r}")
            case ["comment", *rest]:
                comments.append(" ".join(rest))
    elements = [element for element in elements if element.rows and element.properties]
    for element in elements:
        room = (len(content) - end.end()) // len(element.properties)
        check_claim(element.rows, f"{element.name[:40]!r} elements", room)
    return Header(form == "ascii", elements, comments, end.end())


def _dtype(name: str, form: str) -> np.dtype[Any]:
    if name not in _C_TYPES and not re.fullmatch(r"u?int(8|16|32|64)|float(16|32|64)", name):
        raise InputError(f"its header names the unknown type {name[:40]!r}")
    return np.dtype(_C_TYPES.get(name, name)).newbyteorder(_BYTE_ORDERS[form])
