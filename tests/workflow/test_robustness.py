"""The experiment `robustness`, with the manual's method and others of a user's own."""

import copy
import html
import re

import numpy as np
import ot
import pandas as pd
import pytest

from oracles import rings
from projects import Project, code_blocks, write_rings
from rwb.experiments.isolated.outcomes import read_outcomes
from rwb.experiments.rows import read_rows

pytestmark = pytest.mark.slow

EXAMPLE = code_blocks("docs/your-method.md", "python")[0]
ODD_NAME = "=<i>R&D's</i> {x} $HOME_1, 50%"
OTHERS = """
def first(points, weights, size, zeta, rng, step=0):
    if zeta > 0.25:
        raise RuntimeError("too much noise for me")
    return points[0][:size] + step, weights[0][:size]

def spoil(points, weights, level, rng):
    return [x + level for x in points], weights

def offset(result, reference, axis):
    return (result[1] @ result[0] - reference[1] @ reference[0])[axis]
"""
CONFIG = {
    "run": ["rings"],
    "trials": 5,
    "methods": {
        "mine": {"call": "mine.py:solve", "params": {"cut": [1, 1.5]}, "timeout": 60},
        ODD_NAME: {"call": "others.py:first", "tune": {"step": [9, 0, -9]}},
    },
    "contaminations": {
        "moved": {"call": "others.py:spoil", "levels": [0.1, 0.3]},
        "far": {"levels": [0.2]},
    },
    "scores": {"offset": {"call": "others.py:offset", "params": {"axis": 1}}},
    "datasets": {
        "rings": {
            "reader": "points",
            "path": "rings",
            "max_trials": 2,
            "robustness": {
                "methods": ["rwb", "mine", ODD_NAME],
                "contaminations": ["far", "moved"],
            },
        }
    },
}


@pytest.fixture(scope="module")
def compared(tmp_path_factory):
    folder = tmp_path_factory.mktemp("robustness") / "it's a $(project)"
    write_rings(folder / "data/rings", 6)
    (folder / "mine.py").write_text(EXAMPLE)
    (folder / "others.py").write_text(OTHERS)
    project = Project(folder, CONFIG)
    project.output = project.run("robustness")
    project.rows = read_rows(project.results / "rings/robustness/robustness.csv")
    return project


def test_the_manuals_method_is_short_and_withstands_far_strays(compared):
    assert len(EXAMPLE.splitlines()) < 20
    losses = compared.rows.query("contamination == 'far'").groupby("method")["loss"].mean()
    assert losses["mine[cut=1]"] < 0.5 and losses["rwb"] < 0.2
    assert losses["rwb[zeta_factor=0.5]"] > 2


def test_every_call_has_a_row_and_a_failure_says_so(compared):
    rows = compared.rows
    assert (
        " ".join(rows) == "contamination level method trial status seconds wall wd cost loss offset"
    )
    assert len(rows) == 7 * 3 * 2 and set(rows["trial"]) == {0, 1}
    has_failed = (rows["method"] == ODD_NAME) & (rows["level"] == 0.3)
    assert list(rows["status"]) == ["error" if each else "ok" for each in has_failed]
    assert list(rows[["wd", "cost", "loss", "offset"]].isna().sum(axis=1)) == list(4 * has_failed)
    log = re.search(r"2 × error in 6 calls .*; see (.*)", compared.output)[1]
    assert "too much noise for me" in (compared.folder / log).read_text()


def test_no_name_is_written_as_a_formula(compared):
    stored = pd.read_csv(compared.results / "rings/robustness/robustness.csv")
    assert f"'{ODD_NAME}" in set(stored["method"]) and ODD_NAME not in set(stored["method"])


def test_the_scores_are_those_that_pot_gives(compared):
    clean = rings(6)
    (reference,) = read_outcomes(compared.results / "rings/robustness/work/reference.npz")
    y, b = reference.measure
    # Every choice fails on the tuning draw of `moved`, so the grid's first step is taken.
    x, a = clean[0].points + 0.1 + 9, clean[0].weights

    def cost(points, weights):
        return np.mean([ot.emd2(weights, mu.weights, ot.dist(points, mu.points)) for mu in clean])

    row = compared.rows.query("method == @ODD_NAME and level == 0.1").iloc[0]
    expected = [ot.emd2(a, b, ot.dist(x, y)), cost(x, a), cost(x, a) / cost(y, b) - 1]
    assert list(row[["wd", "cost", "loss", "offset"]]) == pytest.approx(
        [*expected, (a @ x - b @ y)[1]], rel=1e-6
    )


def test_the_tuning_picks_the_best_of_the_grid(compared):
    tuned = pd.read_csv(compared.results / "rings/robustness/tuned.csv").set_index("contamination")
    assert tuned.pop("at_edge").fillna("").to_dict() == {"far": "", "moved": "step"}
    assert tuned.loc["far"].tolist() == [f"'{ODD_NAME}", '{"step": 0}']


def test_the_page_has_the_section_with_the_users_methods(compared):
    page = (compared.results / "index.html").read_text()
    section = re.search('<section id="robustness">.*?</section>', page, re.S)[0]
    assert section.count("<img") == 4 and ODD_NAME not in page
    for method in ("rwb", "mine[cut=1.5]", ODD_NAME):
        assert f"<td>{method}</td>" in html.unescape(section)


def test_the_summary_has_a_row_for_each_pair_and_the_page_admits_its_doubts(compared):
    summary = read_rows(compared.results / "rings/robustness/summary.csv")
    assert (
        " ".join(summary)
        == "contamination method calls failed mean median low high worst among_best"
    )
    losses = compared.rows.groupby(["contamination", "method"], sort=False)["loss"]
    medians = summary.set_index(["contamination", "method"])["median"]
    assert medians.to_dict() == pytest.approx(losses.median().to_dict())
    page = (compared.results / "index.html").read_text()
    assert "too few calls for a test" in page and "step under moved" in page and "<b>" not in page


def test_an_edit_reruns_only_that_method_and_other_targets_run_none(compared):
    def calls(*arguments):
        planned = compared.planned(*arguments)
        return {rule for rule in planned if re.match("robustness_(spoil|tune|solve)", rule)}

    edited = copy.deepcopy(CONFIG)
    edited["methods"]["mine"]["params"]["cut"] = 2
    try:
        compared.config = edited
        assert calls("robustness") == {"robustness_solve_mine"}
        compared.config = CONFIG
        (compared.folder / "others.py").write_text(OTHERS.replace("0.25", "0.5"))
        assert {rule[:20] for rule in calls("robustness")} == {
            "robustness_tune___i_",
            "robustness_solve___i",
        }
        assert not any("robustness" in rule for rule in compared.planned())
    finally:
        compared.config = CONFIG
        (compared.folder / "others.py").write_text(OTHERS)
