"""The formats and the arrays that hold pictures, and their limits."""

import io
import struct
import subprocess
import sys
import zipfile
import zlib

import numpy as np
import pytest
import tifffile
from PIL import Image

from forms import IDX, idx, npy, picture, put, ring, rings
from scans import drawing

LEVELS = drawing().astype(np.uint8) * 255
# How each orientation stores an upright picture, after the table in the TIFF 6.0 specification.
STORED = {
    1: LEVELS,
    2: LEVELS[:, ::-1],
    3: LEVELS[::-1, ::-1],
    4: LEVELS[::-1],
    5: LEVELS.T,
    6: np.rot90(LEVELS),
    7: LEVELS[::-1, ::-1].T,
    8: np.rot90(LEVELS, -1),
}


@pytest.fixture
def points(read):
    return lambda path, **options: read(path, "images", k=None, **options).measures[0].points


@pytest.mark.parametrize(
    "case",
    [
        "gif:L",
        "pgm:L",
        "ppm:RGB",
        "pbm:1",
        "pfm:F",
        "webp:RGB",
        "jp2:L",
        "j2k:RGB",
        "tga:L",
        "pcx:L",
        "sgi:L",
        "dib:L",
        "qoi:RGB",
        "dds:RGB",
        "im:L",
        "xbm:1",
        "msp:1",
        "blp:P",
        "avif:RGB",
        "tif:CMYK",
        "tif:LAB",
        "tif:I",
        "ico:RGBA",
    ],
)
def test_every_still_format(case, tmp_path, points):
    suffix, mode = case.split(":")
    image = Image.fromarray(LEVELS).convert("RGB" if mode == "LAB" else mode).convert(mode)
    image.save(tmp_path / f"a.{suffix}", sizes=[image.size])
    np.testing.assert_array_equal(points(tmp_path), np.argwhere(LEVELS))


@pytest.mark.parametrize("kind", ["u1", "u2", "f4", "f8", "packed"])
@pytest.mark.parametrize("orientation", STORED)
def test_every_tiff_orientation(orientation, kind, tmp_path, points):
    array, packing = STORED[orientation], "zlib" if kind == "packed" else None
    tags = [(274, "H", 1, orientation, True)]
    array = array if packing else array.astype(kind)
    tifffile.imwrite(tmp_path / "a.tif", array, extratags=tags, compression=packing)
    np.testing.assert_array_equal(points(tmp_path), np.argwhere(LEVELS))


@pytest.mark.parametrize("kind", ["f4", "f8"])
@pytest.mark.parametrize(
    ("ground", "ink"),
    [(0, 255), (255, 0), (0, 1e-9), (1e-9, 0), (-1, 1), (3e30, -3e30), (90, 4095)],
)
def test_floats_on_any_scale(ground, ink, kind, tmp_path, points):
    tifffile.imwrite(tmp_path / "a.tif", (ground + (ink - ground) * (ring() / 255)).astype(kind))
    np.testing.assert_array_equal(points(tmp_path), np.argwhere(ring()))


@pytest.mark.parametrize(("kind", "channels"), [(2, 3), (4, 2), (6, 4)])
def test_a_png_of_16_bit_channels(kind, channels, tmp_path, read):
    def chunk(name, content):
        checksum = zlib.crc32(name + content)
        return struct.pack(">I", len(content)) + name + content + struct.pack(">I", checksum)

    samples = np.dstack([ring().astype(int) * 3] * channels)
    if kind != 2:
        samples[..., -1] = 65535
    rows = samples.astype(">u2").view("u1").reshape(len(samples), -1)
    # Filter 1 stores each byte's difference from the pixel before.
    filtered = np.c_[
        np.ones(len(rows), "u1"),
        rows - np.pad(rows, [(0, 0), (2 * channels, 0)])[:, : -2 * channels],
    ]
    header = struct.pack(">IIBBBBB", *ring().shape[::-1], 16, kind, 0, 0, 0)
    chunks = chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(filtered)) + chunk(b"IEND", b"")
    path = put(tmp_path / "a.png", b"\x89PNG\r\n\x1a\n" + chunks)
    (measure,) = read(path, "images", k=None, mass="brightness").measures
    np.testing.assert_allclose(measure.weights, ring()[ring() > 0] / ring().sum())


@pytest.mark.parametrize("ground", [0, 255])
@pytest.mark.parametrize(
    ("inside", "rim"), [(254, 254), (255, 240), (255, 150), (255, 60), (250, 0)]
)
def test_a_nearly_opaque_picture_is_opaque(inside, rim, ground, tmp_path, points, caplog):
    opacity = np.pad(np.full(np.subtract(LEVELS.shape, 2), inside), 1, constant_values=rim)
    put(tmp_path / "a.png", picture(np.dstack([LEVELS ^ ground] * 3 + [opacity]).astype("u1")))
    np.testing.assert_array_equal(points(tmp_path), np.argwhere(LEVELS))
    assert not caplog.text


def test_a_closely_cropped_silhouette_is_no_cause_for_doubt(tmp_path, points, caplog):
    disc = np.hypot(*np.indices((61, 61)) - 30) < 30
    assert len(points(put(tmp_path / "a.png", picture(disc)))) == disc.sum() > disc.size / 2
    assert not caplog.text
    disc[20:40, 25:30] = False  # now it may be a dish with something on it
    points(put(tmp_path / "a.png", picture(disc)))
    assert "most of it counts as light ink" in caplog.text


def test_real_silhouettes_are_read_without_a_word_on_ink(real_file, read, caplog):
    assert len(read(real_file("silhouettes/apple"), "images", k=None).names) == 20
    assert "ink" not in caplog.text.replace(str(real_file("silhouettes")), "")


def test_a_cameras_fits_file(tmp_path, read):
    def fits(**more):
        cards = {"SIMPLE": "T", "BITPIX": 16, "NAXIS": 2, "NAXIS1": 32, "NAXIS2": 28} | more
        header = "".join(f"{key:8}= {value:>20}".ljust(80) for key, value in cards.items()) + "END"
        stored = (ring()[::-1] * 200.0 - 32768).astype(">i2").tobytes()
        return put(tmp_path / "a.fits", header.ljust(2880).encode() + stored.ljust(5760, b"\0"))

    (measure,) = read(fits(BZERO=32768), "images", k=None, mass="brightness").measures
    np.testing.assert_allclose(measure.weights, ring()[ring() > 0] / ring().sum())
    with pytest.raises(ValueError, match="2 pictures"):
        read(fits(NAXIS=3, NAXIS3=2), "images")


def test_nan_is_background(tmp_path, points, caplog):
    tifffile.imwrite(tmp_path / "a.tif", np.where(ring(), ring(), np.nan).astype("f4"))
    np.testing.assert_array_equal(points(tmp_path), np.argwhere(ring()))
    assert "NaN" in caplog.text


@pytest.mark.parametrize(
    "stack",
    [
        rings(),
        255 - rings(),
        rings() > 0,
        rings() / 255,
        rings().astype(">u2"),
        255 - rings().astype(np.int64),
        np.asfortranarray(rings() / np.float16(255)),
        rings()[:, None],
        rings()[..., None],
        np.stack([rings()] * 3, axis=3),
        np.stack([rings() * 1.0] * 3, axis=1),
    ],
    ids=lambda stack: f"{stack.dtype}{stack.shape}",
)
def test_a_stack_of_pictures(stack, tmp_path, read):
    dataset = read(put(tmp_path / "a.npy", npy(stack)), "images", k=None)
    assert dataset.names == [f"a.npy:{index}" for index in range(4)]
    assert dataset.grid.shape == ring().shape
    for measure, levels in zip(dataset.measures, rings(), strict=True):
        np.testing.assert_array_equal(measure.points, np.argwhere(levels))


@pytest.mark.parametrize("array", [ring(), np.dstack([ring()] * 3)], ids=["grey", "colour"])
def test_an_array_of_one_picture(array, tmp_path, points):
    np.testing.assert_array_equal(points(put(tmp_path / "a.npy", npy(array))), np.argwhere(ring()))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.npy", npy(np.ones(9)), "its shape is"),
        ("a.npy", npy(rings() * 1j), "not real numbers"),
        ("a.npy", npy(np.full((9, 9), None)), "pickled"),
        ("a.npy", npy(np.full((9, 9), np.inf)), "infinite"),
        ("a.npy", npy(rings())[:-9], "truncated"),
        (
            "a.gif",
            picture(ring(), "GIF", save_all=True, append_images=[Image.fromarray(ring(6))]),
            "2 pictures",
        ),
        ("a.png", picture(ring(), "EPS"), "convert it to"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(name, content, message, tmp_path, points):
    with pytest.raises(ValueError, match=message):
        points(put(tmp_path / name, content))


def test_brightness_in_an_idx_file(tmp_path, read):
    dataset = read(put(tmp_path / IDX, idx(rings())), "idx", k=None, mass="brightness")
    np.testing.assert_allclose(dataset.measures[2].weights, ring()[ring() > 0] / ring().sum())


def test_emnist_is_turned_upright(tmp_path, read):
    path = put(tmp_path / f"emnist-letters-{IDX}", idx(rings().transpose(0, 2, 1)))
    np.testing.assert_array_equal(read(path, "idx", k=None).measures[2].points, np.argwhere(ring()))


def test_the_grid_covers_pictures_of_different_sizes(tmp_path, read, caplog):
    put(tmp_path / "a.png", picture(ring()))
    put(tmp_path / "b.png", picture(ring().T))
    assert read(tmp_path, "images", k=None).grid.shape == (32, 32)
    assert "top left" in caplog.text
    caplog.clear()
    assert read(tmp_path, "images", k=None, normalize=True).grid is None
    assert not caplog.text


def _with(content, position, form, *values):
    return (
        content[:position]
        + struct.pack(form, *values)
        + content[position + struct.calcsize(form) :]
    )


def _oversized(folder):
    """Small files that would unpack to far more than the limits allow."""
    side = 13_000
    png = _with(picture(ring(), mode="RGBA"), 16, ">II", side, side)
    png = _with(png, 29, ">I", zlib.crc32(png[12:29]))
    jp2 = picture(ring(), "JPEG2000", no_jp2=True)
    yield put(folder / "a.gif", _with(picture(ring(), "GIF"), 6, "<HH", side, side))
    yield put(folder / "a.pgm", b"P5 9000 9000 255\n" + bytes(99))
    yield put(folder / "a.qoi", _with(picture(ring(), "QOI", "RGB"), 4, ">II", 9000, 9000))
    yield put(folder / "a.tga", _with(picture(ring(), "TGA"), 12, "<HH", 60_000, 60_000))
    yield put(folder / "a.j2k", _with(jp2, 8, ">II", 9000, 9000))
    yield put(
        folder / "a.ico", struct.pack("<3H4B2H2I", 0, 1, 1, 9, 9, 0, 0, 1, 32, len(png), 22) + png
    )
    webp = picture(ring(), "WEBP", lossless=True)
    yield put(folder / "a.webp", _with(webp, 21, "<I", 15_999 | 15_999 << 14))
    tiles = (zlib.compress(b"") for _ in range(169))
    tifffile.imwrite(
        folder / "a.tif",
        tiles,
        shape=(side, side),
        dtype="f8",
        tile=(1024, 1024),
        compression="zlib",
    )
    yield folder / "a.tif"
    np.lib.format.open_memmap(folder / "a.npy", "w+", "f8", (1, side, side))  # a sparse file
    yield folder / "a.npy"
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.npy", npy(rings()))
    content = packed.getvalue()
    yield put(folder / "a.npz", _with(content, content.index(b"PK\1\2") + 24, "<I", 3 * 10**9))


UNDER_A_CAP = """
import pathlib, resource, sys
import tifffile, PIL.Image, rwb.io.readers.pictures.images
from rwb.io.loading.load import load
from rwb.io.readers.source import Source

PIL.Image.init()
pages = int(pathlib.Path("/proc/self/statm").read_text().split()[0])
resource.setrlimit(resource.RLIMIT_AS, (pages * resource.getpagesize() + 2**27,) * 2)
for name in sys.argv[1:]:
    try:
        load([pathlib.Path(name)], Source("images"))
    except ValueError as error:
        print(error)
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux")
def test_the_limits_hold_under_a_cap_on_memory(tmp_path):
    files = list(_oversized(tmp_path))
    command = [sys.executable, "-c", UNDER_A_CAP, *files]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    assert len(lines) == len(files)
    assert [line for line in lines if "past the limit" not in line] == []
