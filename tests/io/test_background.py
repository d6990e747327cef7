"""A scan or a photograph gives the ink of its clean twin, and clean pictures stay as they are."""

import subprocess
import sys

import numpy as np
import pytest
import skimage.data
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from skimage.filters import threshold_sauvola

from forms import IDX, idx, picture, put, ring
from rwb.io.readers.pictures.ground import from_bytes
from rwb.io.readers.pictures.ink import inked_pixels
from rwb.io.readers.source import Source
from scans import drawing, scan

FLAWS = [
    *("tint", "grain", "fine-grain", "tint fine-grain", "tint pencil grain"),
    *("side-light", "side-light tint grain", "vignette grain", "shadow", "shadow grain"),
    *("tint lid", "tint lid grain", "tint lid in-corner", "tint lid askew grain"),
    *("tint desk", "tint desk askew grain", "tint desk side-light grain"),
    *("frame", "frame grain", "frame tint side-light", "edge", "edge tint grain"),
    *("negative tint", "negative grain", "negative tint vignette grain", "negative frame"),
]


def found(levels, **options):
    measure = inked_pixels(from_bytes(levels), Source("images", **options), "a.png")
    mass = np.zeros(levels.shape)
    mass[tuple(measure.points.astype(int).T)] = measure.weights
    return mass


def blob(row, column, width=4):
    down, right = np.indices((40, 48))
    return np.exp(-((down - row) ** 2 + (right - column) ** 2) / (2 * width**2))


@pytest.mark.parametrize("kind", ["hairline", "pen", "brush", "blot"])
@pytest.mark.parametrize("flaws", FLAWS)
def test_a_scan_gives_the_ink_of_its_twin_and_says_so(flaws, kind, caplog):
    ink = drawing(kind)
    assert np.count_nonzero((found(scan(ink, flaws)) > 0) != ink) <= 0.01 * ink.sum()
    assert ("light" if "negative" in flaws else "dark") in caplog.text


@pytest.mark.parametrize("flaws", ["tint lid askew grain", "frame side-light grain"])
def test_a_large_scan(flaws):
    ink = drawing("pen", (600, 450))
    np.testing.assert_array_equal(found(scan(ink, flaws)) > 0, ink)


@pytest.mark.parametrize("flaws", ["tint", "side-light grain", "tint lid", "frame", "tint desk"])
def test_a_compressed_scan(flaws, tmp_path, read):
    path = put(tmp_path / "a.jpg", picture(scan(drawing(), flaws), "JPEG", quality=80))
    points = read(path, "images", k=None).measures[0].points
    differing = set(map(tuple, points)) ^ set(map(tuple, np.argwhere(drawing())))
    assert len(differing) <= 0.02 * drawing().sum()


@pytest.mark.parametrize("flaws", ["frame", "grain", "tint lid", "side-light"])
def test_the_paper_is_found_when_the_ink_is_named(flaws):
    np.testing.assert_array_equal(found(scan(drawing(), flaws), ink="dark") > 0, drawing())


def test_naming_the_ink_turns_a_page_into_a_shape():
    levels = scan(drawing(), "frame")
    np.testing.assert_array_equal(found(levels, ink="light") > 0, levels > 0)


def test_pencil_beside_ink_is_kept():
    levels = scan(drawing(), "grain")
    levels[46:49, 10:60] -= 80
    assert found(levels)[46:49, 10:60].all()


def test_soft_edges_on_even_tinted_paper_are_kept():
    np.testing.assert_array_equal(found(230 - ring() // 2) > 0, ring() // 2 > 0)


def test_a_dark_level_in_sixteen_bits(tmp_path, read):
    counts = np.random.default_rng(0).poisson(100 + 400 * drawing()).astype(np.uint16)
    points = read(put(tmp_path / "a.tif", picture(counts, "TIFF")), "images", k=None).measures[0]
    np.testing.assert_array_equal(points.points, np.argwhere(drawing()))


def test_a_real_page_agrees_with_sauvola():
    page = skimage.data.page()
    ours, theirs = found(page) > 0, page < threshold_sauvola(page, 25)
    assert (ours & theirs).sum() > 0.75 * (ours | theirs).sum()


@pytest.mark.parametrize("flaws", ["grain", "tint", "tint grain", "side-light", "vignette grain"])
def test_an_empty_page_is_refused(flaws):
    with pytest.raises(ValueError, match="blank"):
        found(scan(drawing() & False, flaws))


def shapes():
    rng = np.random.default_rng(0)
    letter = np.pad(np.pad(np.zeros((6, 4)), 7, constant_values=255), 5)
    specks = np.where(rng.random(ring().shape) < 0.05, rng.integers(1, 256, ring().shape), ring())
    return {
        "blob": 255 * blob(20, 24, 6),
        "blob-at-the-border": 255 * blob(3, 40, 7),
        "block": np.pad(np.full((30, 30), 255), 2),
        "textured-block": np.pad(rng.integers(60, 200, (30, 30)), 3),
        "bold-letter": letter,
        "bold-h": np.pad(
            np.where((np.arange(30) % 19 < 11)[:, None] & (np.arange(28) // 4 == 3), 0, 255), 3
        ),
        "cropped-tightly": ring()[3:22, 9:27],
        "outline": np.pad(np.pad(drawing() * 255, 1, constant_values=255), 3),
        "outliers": specks,
        "phantom": 255 * skimage.data.shepp_logan_phantom()[::4, ::4],
        "one-row": [[0, 0, 9, 0, 0]],
    }


@pytest.mark.parametrize("name", shapes())
def test_shapes_on_a_flat_ground_stay_as_they_are(name):
    levels = np.asarray(shapes()[name]).astype(np.uint8)
    for shown in (levels, 255 - levels):
        np.testing.assert_array_equal(found(shown) > 0, levels > 0)
        np.testing.assert_allclose(found(shown, mass="brightness"), levels / levels.sum())


@pytest.mark.slow
def test_real_digits_stay_as_they_are(real_file, read):
    path = real_file("MNIST/raw/train-images-idx3-ubyte.gz")
    for digit in list(read(path, "idx", k=None, mass="brightness", count=2400).measures)[2200:]:
        levels = np.zeros((28, 28), np.uint8)
        levels[tuple(digit.points.astype(int).T)] = np.rint(
            digit.weights / digit.weights.max() * 255
        )
        np.testing.assert_array_equal(found(255 - levels) > 0, levels > 0)


def test_a_digit_does_not_import_the_filters(tmp_path):
    path = put(tmp_path / "a.png", picture(ring()))
    code = (
        "import sys, pathlib; from rwb.io.readers import source\n"
        "from rwb.io.readers.pictures import images\n"
        "next(images.items(pathlib.Path(sys.argv[1]), source.Source('images'), 0)).read()\n"
        "sys.exit('scipy.ndimage' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code, path]).returncode == 0


def test_scans_in_an_idx_file(tmp_path, read):
    path = put(tmp_path / IDX, idx([scan(drawing(), "grain", seed) for seed in range(3)]))
    for measure in read(path, "idx", k=None).measures:
        np.testing.assert_array_equal(measure.points, np.argwhere(drawing()))


@pytest.mark.parametrize("name", ["camera", "moon", "coins", "brick"])
def test_a_photograph_weighs_its_brightness(name):
    levels = getattr(skimage.data, name)()[::2, ::2]
    np.testing.assert_allclose(found(levels, mass="brightness"), levels / levels.sum())


def test_a_photograph_is_refused_with_the_option_that_reads_it():
    with pytest.raises(ValueError, match='mass="brightness"'):
        found(skimage.data.camera()[::2, ::2])


@pytest.mark.parametrize("flaws", ["grain", "side-light grain", "tint lid", "negative tint grain"])
def test_paper_has_no_mass(flaws):
    mass = found(scan(drawing(), flaws), mass="brightness")
    assert np.abs(mass - drawing() / drawing().sum()).sum() < 0.06


def test_a_spot_keeps_its_profile_above_a_dark_level():
    spot = 200 * blob(15, 30, 3)
    levels = np.rint(spot + np.random.default_rng(0).normal(20, 1, spot.shape)).astype(np.uint8)
    assert np.abs(found(levels, mass="brightness") - spot / spot.sum()).sum() < 0.12


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@given(
    arrays(np.uint8, st.tuples(st.integers(1, 30), st.integers(1, 30))),
    st.sampled_from(["auto", "light", "dark"]),
    st.sampled_from(["uniform", "brightness"]),
)
def test_any_picture_is_read_or_called_blank(levels, ink, mass):
    try:
        assert found(levels, ink=ink, mass=mass).sum() == pytest.approx(1)
    except ValueError as error:
        assert "blank" in str(error)


@pytest.mark.parametrize("ink", ["auto", "dark"])
def test_a_real_page_that_is_overexposed_on_one_side(ink):
    page = skimage.data.page()
    ours, usual = found((page * 1.3).clip(0, 255).astype(np.uint8), ink=ink) > 0, found(page) > 0
    assert (ours & usual).sum() > 0.7 * (ours | usual).sum()


def test_a_small_page_on_a_white_lid():
    levels = np.pad(scan(drawing(), "tint"), 60, constant_values=255)
    np.testing.assert_array_equal(found(levels) > 0, np.pad(drawing(), 60))


def test_a_small_white_rectangle_on_black_is_a_shape_but_not_in_silence(caplog):
    levels = np.pad(scan(drawing(), ""), 30)
    np.testing.assert_array_equal(found(levels) > 0, levels > 0)
    assert "if it is a page" in caplog.text


@pytest.mark.parametrize("centre", [(20, 22), (8, 8)])
def test_a_broad_blob_weighs_its_values_with_their_floor(centre):
    levels = np.rint(5 + 250 * blob(*centre, 8)).astype(np.uint8)
    np.testing.assert_allclose(found(levels, mass="brightness"), levels / levels.sum())
