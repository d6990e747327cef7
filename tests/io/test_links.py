"""Links, closed folders and nested copies, by which inputs could be lost or counted twice."""

from pathlib import Path

import numpy as np
import pytest

import rwb
from forms import put
from projects import write_idx


@pytest.fixture
def runs(tmp_path):
    for name in "may/a.csv", "june/b.csv":
        put(tmp_path / "runs" / name, b"x,y\n1,2\n3,4\n")
    put(tmp_path / "other/c.csv", b"x,y\n1,2\n3,4\n")
    return tmp_path / "runs"


@pytest.mark.parametrize("pattern", ["", "*", "*/*.csv", "**/*.csv"])
@pytest.mark.parametrize("link", ["may/absent.csv", "absent"])
def test_a_link_without_a_target_is_named(runs, link, pattern, caplog):
    (runs / link).symlink_to("../annex/key")
    assert len(rwb.read(runs / pattern)) == 2
    (message,) = caplog.messages
    assert link in message and "link" in message


@pytest.mark.parametrize("pattern", ["", "*/*.csv", "**/*.csv"])
def test_a_closed_folder_is_named(runs, pattern, caplog, monkeypatch):
    def iterdir(folder, really=Path.iterdir):
        if folder.name == "june":
            raise PermissionError(13, "Permission denied")
        return really(folder)

    monkeypatch.setattr(Path, "iterdir", iterdir)
    assert len(rwb.read(runs / pattern)) == 1
    (message,) = caplog.messages
    assert "june" in message and "Permission denied" in message


@pytest.mark.parametrize("pattern", ["", "*/*.csv", "**/*.csv"])
@pytest.mark.parametrize(("link", "target"), [("current", "june"), ("may/0.csv", "a.csv")])
def test_a_file_with_two_paths_counts_once_under_its_own(runs, link, target, pattern, caplog):
    (runs / link).symlink_to(target)
    assert rwb.read(runs / pattern).names == ("june/b.csv", "may/a.csv")
    assert link in caplog.text


def test_a_label_finds_a_file_through_its_link(runs):
    (runs / "current").symlink_to("june")
    assert len(rwb.read(runs, labels=["current"])) == 1


@pytest.mark.parametrize("pattern", ["", "**/*.csv"])
def test_links_to_parents_and_to_each_other_are_no_loop(runs, pattern):
    for link, target in ("up", ".."), ("may/up", ".."), ("may/j", "../june"), ("june/m", "../may"):
        (runs / link).symlink_to(target)
    assert rwb.read(runs / pattern).names == ("june/b.csv", "may/a.csv")


@pytest.mark.parametrize("with_flat_copies", [False, True])
def test_mnist_as_kaggle_unpacks_it(tmp_path, with_flat_copies):
    write_idx(tmp_path / "flat")
    for name in "train-images-idx3-ubyte", "train-labels-idx1-ubyte":
        content = (tmp_path / "flat" / name).read_bytes()
        put(tmp_path / "archive" / name / name, content)
        if with_flat_copies:
            put(tmp_path / "archive" / name.replace("-idx", ".idx"), content)
    right = rwb.read(tmp_path / "flat/train-images-idx3-ubyte", labels=[0], k="all")
    found = rwb.read(tmp_path / "archive", labels=[0], k="all")
    np.testing.assert_array_equal(found.flat_points, right.flat_points)
