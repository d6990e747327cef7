"""A user's methods and samplers in the paper's experiments, and the stages that they can open."""

import copy
import hashlib
import html
import json
import os
import shutil
import sys

import numpy as np
import ot
import pandas as pd
import pytest
import yaml

import rwb
from projects import EVERYTHING, Project, code_blocks
from rwb.experiments.rows import read_rows
from rwb.pipeline.recorded.tables import read_means

PAGE = "docs/your-method.md"
METHOD, SAMPLER, RECOMPUTING = code_blocks(PAGE, "python")
(R_METHOD,) = code_blocks(PAGE, "r")
ODD_NAME = "=_<i>$x$"
NA = "na-" + hashlib.sha256(b"NA").hexdigest()[:6]  # in the names of its rules
OTHERS = """
import numpy as np

def first(points, weights, size, zeta, rng, step=0):
    return points[0][:size] + step, weights[0][:size]

def fails(points, weights, size, zeta, rng):
    raise RuntimeError("my own words")

def leading(points, weights, size, zeta, rng):
    return np.arange(min(size, len(points))), np.ones(min(size, len(points)))
"""
# It returns the first input, or the first point of the support.
PROGRAM = """
import sys
source, target, support = sys.argv[1:]
rows = [line[2:] for line in open(source) if line.startswith("0,")]
if support:
    rows = [open(support).readlines()[1].strip() + ",1"]
open(target, "w").write("x1,x2,weight\\n" + "".join(rows))
"""
CONFIG = copy.deepcopy(EVERYTHING) | {
    "protocols": ["exact"],
    "experiments": ["fixed", "free", "coreset", "instability"],
    "methods": {
        "mine": {"call": "mine.py:solve"},
        "NA": {"call": "others.py:first", "tune": {"step": [9, 0]}, "files": ["notes.txt"]},
        "broken": {"call": "others.py:fails"},
        "program": {"command": f"'{sys.executable}' program.py {{input}} {{output}} {{support}}"},
    },
    "samplers": {
        "greedy": {"call": "mine.py:sample"},
        ODD_NAME: {"call": "others.py:leading"},
        "broken": {"call": "others.py:fails"},
    },
    "compare": {
        "fixed": ["mine", "program"],
        "free": ["NA", "program", "broken"],
        "instability": ["median"],
        "coreset": ["greedy", ODD_NAME, "broken"],
    },
}
FILES = {"mine.py": METHOD + SAMPLER, "others.py": OTHERS, "program.py": PROGRAM, "notes.txt": ""}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("compare") / "it's a $(project)", CONFIG)
    for name, text in FILES.items():
        (project.folder / name).write_text(text)
    project.output = project.run()
    return project


def rows_of(project, experiment):
    """The rows, each with its barycenter if it has one."""
    rows = read_rows(project.results / f"rings/exact/{experiment}.csv")
    stored = np.load(project.results / f"rings/exact/{experiment}-barycenters.npz")
    parts = (np.split(stored[name], stored["offsets"][1:-1]) for name in ("points", "weights"))
    barycenters = pd.Series(list(zip(*parts, strict=True)), rows.index[rows["cost"].notna()])
    return rows.assign(barycenter=barycenters)


def distance(first, second):
    return ot.emd2(first[1], second[1], ot.dist(first[0], second[0]))


def test_the_manuals_examples_are_short():
    assert max(len(text.splitlines()) for text in (METHOD, SAMPLER, R_METHOD)) < 20


def test_each_name_gets_its_rows_and_ours_stay_as_they_were(project, finished):
    for experiment, names in CONFIG["compare"].items():
        table = f"rings/exact/{experiment}.csv"
        assert project.numbers()[table].startswith(finished.numbers()[table])
        rows = rows_of(project, experiment)
        ours = rows.query("method == 'rwb' or method == 'uniform'")
        for name in names:
            own = rows[rows["method"] == name]
            assert list(own["inputs"]) == list(ours["inputs"])
            assert list(own["wd"].isna()) == [name == "broken"] * len(ours)
        without = read_means(project.results / table, experiment, names)
        assert without.equals(read_means(finished.results / table, experiment))


def test_a_function_and_a_command_get_the_set_that_the_row_names(project):
    rows = rows_of(project, "free").query("method in ('NA', 'program')")
    (path,) = set(rows.query("trial == 1")["inputs"])
    project.run(f"results/{path}", f"results/{path.removesuffix('npz')}csv")
    noisy = rwb.read(project.results / path)
    table = pd.read_csv((project.results / path).with_suffix(".csv"), float_precision="round_trip")
    assert list(table) == ["measure", "x1", "x2", "weight"] and table["measure"].max() == 19
    np.testing.assert_array_equal(table[["x1", "x2"]], noisy.flat_points)
    for trial, (points, _) in zip(rows["trial"], rows["barycenter"], strict=True):
        assert np.array_equal(points, noisy[0].points) == (trial == 1)  # the tuning picked step 0


def test_our_own_rows_were_solved_on_that_set_too(project):
    row = rows_of(project, "fixed").query("method == 'wb'").iloc[1]
    project.run(f"results/{row['inputs']}")
    noisy = [(each.points, each.weights) for each in rwb.read(project.results / row["inputs"])]
    best = rwb.fixed_barycenter(rwb.read(project.results / row["inputs"]), row["barycenter"][0])
    objective = np.mean([distance(each, row["barycenter"]) for each in noisy])
    assert objective == pytest.approx(best.cost, rel=3e-4)


@pytest.mark.parametrize("experiment", CONFIG["compare"])
def test_every_cost_is_pots_on_the_clean_set(project, experiment):
    rows = rows_of(project, experiment).dropna(subset="cost")
    (folder,) = {path.rpartition("/")[0] for path in rows["inputs"]}
    project.run(f"results/{folder}/clean.npz")
    clean = [
        (each.points, each.weights) for each in rwb.read(project.results / folder / "clean.npz")
    ]
    costs = [np.mean([distance(each, found) for each in clean]) for found in rows["barycenter"]]
    assert costs == pytest.approx(list(rows["cost"]), rel=1e-7)


def test_the_manual_computes_the_cost_again(project, monkeypatch):
    monkeypatch.chdir(project.folder)
    exec(RECOMPUTING.replace("mnist-sample", "rings"), {})


def test_with_a_fixed_support_all_weights_lie_on_it(project):
    rows = rows_of(project, "fixed")
    assert len({points.tobytes() for points, _ in rows["barycenter"]}) == 1
    assert {weights[0] for _, weights in rows.query("method == 'program'")["barycenter"]} == {1}
    costs = rows.groupby("method")["cost"].mean()
    assert costs["mine"] < costs["wb"] / 2


def test_a_sample_may_be_as_large_as_our_coreset_and_is_solved_like_the_uniform_one(project):
    rows = rows_of(project, "coreset").set_index(["method", "trial", "per_layer"])
    assert rows["size"]["greedy"].equals(rows["size"]["coreset"])
    # Its objective on the whole noisy set, over that of the solve without sampling.
    own, full = rows.loc[ODD_NAME, 0, 6], rows.loc["full", 0, 6]
    project.run(f"results/{own['inputs']}")
    noisy = rwb.read(project.results / own["inputs"])
    costs = [rwb.costs(noisy, rwb.Measure(*row["barycenter"]), 0.1) for row in (own, full)]
    assert own["excess"] == pytest.approx(costs[0].mean() / costs[1].mean() - 1, abs=1e-7)
    sampled = [each[: int(own["size"])].mean() for each in costs]
    assert sampled[0] < sampled[1]


def test_the_tables_and_the_page_have_them_and_a_failure_is_named_last(project):
    table = (project.results / "rings/exact/tables/free.md").read_text()
    assert "| NA cost |" in table and r"| \# | \# | \# |" in table and "parameters of NA" in table
    assert "the best step of NA is at an edge" in table
    page = (project.results / "index.html").read_text()
    assert ODD_NAME not in page and f"<td>{ODD_NAME}</td>" in html.unescape(page)
    *_, method, sampler, _ = project.output.splitlines()
    assert method.startswith("The method broken failed: 2 × error in 2 calls. See ")
    assert sampler.startswith("The sampler broken failed: 4 × error in 4 calls. See ")
    assert "my own words" in (project.folder / method.partition("See ")[2]).read_text()


def test_provenance_has_what_ran_each_entry(project):
    entries = json.loads((project.results / "provenance.json").read_text())["entries"]
    assert set(entries["methods"]) == set(CONFIG["methods"])
    files = {"NA": ["others.py", "notes.txt"], "mine": ["mine.py"], "program": ["program.py"]}
    for name, paths in files.items():
        (record,) = entries["methods"][name]
        checksums = {path: hashlib.sha256(FILES[path].encode()).hexdigest() for path in paths}
        assert checksums.items() <= record["sha256"].items()
        assert record["interpreter"]["path"] == sys.executable
        assert record["packages"]["numpy"] == np.__version__


@pytest.mark.parametrize(
    ("file", "edit", "expected"),
    [
        ("notes.txt", ("", "more"), {f"method_{stage}_{NA}": 1 for stage in ("tune", "solve")}),
        ("program.py", ("import sys", "import os, sys"), {"method_solve_program": 2}),
        ("mine.py", ("0.5 /", "1 / 2 /"), {"sampler_draw_greedy": 1}),
    ],
)
def test_an_edit_reruns_that_entry_and_no_other(project, file, edit, expected):
    (project.folder / file).write_text(FILES[file].replace(*edit))
    try:
        planned = project.planned()
    finally:
        (project.folder / file).write_text(FILES[file])
    following = "method_choice compared_rows score table picture figures_rings provenance page all"
    assert {rule: n for rule, n in planned.items() if rule not in following.split()} == expected


def test_an_environment_that_is_not_used_is_named_before_any_job(tmp_path):
    entry = {"command": "Rscript theirs.R {output}", "conda": "my-r"}
    project = Project(tmp_path, EVERYTHING | {"methods": {"r": entry}, "compare": {"free": ["r"]}})
    output = project.run("-n", "results/rings/exact/free.csv")
    assert output.count("methods.r has `conda: my-r`, but the run lacks `--sdm conda`") == 1
    assert "--sdm" not in project.run("-n", "results/rings/published/free.csv")


@pytest.mark.parametrize(
    ("path", "message"),
    [("0.2-6r/trial-2.npz", "no trial 2"), ("0.3-6r/clean.csv", "there are 0.2-6r")],
)
def test_a_set_that_does_not_exist_is_refused(tmp_path, path, message):
    target = f"results/rings/inputs/fixed-free/{path}"
    assert message in Project(tmp_path).run("-n", target, succeeds=False)


def test_the_manuals_r_method_runs_in_both_kinds_of_experiment(tmp_path):
    if not shutil.which("Rscript"):
        pytest.skip("needs R")
    methods = yaml.safe_load(code_blocks(PAGE, "yaml")[0])["methods"]
    project = Project(tmp_path)
    project.config |= {"methods": {"theirs": methods["theirs"]}, "compare": {"free": ["theirs"]}}
    project.config["datasets"]["rings"]["robustness"] = {
        "methods": ["theirs"],
        "contaminations": ["far"],
    }
    (tmp_path / "theirs.R").write_text(R_METHOD)
    table = "results/rings/robustness/robustness.csv"
    project.run("free", table, env=os.environ | {"LC_ALL": "C"})
    costs = read_rows(project.results / "rings/exact/free.csv").groupby("method")["cost"].mean()
    assert costs["theirs"] < costs["wb"] / 5
    assert set(read_rows(tmp_path / table)["status"]) == {"ok"}
    entries = json.loads((project.results / "provenance.json").read_text())["entries"]
    (record,) = entries["methods"]["theirs"]
    assert record["packages"]["base"] == record["interpreter"]["version"]
