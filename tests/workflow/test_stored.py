"""What earlier releases wrote, from synthetic data, and programs written against them.

Each measures.npz holds four squares of side 2, each one further along the first axis. volumes.npz
holds three bars of two voxels. pickled_values.json is what that release read from each pickle.
"""

import json
import pickle
import re
import runpy
import shutil
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

import rwb
from projects import Project, call
from rwb.io import store

STORED = Path(__file__).parent / "stored"
PICKLES = STORED / "0.2.0/pickles"
PICKLED_VALUES = {
    (path.parent.name, name): values
    for path in sorted(STORED.glob("*/pickled_values.json"))
    for name, values in json.loads(path.read_text()).items()
}
CORNERS, WEIGHTS = np.array([[0, 0], [2, 0], [2, 2], [0, 2]]), np.array([1, 1, 2, 4]) / 8
NEED_EUCLIDEAN_SPACE = ("mapped", "tangent", "modes", "mode_shares")
each_release = pytest.mark.parametrize("release", sorted(STORED.iterdir()), ids=lambda at: at.name)


def configured(folder, path):
    return Project(folder, yaml.safe_load(path.read_text()))


@each_release
def test_its_program_meets_its_assertions(release):
    assert runpy.run_path(str(release / "program.py"))["fixed"].converged


@each_release
def test_its_measures_open_whole(release):
    dataset = store.read(release / "measures.npz")
    assert dataset.names == [f"square {index}.csv" for index in range(4)]
    assert dataset.axes == (() if release.name == "0.1.0" else ("fsc", "ssc"))
    assert np.array_equal(dataset.measures.measure_weights, [0.25] * 4)
    for index, measure in enumerate(dataset.measures):
        assert np.array_equal(measure.points, np.add(CORNERS, [index, 0]))
        assert np.array_equal(measure.weights, WEIGHTS)


def test_volumes_keep_their_grid():
    dataset = store.read(STORED / "0.2.0/volumes.npz")
    grid = dataset.grid
    assert (grid.shape, grid.world, grid.unit, grid.scale) == ((6, 5, 4), 4, "mm", 3)
    assert np.array_equal(grid.affine[:3], np.column_stack([2 * np.eye(3), [-6, -5, -4]]))
    assert np.array_equal(dataset.measures[1].points, [[3, 3, 6, 3], [6, 3, 6, 6]])


def test_full_copies_of_their_configurations_plan_the_same_run(tmp_path):
    expected = Project(tmp_path, {}).planned()
    for release in STORED.iterdir():
        assert configured(tmp_path, release / "config.yaml").planned() == expected


@each_release
def test_its_resolved_configuration_runs_on_its_measures(release, tmp_path):
    project = configured(tmp_path, release / "resolved.yaml")
    (tmp_path / "data/squares").mkdir()
    shutil.copy(release / "measures.npz", tmp_path / "data/squares")
    targets = ["results/squares/exact/fixed.csv"]
    if (release / "mine.py").exists():
        shutil.copy(release / "mine.py", tmp_path)
        targets.append("results/squares/robustness/robustness.csv")
    project.run(*targets)
    for target in targets[1:]:
        calls = pd.read_csv(tmp_path / target)
        assert set(calls["method"]) == {"mine", "wb"} and set(calls["status"]) == {"ok"}
    wd = pd.read_csv(project.results / "squares/exact/fixed.csv").groupby("method")["wd"]
    assert set(wd.size()) == {2} and wd.max()["rwb"] < wd.min()["wb"]


def unpickled(name, release="0.2.0"):
    return pickle.loads((STORED / release / f"pickles/{name}.pickle").read_bytes())


def plain(value):
    value = value.toarray() if hasattr(value, "toarray") else value
    if isinstance(value, pd.DataFrame):
        return [[name, plain(column)] for name, column in value.items()]
    if isinstance(value, dict):
        return [[key, plain(each)] for key, each in value.items()]
    if isinstance(value, rwb.Measure):
        return [plain(value.points), plain(value.weights)]
    if isinstance(value, tuple | list | rwb.Measures):
        return [plain(each) for each in value]
    return np.asarray(value).tolist()


def rounded(value):
    """Round what is computed only when it is read, since another machine may differ in a digit."""
    if isinstance(value, list):
        return [rounded(each) for each in value]
    return round(value, 6) if isinstance(value, float) else value


@pytest.mark.parametrize(("release", "name"), PICKLED_VALUES)
def test_a_pickle_opens_whole_and_can_be_pickled_again(release, name):
    expected, old = PICKLED_VALUES[release, name], unpickled(name, release)
    for found in (old, pickle.loads(pickle.dumps(old))):
        assert type(found).__name__ in repr(found)
        values = {key: plain(found if key == "each" else getattr(found, key)) for key in expected}
        if (release, name) == ("0.3.0", "average"):
            # Row 6 is a dropped point, whose distance from the kept ones is no longer stretched.
            for (_, now), (_, then) in zip(values["mapped"], expected["mapped"], strict=True):
                assert now[6] == pytest.approx(then[6], abs=0.01)
                now[6] = then[6]
        if isinstance(found, rwb.Average) or name == "transport_with_slopes":
            assert rounded(list(values.values())) == rounded(list(expected.values()))
        else:
            assert values == expected
        # Also what its class has gained since.
        for key in dir(type(found)):
            if key in ("potentials", "gradients") and release == "0.2.0":  # it stored no measures
                with pytest.raises(ValueError, match="call robust_transport again"):
                    getattr(found, key)
            elif name == "average_on_support" and key in NEED_EUCLIDEAN_SPACE:
                with pytest.raises(ValueError, match="needs Euclidean space"):
                    getattr(found, key)
            elif not isinstance(found, rwb.KBarycenters):  # scikit-learn hides some of its methods
                assert key.startswith("_") or hasattr(found, key), key


@pytest.mark.parametrize("name", ["read", "coreset"])
def test_a_pickle_of_a_class_that_moved_opens_before_rwb_is_imported(name, tmp_path):
    program = "import pickle, sys; print(len(pickle.load(open(sys.argv[1], 'rb'))))"
    output = call([sys.executable, "-c", program, PICKLES / f"{name}.pickle"], tmp_path)
    assert int(output) == len(PICKLED_VALUES["0.2.0", name]["each"])


def test_pickles_go_into_the_solvers():
    for name in ("fixed", "anchor", "on_coreset", "free"):
        inputs, result = unpickled("ragged" if name == "free" else "measures"), unpickled(name)
        assert isinstance(result, rwb.Barycenter)
        assert inputs.measure_weights @ rwb.costs(inputs, result, 0.1) == pytest.approx(result.cost)
    for inputs in map(unpickled, ("read", "coreset")):
        afresh = rwb.Measures([m.points for m in inputs], [m.weights for m in inputs])
        assert rwb.costs(inputs, inputs[0]) == pytest.approx(rwb.costs(afresh, afresh[0]))
        assert plain(inputs[1:]) == plain(inputs)[1:]


def test_a_pickled_estimator_predicts():
    model, shapes = unpickled("kbarycenters", "0.3.0"), unpickled("shapes", "0.3.0")
    assert model.predict(shapes).tolist() == model.labels_.tolist() == [0, 0, 0, 1, 1, 1]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["average", "average_filled", "average_on_support"])
def test_a_pickled_average_draws_itself(name):
    assert unpickled(name, "0.3.0").plot().axes


@pytest.mark.slow
@pytest.mark.parametrize("name", ["comparison", "comparison_on_a_line"])
def test_a_pickled_comparison_draws_itself(name):
    assert unpickled(name, "0.4.0").plot().axes


def test_a_pickled_average_can_be_compared():
    old = unpickled("comparison", "0.4.0")
    assert unpickled("average", "0.4.0").compare(list("aaaabbbb")).p_value == old.p_value


@pytest.mark.parametrize(("release", "name"), PICKLED_VALUES)
def test_a_new_pickle_names_no_internal_class(release, name):
    named = re.findall(rb"crwb[.\w]*\n(\w+)", pickle.dumps(unpickled(name, release), protocol=2))
    assert named and {each.decode() for each in named} <= {*rwb.__all__, "Aligned"}


def test_a_pickle_of_a_later_format_is_refused(monkeypatch):
    with monkeypatch.context() as later:
        later.setattr("rwb.state.VERSION", 2)
        stored = pickle.dumps(rwb.Measure([0]))
    with pytest.raises(ValueError, match="later version"):
        pickle.loads(stored)
