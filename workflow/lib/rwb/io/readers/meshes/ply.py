"""PLY, binary or in text, with faces of any size and any further elements."""

from array import array
from functools import partial
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rwb.errors import InputError
from rwb.io.readers.meshes.mesh import Faces, Mesh, check_size, truncated
from rwb.io.readers.meshes.ply_header import Element, Header, read_header
from rwb.io.readers.meshes.words import Words, numbers, plain, read_records, whole_numbers
from rwb.io.writers.clouds import FLAT_PLY
from rwb.measures import Ints

# The values of an element's properties. Those of the list of corners are run together under
# "corners", with each row's number of them under "sizes".
Columns: TypeAlias = dict[str, NDArray[Any]]
_FACES = ("face", "faces", "tristrips")
_OF_A_VERTEX = ("x", "y", "z", "weight")


def parse_ply(content: bytes) -> Mesh:
    header = read_header(content)
    if header.is_text:
        return read_records(plain(content[header.end :]), partial(_from_text, header))
    found, at = {}, header.end
    for element in header.elements:
        columns, at = _alike_rows(content, at, element) or _unlike_rows(content, at, element)
        found[element.name] = columns
    if content[at:].strip(b"\0 \r\n"):
        raise InputError("it holds more than its header counts; is the file damaged?")
    return _mesh(header, found)


def _mesh(header: Header, found: dict[str, Columns]) -> Mesh:
    if not (vertex := found.get("vertex", found.get("vertices"))):
        raise InputError("the mesh is empty: it has no vertices with x, y and z")
    axes = next((FLAT_PLY[comment] for comment in header.comments if comment in FLAT_PLY), "xyz")
    if missing := [axis for axis in axes if axis not in vertex]:
        raise InputError(f"its vertices have no property {missing[0]}")
    with np.errstate(invalid="ignore"):  # a signalling NaN
        vertices = np.column_stack([vertex[axis].astype(float) for axis in axes])
    if not (name := next((name for name in _FACES if name in found), None)):
        return Mesh(vertices, weights=vertex.get("weight"))
    if "corners" not in found[name]:
        raise InputError("its faces have no list of vertex_indices")
    sizes, corners = found[name]["sizes"], found[name]["corners"]
    return Mesh(
        vertices, *(_of_strips(sizes, corners) if name == "tristrips" else (sizes, corners))
    )


def _of_strips(sizes: Ints, corners: Ints) -> tuple[Ints, Ints]:
    """Convert strips to triangles: any three consecutive corners form one, and −1 ends a strip."""
    check_size(len(corners), "corners of strips")
    run = np.insert(corners.astype(int), np.cumsum(sizes), -1)
    triangles = np.column_stack([run[:-2], run[1:-1], run[2:]])
    triangles = triangles[(triangles != -1).all(axis=1)]
    return np.full(len(triangles), 3), triangles.ravel()


def _lists(element: Element) -> list[int]:
    return [at for at, each in enumerate(element.properties) if each.size_dtype]


def _corner_list(element: Element) -> int | None:
    """Return the index of the property that lists the corners: by name, or else the first list."""
    lists = _lists(element) if element.name in _FACES else []
    named = [at for at in lists if element.properties[at].name.startswith("vertex_ind")]
    return next(iter(named or lists), None)


def _from_text(header: Header, words: Words) -> Mesh:
    return _mesh(header, {element.name: _text_rows(words, element) for element in header.elements})


def _text_rows(words: Words, element: Element) -> Columns:
    properties, lists, corner_list = element.properties, _lists(element), _corner_list(element)
    kept = [at for at, each in enumerate(properties) if each.name in _OF_A_VERTEX]
    kept = [at for at in kept if at not in lists]
    values, faces = array("d"), Faces()
    for _ in range(element.rows):
        if not lists:
            row = words.take(len(properties))
            values.extend(numbers([row[at] for at in kept]))
        else:
            cells = [words.take_list() if each.size_dtype else words.take(1) for each in properties]
            values.extend(numbers([cells[at][0] for at in kept]))
            if corner_list is not None:
                faces.add(whole_numbers(cells[corner_list]))
        words.end_record()
    columns: Columns = {}
    for at, column in zip(kept, np.asarray(values).reshape(element.rows, -1).T, strict=True):
        name, dtype, _ = properties[at]
        # Rounded as declared, the numbers are those of the file's binary twin.
        with np.errstate(over="ignore"):
            columns[name] = column.astype(dtype) if dtype.kind == "f" else column
    if corner_list is not None:
        columns |= {"sizes": np.asarray(faces.sizes), "corners": np.asarray(faces.corners)}
    return columns


def _alike_rows(content: bytes, start: int, element: Element) -> tuple[Columns, int] | None:
    """Read all rows at once and return them with their end, or None if list lengths vary."""
    places, end = _row(content, start, element)
    stride = end - start
    if start + element.rows * stride > len(content):
        if not _lists(element):
            raise truncated()
        return None

    def view(at: int, size: int, dtype: np.dtype[Any]) -> NDArray[Any]:
        return np.ndarray((element.rows, size), dtype, content, at, (stride, dtype.itemsize))

    columns, corner_list = {}, _corner_list(element)
    for index, (name, dtype, size_dtype) in enumerate(element.properties):
        at, size = places[index]
        if not size_dtype:
            columns[name] = view(at, 1, dtype)[:, 0]
        elif (view(at - size_dtype.itemsize, 1, size_dtype) != size).any():
            return None
        elif index == corner_list:
            columns["sizes"] = np.broadcast_to(size, element.rows)
            columns["corners"] = view(at, size, dtype).ravel()
    return columns, start + element.rows * stride


def _unlike_rows(content: bytes, at: int, element: Element) -> tuple[Columns, int]:
    corner_list = _corner_list(element)
    kept = {
        index: bytearray()
        for index, (name, _, size_dtype) in enumerate(element.properties)
        if index == corner_list or (name in _OF_A_VERTEX and not size_dtype)
    }
    sizes = array("q")
    for _ in range(element.rows):
        places, at = _row(content, at, element)
        for index, values in kept.items():
            first, size = places[index]
            values += content[first : first + size * element.properties[index].dtype.itemsize]
            if index == corner_list:
                sizes.append(size)
    columns: Columns = {"sizes": np.asarray(sizes)}
    for index, values in kept.items():
        name, dtype, _ = element.properties[index]
        columns["corners" if index == corner_list else name] = np.frombuffer(values, dtype)
    return columns, at


def _row(content: bytes, at: int, element: Element) -> tuple[list[tuple[int, int]], int]:
    """Return the offset and the number of each property's values, and the end of the row."""
    places = []
    for _, dtype, size_dtype in element.properties:
        size = 1
        if size_dtype:
            order: Literal["big", "little"] = "big" if size_dtype.str[0] == ">" else "little"
            size = int.from_bytes(content[at : at + size_dtype.itemsize], order)
            at += size_dtype.itemsize
        places.append((at, size))
        at += size * dtype.itemsize
    if at > len(content):
        raise truncated()
    return places, at
