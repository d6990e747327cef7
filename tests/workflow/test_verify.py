"""The targets that check the results: `verify` and `guarantees`."""

import json
import logging
import runpy
import shutil

import pandas as pd
import pytest

from projects import ROOT, Project, packaged_config
from rwb.errors import InputError
from rwb.pipeline.locations import RECORDED_RESULTS
from rwb.pipeline.plan import Plan
from rwb.pipeline.recorded.settings import changed_settings, read_settings
from rwb.pipeline.recorded.verify import verify

record = runpy.run_path(str(ROOT / "benchmarks/record.py"))["record"]


@pytest.fixture
def results(finished, tmp_path):
    """A copy of the finished run, which is recorded in the folder `recorded` beside it."""
    shutil.copytree(finished.results, tmp_path / "results")
    record(tmp_path / "results", tmp_path / "recorded")
    return tmp_path / "results"


@pytest.fixture
def verified(results, caplog):
    """Verify the copy, and give whether that passed and the lines that it printed."""

    def verified():
        with caplog.at_level(logging.INFO, "rwb"):
            try:
                verify(results / "provenance.json", results.with_name("recorded"), {})
            except InputError as error:
                return False, [*caplog.messages, str(error)]
        return True, caplog.messages

    return verified


def edit_table(path, change):
    change(pd.read_csv(path)).to_csv(path, index=False)


def edit_config(results, change):
    provenance = json.loads((results / "provenance.json").read_text())
    change(provenance["config"])
    (results / "provenance.json").write_text(json.dumps(provenance))


def test_other_times_and_last_digits_pass_with_a_line_for_each_table(results, verified):
    def rounded(rows):
        return rows.assign(seconds=9, cost=rows["cost"] * (1 + 1e-9))[::-1]

    edit_table(results / "rings/published/free.csv", rounded)
    passed, lines = verified()
    assert passed and sum("agrees in all" in line for line in lines) == 8 == len(lines) - 1


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda rows: rows.assign(cost=rows["cost"] * [1, 1.02, 1, 1]), "method=wb], cost is"),
        (lambda rows: rows.assign(wd=rows["wd"].mask(rows.index == 0)), "method=rwb], wd is nan"),
        (lambda rows: rows.assign(converged=False), "converged is 0 and not 1"),
        (lambda rows: rows[:3], "trials is 1 and not 2"),
        (lambda rows: rows[rows["method"] == "wb"], "method=rwb] is missing"),
        (lambda rows: rows.replace("wb", "mine"), "method=mine] was not recorded"),
        (lambda rows: rows[:0], "is missing"),
        (lambda rows: rows.drop(columns="wd"), "cannot be read"),
        (lambda rows: rows.assign(wd="text"), "cannot be read"),
    ],
)
def test_a_difference_fails_and_names_its_row(results, verified, change, words):
    edit_table(results / "rings/exact/fixed.csv", change)
    passed, lines = verified()
    (line,) = (line for line in lines if line.startswith("rings/exact/fixed.csv"))
    assert not passed and words in line and lines[-1] == "1 of 8 tables are not verified"


def test_other_measures_get_the_wide_tolerances_and_the_line_says_so(results, verified):
    (results.with_name("recorded") / "rings/fingerprint.json").write_text("1.0")
    edit_table(results / "rings/exact/fixed.csv", lambda rows: rows.eval("cost = 1.02 * cost"))
    edit_table(results / "rings/exact/free.csv", lambda rows: rows.eval("cost = 1.5 * cost"))
    passed, lines = verified()
    assert not passed and lines[-1] == "1 of 8 tables are not verified"
    assert all("measures.npz is not the recorded one" in line for line in lines[:-1])


def test_an_unfinished_run_fails(results, verified):
    (results / "rings/exact/free.csv").unlink()
    passed, lines = verified()
    assert not passed and "rings/exact/free.csv: is missing, so the run is not finished" in lines


def test_a_changed_key_is_named_for_the_tables_that_it_decides(results, verified):
    edit_config(results, lambda config: config["datasets"]["rings"]["coreset"].update(eps=0.5))
    passed, lines = verified()
    assert not passed and [line for line in lines if "configuration" in line] == [
        "rings/exact/coreset.csv: the configuration is not the one that was recorded: "
        "coreset.eps is 0.5 and not 0.1"
    ]


def test_a_run_of_which_nothing_was_recorded_does_not_pass(results, verified):
    edit_config(results, lambda config: config.update(datasets={"a": config["datasets"]["rings"]}))
    passed, lines = verified()
    assert not passed and "nothing was verified" in lines[-1]


def test_the_recorded_results_are_those_of_the_packaged_configuration():
    plan = Plan(packaged_config())
    config = plan.config | {"datasets": {name: d.settings for name, d in plan.datasets.items()}}
    assert len(read_settings(RECORDED_RESULTS)) == 2 * (4 + 3 + 3 + 4 + 3)
    assert changed_settings(config, RECORDED_RESULTS) == {}


@pytest.mark.slow
def test_the_target_verifies_a_sample_and_changes_nothing(tmp_path):
    config = {"run": ["chairs-synthetic"], "protocols": ["published"], "experiments": ["fixed"]}
    project = Project(tmp_path, config)
    project.run("results/provenance.json", "results/chairs-synthetic/published/fixed.csv")

    def times():
        return {path: path.stat().st_mtime_ns for path in project.results.rglob("*")}

    before = times()
    assert "chairs-synthetic/published/fixed.csv: agrees in all 18 rows" in project.run("verify")
    assert "seed is 1 and not 0" in project.run("verify", "--config", "seed=1", succeeds=False)
    assert times() == before


@pytest.mark.slow
def test_guarantees_run_only_when_they_are_asked_for(finished, tmp_path):
    assert not list(finished.results.rglob("guarantees*"))
    project = Project(tmp_path)
    project.run("guarantees")
    folder = project.results / "rings/guarantees"
    assert len(list(folder.iterdir())) == 6
    assert pd.read_csv(folder / "anchor.csv")["ratio"].min() >= 1
    assert set(pd.read_csv(folder / "coreset.csv")["shifted"]) == {0, 2}
