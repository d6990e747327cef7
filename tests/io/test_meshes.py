"""Mesh and cloud files in the forms that programs write. All are synthetic."""

import struct
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rwb
from forms import QUADS, TRIANGLES, VERTICES, cloud, off, peak_of_refusal, put
from rwb.io.guards import limits
from rwb.io.readers.meshes.polygons import triangulate

CASES = Path(__file__).parents[1] / "cases" / "meshes"
MIXED = [*QUADS[:6].tolist(), *TRIANGLES[12:].tolist()]
CLOUD = cloud(30)
XYZ = ["float x", "float y", "float z"]
CORNERS = "list uchar int vertex_indices"
CODES = {"uchar": "B", "ushort": "H", "int": "i", "uint": "I", "float": "f", "double": "d"}
ENCODINGS = ["ascii", "binary_little_endian", "binary_big_endian"]


@pytest.fixture
def points(read, tmp_path):
    def points(name, content):
        dataset = read(put(tmp_path / name, content), "meshes", k=None, normalize=False)
        return dataset.measures.flat_points

    return points


@pytest.mark.parametrize(
    ("case", "within"),
    [
        ("one-stray-point/stray.ply", 0.03),
        ("ply-of-mixed-faces/mixed.ply", 0.13),
        ("off-with-a-pentagon/polygons.off", 0.13),
        ("off-with-normals/normals.off", 0),
        ("off-with-wrapped-faces/wrapped.off", 0),
        ("stl-with-end-solid/spaced.stl", 0),
        ("obj-without-faces/cloud.obj", 0),
        ("depth-scan-with-holes/holes.ply", 0),
        ("ply-with-a-camera/camera.ply", 0),
    ],
)
def test_a_case_lies_at_its_clean_twin(read, case, within):
    paths = next((CASES / case).parent.glob("clean.*")), CASES / case
    clean, other = (read(path, "meshes", k=None).measures[0] for path in paths)
    zeta = (0, 0.002016130) if "stray" in case else 0
    assert rwb.robust_transport(clean, other, zeta).distance <= within + 1e-6


def rows(values, prefix="", suffix=""):
    return "".join(f"{prefix}{' '.join(map(str, row))}{suffix}\n" for row in values)


def ply(encoding, **elements):
    """Each element is its properties and its rows."""
    header, body = f"ply\nformat {encoding} 1.0\ncomment before end_header\n", b""
    for name, (properties, table) in elements.items():
        header += f"element {name} {len(table)}\n" + "".join(f"property {p}\n" for p in properties)
        for row in table:
            codes, values = "", []
            for declared, value in zip(properties, row, strict=True):
                *size, code = (CODES[w] for w in declared.removeprefix("list ").split()[:-1])
                codes += size[0] + code * len(value) if size else code
                values += [len(value), *value] if size else [value]
            order = ">" if "big" in encoding else "<"
            is_text = encoding == "ascii"
            body += rows([values]).encode() if is_text else struct.pack(order + codes, *values)
    return f"{header}end_header\n".encode() + body


def family(keyword, suffix="", face_suffix="", vertices=VERTICES):
    faces = rows([[len(face), *face] for face in MIXED], suffix=face_suffix)
    return f"{keyword}\n16 18 0\n{rows(vertices, suffix=suffix)}{faces}"


def wrapped(text, width):
    head, words = text.split("\n", 2)[:2], text.split("\n", 2)[2].split()
    return rows([head[:1], head[1:], *(words[at:][:width] for at in range(0, len(words), width))])


def stl(faces=TRIANGLES, end="endsolid"):
    loops = (rows(VERTICES[face], " vertex ") for face in faces)
    facets = "".join(f"facet normal 0 0 0\nouter loop\n{x}endloop\nendfacet\n" for x in loops)
    return f"solid vertex 1 2 3\n{facets}{end}\n"


TEXT_FORMS = {
    "colours.off": family("COFF", " 255 0 0 255", " 0.5 0.5 0.5"),
    "normals.noff": family("NOFF", " 0 0 1"),
    "normals-below.off": family("NOFF", "\n0 0 1"),
    "everything.off": family("STCNOFF", " 0 0 1 .1 .2 .3 1 .5 .5", " 7"),
    "homogeneous.off": family("4OFF", " 2", vertices=2 * VERTICES),
    "dimension.off": family("nOFF\n3"),
    "no-keyword.off": family(""),
    "no-edges.off": family("OFF").replace("16 18 0", "16 18"),
    "counts-wrapped.off": family("OFF").replace("16 18 0", "16\n18\n0"),
    "one-line.off": family("OFF").replace("\n", " "),
    **{f"wrapped-at-{width}.off": wrapped(family("OFF"), width) for width in (1, 2, 3, 4, 7)},
    "savetxt.off": family("OFF").replace("\n3 ", "\n3.0e+00 "),
    "utf-16.off": family("OFF").encode("utf-16"),
    "unused-hole.off": off(TRIANGLES + 1, [[np.nan] * 3, *VERTICES]),
    "an-edge-and-a-point.off": off([[0, 9], [3], *MIXED]),
    "colours.obj": rows(VERTICES, "v ", " 1 0 0") + "# C:\\\n" + rows(QUADS + 1, "f \\\n"),
    "end-solid.stl": stl(end="end solid part"),
    "capitals.stl": stl(end="END SOLID").upper().replace("END", "END "),
    "two-solids.stl": stl(TRIANGLES[:5]) + stl(TRIANGLES[5:]),
    "quads.stl": stl(QUADS),
    "padded.stl": stl() + "\0\0\x1a",
}


@pytest.mark.parametrize("name", TEXT_FORMS)
def test_a_form_gives_the_points_of_plain_triangles(points, name):
    np.testing.assert_array_equal(points(name, TEXT_FORMS[name]), points("clean.off", off()))


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("faces", [MIXED, MIXED[::-1], QUADS.tolist()])
def test_ply_with_further_elements_and_properties(points, encoding, faces):
    content = ply(
        encoding,
        material=(["list uchar float shine"], [[[1.5]], [[]], [[1, 2]]]),
        face=(
            ["uchar flags", "list uchar float texcoord", "list ushort uint vertex_index", "int id"],
            [[1, [0.5] * 2 * len(face), face, -7] for face in faces],
        ),
        vertex=(["uchar red", "double z", *XYZ[:2]], [[9, z, x, y] for x, y, z in VERTICES]),
        edge=(["int vertex1", "int vertex2"], [[0, 1]]),
    )
    np.testing.assert_array_equal(points("a.ply", content), points("clean.off", off()))


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_ply_of_triangle_strips(points, encoding):
    strip = [corner for a, b, c, d in QUADS.tolist() for corner in (b, c, a, d, -1)][:-1]
    strips = ["list int int vertex_indices"], [[strip[:14]], [strip[15:]]]
    content = ply(encoding, vertex=(XYZ, VERTICES), tristrips=strips)
    np.testing.assert_array_equal(points("a.ply", content), points("clean.off", off()))


def clouds(table):
    grid = [CORNERS], [[[0]], [[]], [[1]]]
    return {
        "a.off": off([], table),
        "a.coff": f"COFF\n{len(table)} 0 0\n{rows(table, suffix=' 9 9 9 255')}",
        "a.obj": rows(table, "v ") + "vn 0 0 1\np 1 2\nl 1 2\n",
        "windows.obj": rows(table, "v ").replace("nan", "-1.#IND00"),
        **{
            f"{encoding}.ply": ply(encoding, vertex=(XYZ, table), face=([], []), range_grid=grid)
            for encoding in ENCODINGS
        },
    }


@pytest.mark.parametrize("name", clouds(CLOUD))
def test_a_cloud_keeps_its_points_but_for_holes(points, name, caplog):
    np.testing.assert_array_equal(points(name, clouds(CLOUD)[name]), CLOUD)
    assert not caplog.text
    holes = np.insert(CLOUD, [0, 5, 30], [[np.nan] * 3, [1, 2, np.nan], [np.inf] * 3], axis=0)
    np.testing.assert_array_equal(points(name, clouds(holes)[name]), CLOUD)
    assert "NaN or infinite are left out: 3 of 33" in caplog.text


def test_faces_at_a_hole_are_left_out(points, caplog):
    content = off([[0, 1, 16, 2], *MIXED, [3, 4, 17]], [*VERTICES, [np.nan] * 3, [1, 1, np.nan]])
    np.testing.assert_array_equal(points("a.off", content), points("clean.off", off()))
    assert "left out: 2 of 20" in caplog.text


def area(triangles):
    sides = triangles[:, 1:] - triangles[:, :1]
    return np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1).sum() / 2


@given(st.lists(st.integers(1, 5), min_size=1, max_size=8), st.integers(0, 999))
def test_the_triangles_of_a_bar_chart_have_its_area(heights, seed):
    """Triangles that fold over or stick out would add to it."""
    rng = np.random.default_rng(seed)
    tops = [(at + side, height, 0) for at, height in enumerate(heights) for side in (0, 1)]
    outline = np.array([(0, 0, 0), *tops, (len(heights), 0, 0)], float)
    turned = outline @ np.linalg.qr(rng.normal(size=(3, 3)))[0] + rng.normal(size=3)
    size = len(outline)
    faces = [np.roll(np.arange(size), first)[::way] for first in range(size) for way in (1, -1)]
    for vertices in (outline, turned.astype(np.float32).astype(float)):
        triangles = triangulate(vertices, np.full(len(faces), size), np.concatenate(faces))
        assert area(triangles) == pytest.approx(len(faces) * sum(heights), rel=1e-4)


def test_a_face_with_a_bridge_to_a_hole_leaves_the_hole_empty(points):
    outer, inner = [(0, 0), (4, 0), (4, 4), (0, 4)], [(1, 1), (1, 3), (3, 3), (3, 1)]
    frame = off([[0, 1, 2, 3, 0, 4, 5, 6, 7, 4]], [(x, 7, y) for x, y in outer + inner])
    from_centre = np.abs(points("a.off", frame)[:, ::2] - 2).max(axis=1)
    assert from_centre.min() >= 1 and from_centre.max() <= 2
    assert np.mean(from_centre < 1.5) == pytest.approx(5 / 12, abs=0.05)


def test_a_star_of_a_thousand_corners_has_its_area():
    angles, radii = np.arange(1000) * 2 * np.pi / 1000, np.tile([1, 2], 500)
    star = np.column_stack([radii * np.cos(angles), radii * np.sin(angles), 0 * angles])
    triangles = triangulate(star, np.array([1000]), np.arange(1000))
    assert area(triangles) == pytest.approx(1000 * np.sin(angles[1]))


def mixed_ply(encoding):
    return ply(encoding, vertex=(XYZ, VERTICES), face=([CORNERS], [[face] for face in MIXED]))


BINARY = mixed_ply("binary_little_endian")
BAD = {
    "cut.ply": (BINARY[:-1], "truncated"),
    "stub.stl": (bytes(81), "truncated within its header"),
    "longer.ply": (BINARY + b"more", "more than its header"),
    "no-z.ply": (BINARY.replace(b"float z", b"float t"), "no property z"),
    "type.ply": (BINARY.replace(b"float z", b"object z"), "unknown type"),
    "overclaim.ply": (BINARY.replace(b"face 18", b"face 40000000"), "more than the file holds"),
    "long-list.ply": (BINARY.replace(b"list uchar", b"list uint64"), "truncated"),
    "cut-text.ply": (mixed_ply("ascii")[:-4], "truncated"),
    "long-face.off": (off().replace("\n3 ", "\n2000000000 ", 1), "past the limit"),
    "short-vertex.off": (off().replace("100.0 ", "", 1), "count or a vertex|truncated"),
    "more-faces.off": (off().replace("16 24", "16 23"), "more vertices or faces"),
    "negative.off": (off(TRIANGLES - 1), "names a vertex"),
    "binary.off": (b"OFF BINARY\n\0\0\0\1", "binary OFF is not read"),
    "commas.obj": ("v 1,5 2,5 3,5\n", "not a row of numbers"),
    "before-the-first.obj": (rows(VERTICES, "v ") + "f -1 -2 -17\n", "names a vertex"),
    "only-holes.obj": ("v nan nan nan\n", "all of its points are NaN"),
    "short-facet.stl": (stl([[0, 1, 2], [0, 1]]), "facet 2 lacks a vertex"),
}


def refusal_bytes(points, name, content, message):
    points("clean.off", off())  # so that the imports are not counted
    return peak_of_refusal(message, points, name, content)


@pytest.mark.parametrize("name", BAD)
def test_damage_is_refused_in_little_memory(points, name):
    assert refusal_bytes(points, name, *BAD[name]) < 2**20


@pytest.mark.parametrize("name", ["cloud.obj", "cloud.off", "cloud.ply", "polygons.ply"])
def test_too_many_points_or_triangles_are_refused_before_they_are_made(points, name, monkeypatch):
    monkeypatch.setattr(limits, "ITEM_POINTS", 10_000)
    many, long = [[0, 1, 2]] * 20_000, (["list uchar uchar vertex_indices"], [[[1] * 250]] * 400)
    content = {
        "cloud.obj": lambda: rows(many, "v "),
        "cloud.off": lambda: off([], many),
        "cloud.ply": lambda: ply(ENCODINGS[1], vertex=(XYZ, many)),
        "polygons.ply": lambda: ply(ENCODINGS[1], vertex=(XYZ, VERTICES), face=long),
    }[name]()
    assert refusal_bytes(points, name, content, "past the limit") < 6 * len(content)
