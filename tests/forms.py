"""Synthetic input files in the forms that users bring.

`SAME[name](folder)` writes a clean file and a variant, and returns (reader, clean, variant). The
two must give the same measures. `REFUSED[name](folder)` returns (reader, path, regex): reading
`path` must fail with one line that matches. A path may be a folder, and no option is needed.
"""

import gzip
import io
import struct
import tracemalloc
from functools import partial

import nibabel
import numpy as np
import pandas as pd
import pytest
import trimesh
from PIL import Image

from rwb.io.loading.load import load_one
from rwb.io.readers.source import Source

SAME = {}
REFUSED = {}
ERROR_PAGE = b"<!DOCTYPE html>\n<html><body><h1>404 Not Found</h1></body></html>\n"


def peak_of_refusal(message, read, *arguments):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=message):
            read(*arguments)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def put(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read_table(path):
    return load_one([path], Source("points", k=None)).measures[0]


def _put_all(folder, files):
    """Write (name, maker) and return the file, or {name: maker} and return the folder."""
    if isinstance(files, tuple):
        name, make = files
        return put(folder / name, make())
    for name, make in files.items():
        put(folder / name, make())
    return folder


def _same(reader, clean, variants):
    def write(variant, folder):
        return reader, _put_all(folder / "clean", clean), _put_all(folder / "variant", variant)

    SAME.update({f"{reader}-{name}": partial(write, files) for name, files in variants.items()})


def _refused(reader, cases):
    def write(files, message, folder):
        return reader, _put_all(folder / "bad", files), message

    REFUSED.update({f"{reader}-{name}": partial(write, *case) for name, case in cases.items()})


def _half(content):
    return content[: len(content) // 2]


# idx


def ring(radius=8):
    """A light ring with soft edges on black, off-centre so that a flip or transpose shows."""
    rows, columns = np.mgrid[:28, :32]
    distance = np.hypot(rows - 12, (columns - 17) * 1.2)
    return np.clip(400 - 200 * abs(distance - radius), 0, 255).astype(np.uint8)


def rings():
    return np.stack([ring(radius) for radius in (6, 7, 8, 9)])


def idx(array, shape=None):
    array = np.asarray(array, np.uint8)
    shape = shape or array.shape
    return bytes([0, 0, 8, len(shape)]) + struct.pack(f">{len(shape)}I", *shape) + array.tobytes()


def _flipped_checksum(content):
    packed = bytearray(gzip.compress(content))
    packed[-8] ^= 1
    return bytes(packed)


IDX = "train-images-idx3-ubyte"
_same(
    "idx",
    (IDX, lambda: idx(rings())),
    {
        "packed": (f"{IDX}.gz", lambda: gzip.compress(idx(rings()))),
        "packed-without-gz": (IDX, lambda: gzip.compress(idx(rings()))),
        "unpacked-named-gz": (f"{IDX}.gz", lambda: idx(rings())),
        "dotted-name": ("train-images.idx3-ubyte", lambda: idx(rings())),
        "dark-on-white": (IDX, lambda: idx(255 - rings())),
        "both-copies-and-labels": {
            IDX: lambda: idx(rings()),
            f"{IDX}.gz": lambda: gzip.compress(idx(rings())),
            "train-labels-idx1-ubyte": lambda: idx([0, 1, 0, 1]),
        },
    },
)
_refused(
    "idx",
    {
        "truncated": ((IDX, lambda: _half(idx(rings()))), "truncated"),
        "truncated-packed": ((IDX, lambda: _half(gzip.compress(idx(rings())))), "truncated"),
        "truncated-header": ((IDX, lambda: idx(rings())[:9]), "truncated"),
        "wrong-checksum": ((IDX, lambda: _flipped_checksum(idx(rings()))), "damaged"),
        "overclaim": ((IDX, lambda: idx(rings(), (2**31, 28, 32))), "more than the file holds"),
        "underclaim": ((IDX, lambda: idx(rings(), (3, 28, 32))), "more than the 3 images"),
        "labels-as-images": ((IDX, lambda: idx([1, 2])), "not an IDX file of 8-bit images"),
        "blank": ((IDX, lambda: idx([ring(), 0 * ring()])), "image 1: the image is blank"),
    },
)


# images


def picture(array, form="PNG", mode=None, **options):
    image, stream = Image.fromarray(array), io.BytesIO()
    (image.convert(mode) if mode else image).save(stream, form, **options)
    return stream.getvalue()


def _on_glass(level):
    return np.dstack([np.full_like(ring(), level)] * 3 + [ring()])


def _turned():
    exif = Image.Exif()
    exif[0x0112] = 6  # to be shown turned clockwise
    return picture(np.rot90(ring()), exif=exif)


def _two_pages():
    return picture(ring(), "TIFF", save_all=True, append_images=[Image.fromarray(ring(6))])


def _huge_bmp():
    content = picture(ring(), "BMP")
    return content[:18] + struct.pack("<ii", 9000, 9000) + content[26:]


_same(
    "images",
    ("ring.png", lambda: picture(ring())),
    {
        "tiff": ("ring.tif", lambda: picture(ring(), "TIFF")),
        "tiff-lzw": ("ring.tiff", lambda: picture(ring(), "TIFF", compression="tiff_lzw")),
        "tiff-float": ("ring.tif", lambda: picture((ring() / 255).astype("f4"), "TIFF")),
        "bmp": ("ring.bmp", lambda: picture(ring(), "BMP")),
        "rgb": ("ring.png", lambda: picture(ring(), mode="RGB")),
        "rgba": ("ring.png", lambda: picture(ring(), mode="RGBA")),
        "palette": ("ring.png", lambda: picture(ring(), mode="P")),
        "1-bit": ("ring.png", lambda: picture(ring() > 0)),
        "16-bit": ("ring.png", lambda: picture(ring().astype("u2") * 257)),
        "16-bit-dark": ("ring.png", lambda: picture((255 - ring()).astype("u2") * 257)),
        "16-bit-big-endian": ("ring.tif", lambda: picture(ring().astype(">u2"), "TIFF")),
        "dark-on-white": ("ring.png", lambda: picture(255 - ring())),
        "black-on-transparent": ("ring.png", lambda: picture(_on_glass(0))),
        "white-on-transparent": ("ring.png", lambda: picture(_on_glass(255))),
        "exif-rotation": ("ring.png", _turned),
        "upper-case-suffix": {"RING.PNG": lambda: picture(ring())},
    },
)
_refused(
    "images",
    {
        "truncated": (("ring.png", lambda: _half(picture(ring()))), "truncated"),
        "truncated-jpeg": (("ring.jpg", lambda: picture(ring(), "JPEG")[:-60]), "truncated"),
        "truncated-tiff": (("ring.tif", lambda: _half(picture(ring(), "TIFF"))), "truncated"),
        "black": (("ring.png", lambda: picture(0 * ring())), "blank"),
        "white": (("ring.png", lambda: picture(0 * ring() + 255)), "blank"),
        "transparent": (("ring.png", lambda: picture(0 * _on_glass(0))), "blank"),
        "two-pages": (("ring.tif", _two_pages), "2 pictures"),
        "past-the-limit": (("ring.bmp", _huge_bmp), "81,000,000 pixels is past the limit"),
    },
)


# meshes: two boxes, whose corners are exact in single precision

_CORNERS = np.array([[x, y, z] for x in (0, 1) for y in (0, 1) for z in (0, 1)], float)
_SIDES = np.array(
    [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
)
VERTICES = np.concatenate([_CORNERS * [4, 1, 3] + 100, _CORNERS * [4, 5, 0.5] + [100, 101, 100]])
QUADS = np.concatenate([_SIDES, _SIDES + 8])
TRIANGLES = QUADS[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def _rows(rows, prefix="", each="{}", gap=" "):
    return "".join(prefix + gap.join(each.format(value) for value in row) + "\n" for row in rows)


def off(faces=TRIANGLES, vertices=VERTICES):
    counted = [[len(face), *face] for face in faces]
    return f"OFF\n{len(vertices)} {len(faces)} 0\n{_rows(vertices)}{_rows(counted)}"


def _obj(shifts=(1, 9), corner="{}", extra=""):
    return "".join(
        f"o box{box}\n{_rows(VERTICES[8 * box :][:8], 'v ')}{extra}usemtl paint{box}\n"
        + _rows(_SIDES + shift, "f ", corner)
        for box, shift in enumerate(shifts)
    )


def _exported(form, **options):
    return trimesh.Trimesh(VERTICES, TRIANGLES, process=False).export(file_type=form, **options)


def _commented_off():
    lines = off().splitlines()
    return "\n".join(["# étagère", *lines[:2], "", "# corners", *lines[2:], "# end", ""])


def _ply_of_mixed_faces():
    faces = [*QUADS[:6], *TRIANGLES[12:]]
    return (
        "ply\nformat ascii 1.0\nelement vertex 16\n"
        + "".join(f"property float {axis}\n" for axis in "xyz")
        + "element face 18\nproperty list uchar int vertex_indices\nend_header\n"
        + off(faces).split("\n", 2)[2]
    )


def cloud(count=1024):
    return np.random.default_rng(0).integers(-999, 999, (count, 3)) / 1024


def _cloud_ply(**options):
    return trimesh.PointCloud(cloud()).export(file_type="ply", **options)


def _resampled(count):
    return _rows(np.hstack([cloud(count), -cloud(count)]), gap=",")


_same(
    "meshes",
    ("part.off", off),
    {
        "off-glued-counts": ("part.off", lambda: off().replace("OFF\n", "OFF")),
        "off-comments": ("part.off", _commented_off),
        "off-cp1252": ("part.off", lambda: _commented_off().encode("cp1252")),
        "off-blank-lines": ("part.off", lambda: off().replace("\n", "\n\n")),
        "off-crlf": ("part.off", lambda: off().replace("\n", "\r\n")),
        "off-quads": ("part.off", lambda: off(QUADS)),
        "off-quads-and-triangles": ("part.off", lambda: off([*QUADS[:6], *TRIANGLES[12:]])),
        "off-faces-reordered": ("part.OFF", lambda: off(TRIANGLES[::-1, ::-1])),
        "obj-several-objects": ("part.obj", _obj),
        "obj-relative-indices": ("part.obj", lambda: _obj((-8, -8))),
        "obj-tabs": ("part.obj", lambda: _obj().replace("v 104", "v\t104")),
        "obj-indented": ("part.obj", lambda: _obj().replace("\nf 9", "\n  f 9")),
        "obj-textured": ("part.obj", lambda: _obj(corner="{}/1/1", extra="vt 0 0\nvn 0 0 1\n")),
        "stl": ("part.stl", lambda: _exported("stl")),
        "stl-ascii": ("part.stl", lambda: _exported("stl_ascii")),
        "stl-binary-starting-solid": ("part.stl", lambda: b"solid" + _exported("stl")[5:]),
        "ply": ("part.ply", lambda: _exported("ply")),
        "ply-ascii": ("part.ply", lambda: _exported("ply", encoding="ascii")),
        "ply-quads-and-triangles": ("part.ply", _ply_of_mixed_faces),
        "ply-crlf": ("part.ply", lambda: _ply_of_mixed_faces().replace("\n", "\r\n")),
        "notes-beside": {"part.off": off, "notes.txt": lambda: "made in 2024\n"},
    },
)
_same(
    "meshes",
    ("chair_0001.txt", lambda: _resampled(1024)),
    {
        "ply-point-cloud": ("scan.ply", _cloud_ply),
        "resampled-modelnet": ("chair_0001.txt", lambda: _resampled(10_000)),
    },
)
_refused(
    "meshes",
    {
        "off-truncated": (("part.off", lambda: _half(off())), "truncated"),
        "off-cut-in-last-face": (("part.off", lambda: off()[:-4]), "truncated"),
        "off-overclaim": (
            ("part.off", lambda: off().replace("16 24", "16 2000000000")),
            "more than the file holds",
        ),
        "off-empty": (("part.off", lambda: "OFF\n0 0 0\n"), "empty"),
        "off-no-area": (("part.off", lambda: off(vertices=0 * VERTICES)), "no area"),
        "off-nan": (("part.off", lambda: off().replace("104.0", "nan", 1)), "NaN"),
        "off-missing-vertex": (("part.off", lambda: off(TRIANGLES + 1)), "index|vertex"),
        "obj-truncated": (("part.obj", lambda: _obj()[:-7]), "truncated"),
        "obj-counted-from-zero": (("part.obj", lambda: _obj((0, 8))), "'0' of a face"),
        "obj-missing-vertex": (("part.obj", lambda: _obj((1, 10))), "damaged|vertex"),
        "obj-empty": (("part.obj", lambda: "o nothing\n"), "empty"),
        "stl-truncated": (("part.stl", lambda: _exported("stl")[:-50]), "truncated"),
        "stl-ascii-truncated": (("part.stl", lambda: _half(_exported("stl_ascii"))), "truncated"),
        "stl-empty": (("part.stl", lambda: bytes(84)), "empty"),
        "ply-truncated": (("part.ply", lambda: _exported("ply")[:-13]), "truncated"),
        "ply-ascii-truncated": (("part.ply", lambda: _ply_of_mixed_faces()[:-30]), "truncated"),
        "ply-cloud-cut-in-last-line": (
            ("scan.ply", lambda: _cloud_ply(encoding="ascii").rsplit(b" ", 1)[0]),
            "truncated",
        ),
        "resampled-truncated": (("chair_0001.txt", lambda: _resampled(500)), "truncated"),
    },
)


# nifti


def volume(seed=0):
    """Whole intensities that are multiples of 4, in a block within an empty background."""
    voxels = np.zeros((9, 8, 7), np.float32)
    voxels[2:7, 1:6, 2:6] = 4 * np.random.default_rng(seed).integers(50, 500, (5, 5, 4))
    return voxels


def run():
    return np.stack([volume(seed) for seed in range(3)], axis=-1)


def nifti(voxels, kind=nibabel.Nifti1Image, order="<"):
    header = kind.header_class(endianness=order)
    header.set_data_dtype(voxels.dtype)
    return kind(voxels, np.eye(4), header).to_bytes()


def _patched(content, position, form, *values):
    patched = bytearray(content)
    struct.pack_into(form, patched, position, *values)
    return bytes(patched)


def _scaled():
    return _patched(nifti((run() / 4 - 100).astype(np.int16)), 112, "<ff", 4, 400)


def _cifti():
    axes = nibabel.cifti2.SeriesAxis(0, 1, 3), nibabel.cifti2.BrainModelAxis.from_mask(volume() > 0)
    return nibabel.Cifti2Image(np.ones((3, 100), np.float32), axes).to_bytes()


_same(
    "nifti",
    ("run.nii", lambda: nifti(run())),
    {
        "packed": ("run.nii.gz", lambda: gzip.compress(nifti(run()))),
        "packed-named-nii": ("run.nii", lambda: gzip.compress(nifti(run()))),
        "unpacked-named-gz": ("run.nii.gz", lambda: nifti(run())),
        "trailing-dimensions": ("run.nii", lambda: nifti(run()[..., None, None])),
        "scaled-integers": ("run.nii", _scaled),
        "big-endian": ("run.nii", lambda: nifti(run(), order=">")),
        "nan-background": ("run.nii", lambda: nifti(np.where(run() > 0, run(), np.nan))),
        "version-2": ("run.nii", lambda: nifti(run(), nibabel.Nifti2Image)),
        "3-d-volumes": {f"{t}.nii": lambda t=t: nifti(volume(t)) for t in range(3)},
        "3-d-volumes-stored-in-gzip": {
            f"{t}.nii.gz": lambda t=t: gzip.compress(nifti(volume(t)), 0) for t in range(3)
        },
        "single-frames": {f"{t}.nii": lambda t=t: nifti(volume(t)[..., None]) for t in range(3)},
    },
)
_refused(
    "nifti",
    {
        "cifti": (("run.dtseries.nii", _cifti), "CIFTI"),
        "truncated": (("run.nii", lambda: nifti(run())[:-100]), "truncated"),
        "truncated-packed": (
            ("run.nii.gz", lambda: gzip.compress(nifti(run()))[:-100]),
            "frame 2: .*truncated",
        ),
        "truncated-header": (("run.nii", lambda: nifti(run())[:200]), "truncated"),
        "wrong-checksum": (("run.nii.gz", lambda: _flipped_checksum(nifti(run()))), "damaged"),
        "overclaim": (
            ("run.nii", lambda: _patched(nifti(run()), 48, "<h", 30_000)),
            "more than the file holds",
        ),
        "past-the-limit": (
            ("run.nii", lambda: _patched(nifti(run()), 42, "<hhh", 999, 999, 999)),
            "voxels in a frame is past the limit",
        ),
        "blank-frame": (("run.nii", lambda: nifti(run() * np.float32([1, 0, 1]))), "1: .*blank"),
        "vector-field": (("run.nii", lambda: nifti(run()[..., None, :])), "its shape is"),
        "complex": (("run.nii", lambda: nifti(run().astype(np.complex64))), "real numbers"),
    },
)


# points

POINTS = np.array([[0.5, -1.25], [2.0, 3.5], [-4.75, 0.125], [10.5, 7.0]])
WEIGHTS = np.array([1.0, 2.0, 4.0, 1.0])
PLAIN = "x,y\n" + _rows(POINTS, gap=",")
TABLE = "x,y,weight\n" + _rows(np.column_stack([POINTS, WEIGHTS]), gap=",")


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


def npz(**arrays):
    stream = io.BytesIO()
    np.savez(stream, **arrays)
    return stream.getvalue()


def _frame():
    return pd.read_csv(io.StringIO(TABLE))


def _text(content, name="points.csv"):
    return name, lambda: content


def _long_table():
    both = pd.concat([_frame().assign(measure="a"), (_frame() * 2).assign(measure="b")])
    return both.sort_index(kind="stable").to_csv(index=False)


def _as_r_writes(gap, corner):
    header, *lines = [line.split(",") for line in TABLE.splitlines()]
    rows = [[f'"{number}"', *line] for number, line in enumerate(lines, start=1)]
    return _rows([corner + [f'"{name}"' for name in header], *rows], gap=gap)


_same(
    "points",
    _text(TABLE),
    {
        "upper-case-header": _text(TABLE.upper()),
        "reordered-header": ("points.csv", lambda: _frame().iloc[:, ::-1].to_csv(index=False)),
        "padded": _text(TABLE.replace(",", " , ")),
        "padded-with-tabs": _text(TABLE.replace(",", ",\t")),
        "quoted": ("points.csv", lambda: _frame().to_csv(index=False, quoting=1)),
        "tabs": _text(TABLE.replace(",", "\t"), "points.tsv"),
        "spaces": _text(TABLE.replace(",", "   "), "points.txt"),
        "spaces-indented": _text("\t" + TABLE.replace(",", " ").replace("\n", "\n\t"), "p.txt"),
        "semicolons": _text(TABLE.replace(",", ";")),
        "decimal-commas": _text(TABLE.replace(",", ";").replace(".", ",")),
        "tabs-and-decimal-commas": _text(TABLE.replace(",", "\t").replace(".", ",")),
        "excel-separator-line": _text("sep=;\n" + TABLE.replace(",", ";")),
        "bom": _text(TABLE.encode("utf-8-sig")),
        "utf-16": _text(TABLE.encode("utf-16")),
        "utf-16-without-bom": _text(TABLE.encode("utf-16-be")),
        "cp1252": _text(f"Données mesurées\n{TABLE}".encode("cp1252")),
        "crlf": _text(TABLE.replace("\n", "\r\n")),
        "blank-rows": _text(TABLE.replace("\n", "\n\n,,\n")),
        "trailing-commas": _text(TABLE.replace("\n", ",\n")),
        "title": _text(f"Survey of 2024, second visit,\n\n{TABLE}"),
        "savetxt-header": _text("# " + TABLE.replace(",", " "), "points.txt"),
        "unicode-minus": _text(TABLE.replace("-", "−")),
        "pandas-index": ("points.csv", lambda: _frame().to_csv()),
        "pandas-index-twice": ("points.csv", lambda: _frame().rename_axis("Unnamed: 0").to_csv()),
        "r-write-csv": _text(_as_r_writes(",", ['""'])),
        "r-write-table": _text(_as_r_writes(" ", []), "points.txt"),
        "npz": ("points.npz", lambda: npz(points=POINTS, weights=WEIGHTS)),
        "spaces-and-accents-in-path": {"mes données [1]/été 1.csv": lambda: TABLE},
    },
)
_same(
    "points",
    _text(PLAIN),
    {
        "no-header": _text(_rows(POINTS, gap=",")),
        "no-header-spaces": _text(_rows(POINTS, each="{:.18e}"), "points.txt"),
        "no-header-comment": _text("# a first try\n" + _rows(POINTS), "points.txt"),
        "other-names": _text(PLAIN.replace("x,y", "east,north")),
        "pandas-unnamed-columns": ("points.csv", lambda: pd.DataFrame(POINTS).to_csv()),
        "npy": ("points.npy", lambda: npy(POINTS)),
        "npy-fortran-float32": ("points.npy", lambda: npy(np.asfortranarray(POINTS, ">f4"))),
        "npz-one-array": ("points.npz", lambda: npz(arr_0=POINTS)),
    },
)
_same(
    "points",
    {"a.csv": lambda: TABLE, "b.csv": lambda: (_frame() * 2).to_csv(index=False)},
    {
        "measure-column": ("all.csv", _long_table),
        "measures-named-in-two-encodings": (
            "all.csv",
            lambda: _long_table().replace(",a", ",aé").encode().replace(b",b", b",b\xe9"),
        ),
        "npz-stack": ("all.npz", lambda: npz(points=[POINTS, 2 * POINTS], weights=[WEIGHTS] * 2)),
        "named-columns-in-two-orders": {
            "a.csv": lambda: TABLE.replace("x,y", "east,north"),
            "b.csv": lambda: (
                (_frame() * 2)[["y", "x", "weight"]]
                .to_csv(index=False)
                .replace("y,x", "north,east")
            ),
        },
    },
)
_refused(
    "points",
    {
        "text": (_text(TABLE.replace("3.5", "n/a")), "line 3, column 2: 'n/a' is not a number"),
        "text-in-first-row": (_text("1.5,abc\n2.5,3\n"), "line 1, column 2: 'abc'"),
        "nan": (_text(TABLE.replace("3.5", "NaN")), "line 3, column 2: 'NaN' is not a finite"),
        "empty-cell": (_text(TABLE.replace("3.5", "")), "line 3, column 2: an empty cell"),
        "negative-weight": (_text(TABLE.replace(",4.0", ",-4")), "line 4, column 3: .*negative"),
        "zero-weights": (_text("x,weight\n1,0\n2,0\n"), "all zero"),
        "truncated": (_text(TABLE[:-6]), "line 5, column 3: an empty cell"),
        "empty-column": (_text("x,y,weight\n1,2,\n3,4,\n"), "line 2, column 3: an empty cell"),
        "row-of-totals": (_text("measure,x\na,1\na,2\nTotal,3\n"), "line 4, .*totals"),
        "only-a-header": (_text("x,y\n"), "no rows of numbers"),
        "row-too-long": (_text(PLAIN + "1,234.5,6\n" + "7,8\n" * 2), "line 6, column 3"),
        "thousands-or-decimals": (_text("x;y\n1.250;3\n2.500;4\n"), "line 2, .*ambiguous"),
        "two-decimal-marks": (_text("x;y\n1,5;3\n2.5;4\n"), "line 3, .*one decimal mark"),
        "unclosed-quote": (_text('x,y\n1,"2\n3,4\n'), "line 2: a quotation mark"),
        "area-column": (_text("area,x,y\n1,2,3\n"), "'area' may not be .*columns.*x.*y"),
        "mass-column": (_text("# east north mass\n1 2 3\n"), "'mass' may not be a coordinate"),
        "repeated-column": (_text("x,X\n1,2\n"), "two columns are named 'x'"),
        "pandas-column-numbers": (_text("0,1\n0.5,2.5\n"), "line 1: .*column numbers"),
        "different-dimensions": (
            {"a.csv": lambda: PLAIN, "b.csv": lambda: "x,y,z\n1,2,3\n"},
            r"b\.csv: .*dimension 3, but 2 in .*a\.csv",
        ),
        "different-columns": (
            {"a.csv": lambda: "east,north\n1,2\n", "b.csv": lambda: "east,up\n1,2\n"},
            r"b\.csv: its columns are",
        ),
        "spreadsheet": (("points.csv", lambda: npz(sheet=POINTS)), "binary"),
        "npy-truncated": (("points.npy", lambda: npy(POINTS)[:-8]), "more than the file holds"),
        "npy-nan": (("points.npy", lambda: npy(POINTS * np.nan)), "NaN"),
        "npy-pickle": (("points.npy", lambda: npy(np.array([{}]))), "pickled"),
        "npz-pickle": (("points.npz", lambda: npz(points=np.array([{}]))), "pickled"),
        "npz-truncated": (("points.npz", lambda: _half(npz(points=POINTS))), "truncated"),
        "npz-unknown-array": (("p.npz", lambda: npz(points=POINTS, w=WEIGHTS)), "its arrays are"),
    },
)


# every reader

for _reader, _clean in {
    "idx": (IDX, lambda: idx(rings())),
    "images": ("ring.png", lambda: picture(ring())),
    "meshes": ("part.off", off),
    "nifti": ("run.nii", lambda: nifti(run())),
    "points": _text(TABLE),
}.items():
    _name, _make = _clean
    _litter = [".DS_Store", f"été 1/._{_name}", f"__MACOSX/{_name}", "README.txt"]
    _files = dict.fromkeys(_litter, lambda: b"\0\5\x16\7") | {f"été 1/{_name}": _make}
    _same(_reader, _clean, {"accents-and-litter": _files})
    _refused(
        _reader,
        {
            "error-page": (_text(ERROR_PAGE, _name), "HTML"),
            "empty-file": (_text(b"", _name), "the file is empty"),
        },
    )
