"""The formats of `--out`, the grid, the table of inputs, and the matrix of distances."""

import io
import resource
from pathlib import Path

import nibabel
import numpy as np
import ot
import pandas as pd
import pytest
import trimesh
from PIL import Image
from scipy.spatial.distance import cdist

from forms import put

WEIGHTS = [0.125, 0.375, 0.5]


def write_three_points(dim):
    points = np.arange(3.0 * dim).reshape(3, dim) ** 2 / 7
    np.savez("in.npz", points=points, weights=WEIGHTS)
    return points


@pytest.mark.slow
@pytest.mark.parametrize("dim", [1, 2, 3])
@pytest.mark.parametrize("name", ["o.ply", "o.NPY", "o.npz", "o.dat"])
def test_what_is_written_is_read_back_with_its_weights(run, name, dim):
    points = write_three_points(dim)
    run("barycenter", "in.npz", "--support", "in.npz", "--out", name)
    assert float(run("distance", "in.npz", name, "--no-normalize").out) < 1e-4
    again = pd.read_csv(io.StringIO(run("barycenter", "in.npz", "--support", name).out))
    np.testing.assert_allclose(again, np.column_stack([points, WEIGHTS]), atol=1e-9)


def test_other_programs_open_it(run):
    points = write_three_points(3)
    for name in ("o.ply", "o.npy", "o.npz"):
        run("barycenter", "in.npz", "--support", "in.npz", "--out", name)
    np.testing.assert_array_equal(trimesh.load("o.ply").vertices, points)
    np.testing.assert_array_equal(np.load("o.npz")["points"], points)
    rows = pd.DataFrame(np.load("o.npy"))
    assert list(rows) == ["x", "y", "z", "weight"]
    np.testing.assert_allclose(rows, np.column_stack([points, WEIGHTS]))


def test_a_ply_cannot_hold_four_coordinates(run):
    write_three_points(4)
    assert "3 coordinates, not 4" in run("barycenter", "in.npz", "--out", "o.ply", status=1).err


def test_chosen_columns_also_apply_to_the_support(run):
    put(Path("a.csv"), "time,level,other\n1,2,7\n3,4,9\n")
    chosen = "barycenter", "a.csv", "--columns", "time,level"
    assert "columns used: time, level" in run(*chosen, "--out", "mean.csv").err
    assert run(*chosen, "--support", "mean.csv").out == Path("mean.csv").read_text()


def test_on_the_grid_two_shifted_pictures_meet_halfway(run):
    """Each has more pixels than k-means would keep."""
    patch = np.random.default_rng(0).integers(50, 256, (8, 9), dtype=np.uint8)
    first, second, halfway = (np.pad(patch, ((1 + at, 3 - at), (2, 1))) for at in (0, 2, 1))
    Image.fromarray(first).save("a.png")
    Image.fromarray(second).save("b.png")
    reading = "--mass", "brightness", "--ink", "light", "--threshold", 0
    _, err = run("barycenter", "a.png", "b.png", "--grid", "--out", "o.png", *reading)
    assert "of up to 72 points" in err and "barycenter: 144 points" in err
    found = np.asarray(Image.open("o.png"), float)
    np.testing.assert_allclose(found / found.sum(), halfway / halfway.sum(), atol=2e-4)
    back = run("distance", "a.png", "o.png", "--k", "all", *reading)
    assert float(back.out) == pytest.approx(1, abs=0.01)
    assert "use .png" in run("barycenter", "a.png", "--out", "o.nii.gz", *reading, status=1).err


@pytest.mark.parametrize("options", ["--grid", "--grid --mass brightness", "--size 1"])
def test_two_voxels_meet_halfway_with_the_inputs_affine(run, options):
    affine = np.diag([-2.0, 2, 3, 1])
    for name, voxel, level in (("a.nii", (0, 1, 0), 100), ("b.nii", (2, 3, 4), 900)):
        volume = np.zeros((3, 4, 5), np.float32)
        volume[voxel] = level
        nibabel.save(nibabel.Nifti1Image(volume, affine), name)
    _, err = run("barycenter", "a.nii", "b.nii", "--out", "o.nii.gz", *options.split())
    assert ("in 3-D" in err) == ("--grid" in options)
    found = nibabel.load("o.nii.gz")
    np.testing.assert_array_equal(found.affine, affine)
    assert found.shape == (3, 4, 5) and found.get_fdata()[1, 2, 2] == pytest.approx(1, abs=1e-3)


def write_lines():
    """Once a quarter is dropped, they are the points 0, 2 and 7."""
    for name, at, stray in (("=a", 0, 100), ("b,c", 2, -100), ("d", 7, 300)):
        put(Path(f"in/{name}.csv"), f"x,weight\n{at},3\n{stray},1\n")
    return ["'=a.csv", "b,c.csv", "d.csv"]


def test_the_table_of_inputs_by_hand(run):
    names = write_lines()
    put(Path("support.csv"), "x\n3\n")
    run("barycenter", "in", "--zeta", 0.25, "--support", "support.csv", "--inputs", "i.csv")
    assert pd.read_csv("i.csv").to_dict("list") == {
        "input": names,
        "zeta": [0.25] * 3,
        "distance": pytest.approx([3, 1, 4]),
        "rejected": [False] * 3,
        "suspect": [False] * 3,
    }


def test_pairwise_by_hand(run):
    names = write_lines()
    expected = [[0, 2, 7], [2, 0, 5], [7, 5, 0]]
    out, _ = run("pairwise", "--zeta", 0.25, "in", "--z", 1)
    table = pd.read_csv(io.StringIO(out), index_col="input")
    assert list(table) == list(table.index) == names
    np.testing.assert_allclose(table, expected)
    for name in ("d.csv", "d.npy", "d.npz"):
        run("pairwise", "in", "--zeta", 0.25, "--z", 1, "--out", name)
    assert Path("d.csv").read_text() == out
    np.testing.assert_allclose([np.load("d.npy"), np.load("d.npz")["distances"]], [expected] * 2)
    assert np.load("d.npz")["names"].tolist() == ["=a.csv", "b,c.csv", "d.csv"]


@pytest.mark.slow
@pytest.mark.parametrize("options", ["", "--per-layer 4", "--support in/01.npy"])
def test_auto_finds_the_shares_and_names_the_rejected_file(run, options):
    rng, noisy = np.random.default_rng(0), np.arange(12) % 2 == 0
    Path("in").mkdir()
    for index in range(12):
        angles = rng.uniform(0, 2 * np.pi, 40)
        points = np.column_stack([np.cos(angles), np.sin(angles)]) + 50 * (index == 7)
        points[: 4 * noisy[index]] = rng.uniform(20, 200, (4 * noisy[index], 2))
        np.save(f"in/{index:02}.npy", points)
    files = "--inputs", "i.csv", "--outliers", "d.csv", "--out", "o.csv"
    _, err = run("barycenter", "--zeta", "auto", "in", *files, *options.split())
    assert "from 0.000 to 0.100" in err and "left out: 07.npy; if a difference" in err

    inputs, result = pd.read_csv("i.csv"), pd.read_csv("o.csv")
    shares = np.where(np.arange(12) == 7, 1, 0.1 * noisy)
    np.testing.assert_allclose(inputs["zeta"], shares, atol=1e-9)
    np.testing.assert_allclose(pd.read_csv("d.csv").groupby("input")["dropped"].sum(), shares)
    assert inputs["input"][inputs["rejected"]].tolist() == ["07.npy"]
    for index in (0, 1, 7):
        kept = np.load(f"in/{index:02}.npy")[4 * noisy[index] :]
        cost = cdist(kept, result[["x", "y"]], "sqeuclidean")
        expected = ot.emd2(ot.unif(len(kept)), result["weight"].to_numpy(copy=True), cost) ** 0.5
        assert inputs["distance"][index] == pytest.approx(expected)


@pytest.mark.slow
def test_clusters_are_numbered_files_and_every_pixel_is_aligned(run):
    for name, shape in (("bar", (3, 27)), ("square", (9, 9))):
        for at in (1, 4):
            picture = np.zeros((40, 40), np.uint8)
            picture[at : at + shape[0], at : at + shape[1]] = 255
            Image.fromarray(picture).save(f"{name}{at}.png")
    options = "*.png", "--k=9", "--clusters=2", "--align=shift", "--aligned=a.csv", "--inputs=i.csv"
    assert "barycenter 1, of 2 of the inputs" in run("barycenter", *options, "--out", "o.npz").err
    assert pd.read_csv("i.csv")["cluster"].tolist() == [0, 0, 1, 1]
    assert [np.ptp(np.load(f"o-{at}.npz")["points"][:, 1]) > 20 for at in (0, 1)] == [True, False]
    inputs = pd.read_csv("a.csv").groupby("input")
    assert inputs.size().tolist() == [81] * 4
    np.testing.assert_allclose(inputs["x"].min(), 2.5, atol=1e-6)


@pytest.mark.parametrize("name", ["mean.csv", "mean.npy", "mean.npz", "mean.ply"])
def test_a_full_disk_names_the_file_and_leaves_no_part_of_it(run, name):
    np.savetxt("a.csv", np.random.default_rng(0).normal(size=(50, 2)), delimiter=",")
    run("barycenter", "a.csv")  # so that nothing is left to compile
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (300, limits[1]))
    try:
        error = run("barycenter", "a.csv", "--out", name, status=1).err
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert error.endswith(f": '{name}'\n") and list(Path().iterdir()) == [Path("a.csv")]
