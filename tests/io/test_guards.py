"""Whose fault a failure is, notices in one line, and heaps at the origin."""

import io
import zipfile

import h5py
import numpy as np
import pytest

import rwb
from forms import put
from rwb.errors import InputError
from rwb.io.guards.errors import FileError, naming
from rwb.io.guards.notices import gathered, notice
from rwb.io.guards.origin import check_origin


@pytest.mark.parametrize(
    ("fault", "kind"),
    [
        (lambda levels: levels[10**6], IndexError),
        (lambda levels: np.stack([levels, levels[1:]]), ValueError),
        (lambda levels: levels.colour, AttributeError),
    ],
)
def test_a_fault_of_ours_keeps_its_traceback(fault, kind, tmp_path, monkeypatch):
    np.save(tmp_path / "a.npy", np.eye(9))
    monkeypatch.setattr("rwb.io.readers.pictures.ink.inked_pixels", lambda grey, *_: fault(grey))
    with pytest.raises(kind) as raised:
        rwb.read(tmp_path / "a.npy", "images")
    assert not isinstance(raised.value, InputError)
    assert str(tmp_path / "a.npy") in raised.value.__notes__[0]


def test_any_failure_of_a_decoder_is_the_files():
    zipfile.ZipFile(archive := io.BytesIO(), "w").close()
    with pytest.raises(FileError, match=r"^a\.zip: cannot be read \(KeyError"), naming("a.zip"):
        zipfile.ZipFile(archive).read("missing")


def test_notices_of_a_kind_are_one_line(caplog):
    with gathered():
        for name in "ab":
            with gathered():
                notice(name, "3 rows are left out")
                notice(f"{name}, frame 1", "it is faint")
        notice("a", "4 rows are left out")
        assert not caplog.messages
    assert caplog.messages == [
        "a and b: 3 rows are left out",
        "a, frame 1 and b, frame 1: it is faint",
        "a: 4 rows are left out",
    ]


@pytest.mark.parametrize("mode", ["r", "r+"])
def test_an_hdf5_file_that_this_process_has_open(mode, tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["data"] = np.arange(24.0).reshape(2, 4, 3)
    with h5py.File(tmp_path / "a.h5", mode) as file:
        np.testing.assert_array_equal(rwb.read(tmp_path / "a.h5")[1].points, file["data"][1])


def samples():
    rng = np.random.default_rng(0)
    scan = rng.normal([0, 0, 2], 0.3, (400, 3))
    with_holes = {
        "scan": scan,
        "scan in whole millimetres": np.rint(1000 * scan),
        "flat scan": scan * [1, 0, 1],
        "positions around the origin": scan[:, :2],
        "times": np.round(scan[:, 2:], 3),
    }
    clean = {
        "rare counts": rng.poisson(0.05, (2000, 2)),
        "logs of rare counts": np.log1p(rng.poisson(0.05, (2000, 2))),
        "the same of one kind": np.log1p(rng.poisson(0.05, (2000, 1))),
        "counts with many zeros": rng.poisson(4, (500, 1)) * (rng.random((500, 1)) < 0.5),
        "channels cut off at zero": rng.normal(-1, 1, (2000, 2)).clip(0),
        "one channel cut off at zero": rng.normal(0, 1, (2000, 1)).clip(0),
        "ties everywhere": np.repeat(np.r_[scan[:9], [[0, 0, 0]]], 30, axis=0),
        "nothing else": np.zeros((9, 2)),
    }
    for name, points in with_holes.items():
        yield pytest.param(np.r_[points, 0 * points[:40]], True, id=name)
    for name, points in clean.items():
        yield pytest.param(points.astype(float), False, id=name)


@pytest.mark.parametrize(("points", "is_heap"), list(samples()))
def test_a_heap_at_the_origin(points, is_heap, caplog):
    check_origin(points, "a")
    assert ["40 of its 440 points" in line for line in caplog.messages] == [True] * is_heap


def test_a_heap_is_seen_in_a_table_and_among_the_corners_of_faces(tmp_path, caplog):
    points = np.random.default_rng(0).normal(5, 1, (40, 3))
    points[::5] = 0
    rows = [" ".join(map(str, point)) for point in points]
    faces = [f"f {at} {at + 1} {at + 2}" for at in range(1, 39)]
    rwb.read(put(tmp_path / "a.txt", "\n".join(["x y z", *rows])), k=None)
    rwb.read(put(tmp_path / "a.obj", "\n".join([f"v {row}" for row in rows] + faces)), k=None)
    assert caplog.text.count("8 of its 40 points lie exactly at the origin") == 2
