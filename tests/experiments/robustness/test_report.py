"""The tables, the verdicts and the figures, from made-up losses."""

import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

from rwb.experiments.isolated.outcomes import NOT_SPOILT, Outcome
from rwb.experiments.robustness.report.curves import write_level_curves, write_sweep_curves
from rwb.experiments.robustness.report.pictures import write_pictures
from rwb.experiments.robustness.report.results import Results, in_percent
from rwb.experiments.robustness.report.tables import loss_table, ranking_table
from rwb.experiments.robustness.report.verdicts import leaders, verdicts
from rwb.report.dataset_info import DatasetInfo
from rwb.report.latex import to_latex

INFO = DatasetInfo("mine", "Mine", "", False, None, "plain")
MINE = r"_$\x{& 5%"
# At the two levels of each contamination.
LOSSES = {
    "rwb": {"far": [0, 0.01], "blots": [0.01, 0.03], "shifted": [1, 2]},
    "rwb[f=2]": {"far": [0, 0], "blots": [0, 0], "shifted": [3, 3]},
    "filter": {"far": [0, 0], "blots": [0.8, 1], "shifted": [0.9, 0.9]},
    MINE: {"far": [0, np.nan], "blots": [0.5, 0.5], "shifted": [0.1, 0.1]},
}


def entry(name, *variants, is_shipped=True):
    listed = [{"label": label, "swept": swept} for label, swept in variants or [(name, {})]]
    return {"name": name, "is_shipped": is_shipped, "middle_level": 0.2, "variants": listed}


def results_of(losses=LOSSES, failure="timeout"):
    rows = pd.DataFrame(
        {"contamination": name, "level": level, "method": method, "trial": 0, "loss": loss}
        for method, own in losses.items()
        for name, both in own.items()
        for level, loss in zip((0.1, 0.2), both, strict=True)
    )
    rows = rows.assign(status=np.where(rows["loss"].isna(), failure, "ok"), seconds=2, w1=7)
    methods = [entry("rwb", ("rwb", {"f": 1}), ("rwb[f=2]", {"f": 2})), entry("filter")]
    methods.append(entry(MINE, is_shipped=False))
    contaminations = [entry(name) for name in losses["rwb"]]
    entries = {"methods": methods, "contaminations": contaminations, "scores": [entry("w1")]}
    return Results(rows, entries)


def text_of(table):
    return [[f"{'*' * c.bold}{c.text}{c.marks}" for c in row] for row in table.blocks[0]]


def test_the_table_has_mean_losses_and_a_failure_is_never_bold():
    table = loss_table(results_of(), INFO, [])
    assert table.header == ["method", "far", "blots", "shifted"]
    assert text_of(table) == [
        ["rwb", "*0.5", "2.0", "150"],
        ["rwb[f=2]", "*0.0", "*0.0", "300"],
        ["filter", "*0.0", "90", "90"],
        [MINE, "0.0‡", "50", "*10"],
    ]
    assert f"The method {MINE} failed in 1 of 6 calls (1 × timeout)." in table.notes


def test_the_two_rankings_differ_and_a_failure_comes_last():
    assert text_of(ranking_table(results_of(), INFO)) == [
        ["1", "rwb", "51", "2", "150", "shifted", "1", "2", "7"],
        ["2", "filter", "60", "1", "90", "blots", "1", "2", "7"],
        ["3", "rwb[f=2]", "100", "3", "300", "shifted", "2", "2", "7"],
        ["4", MINE, "20‡", "4", "50‡", "blots", "1", "2", "7"],
    ]
    assert leaders(results_of()) == (
        "rwb has the lowest mean loss (51 %) and filter has the lowest worst loss (90 %) "
        "among the methods that never failed"
    )


def test_a_verdict_names_losses_as_plainly_as_wins():
    ours, theirs = (
        {
            key: [": ".join(each.values()) for each in verdict[key]]
            for key in ("wins", "ties", "loses")
        }
        for verdict in verdicts(results_of())
    )
    assert ours == {
        "wins": [f"blots: 2.0 %, against 50 % for {MINE}"],
        "ties": ["far: 0.5 %, against 0.0 % for filter"],
        "loses": [f"shifted: 150 %, against 10 % for {MINE}"],
    }
    assert theirs["wins"] == ["shifted: 10 %, against 90 % for filter"]
    assert theirs["loses"][0] == "far: a failure, against 0.0 % for rwb[f=2]"


def test_losses_are_written_briefly():
    written = [in_percent(loss) for loss in (-0.0001, 0.09949, 0.0996, 123.456, 1e9)]
    assert written == ["0.0", "9.9", "10", "12346", "1.0e11"]


@pytest.mark.slow
@pytest.mark.parametrize("failure", ["died", NOT_SPOILT])
def test_everything_is_written_even_if_nothing_succeeded(failure, drawn):
    results = results_of({name: {"far": [np.nan] * 2} for name in LOSSES}, failure)
    assert leaders(results) == "" and not any(each["wins"] for each in verdicts(results))
    assert {row[2] for row in text_of(ranking_table(results, INFO))} == {"#"}
    assert "failed" in to_latex(loss_table(results, INFO, []))
    write_level_curves(results, INFO, None)
    write_sweep_curves(results, INFO, None)
    assert len(drawn) == 2


@pytest.mark.slow
def test_the_curves_show_the_losses_under_the_users_names(drawn):
    write_level_curves(results_of(), INFO, None)
    write_sweep_curves(results_of(), INFO, None)
    levels, sweeps = drawn
    assert [text.get_text() for text in levels.legends[0].get_texts()] == ["rwb", "filter", MINE]
    assert [[0.1, 100], [0.2, 200]] in [line.get_xydata().tolist() for line in levels.axes[2].lines]
    assert [[1, 150], [2, 300]] in [line.get_xydata().tolist() for line in sweeps.axes[0].lines]


@pytest.mark.slow
@pytest.mark.parametrize(("dim", "view"), [(1, "plain"), (2, "image"), (3, "y-up"), (30, "plain")])
def test_the_sheet_has_an_input_and_every_average_in_any_dimension(dim, view, drawn):
    points, weights = [np.random.default_rng(0).normal(size=(5, dim))], [np.full(5, 0.2)]
    draw = {"contamination": "far", "level": 0.2, "trial": 0}
    outcomes = [Outcome(draw, [9 * points[0]], weights)]
    outcomes += [Outcome(draw | {"method": name}, points, weights) for name in ("rwb", "filter")]
    outcomes.append(Outcome(draw | {"method": MINE, "status": "timeout"}))
    results = results_of({name: {"far": own["far"]} for name, own in LOSSES.items()})
    clean, info = Outcome({}, points, weights), DatasetInfo("a", "A", "", False, None, view)
    write_pictures(results, clean, clean, outcomes, info, None)
    panels = drawn[0].axes
    assert [axes.get_title() for axes in panels][2:] == ["rwb", "filter", MINE]
    assert [axes.has_data() for axes in panels] == [True] * 4 + [False]
    assert (panels[2].get_xlabel(), panels[4].texts[0].get_text()) == ("1.0 %", "timeout")


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_tables_go_into_a_paper_of_two_columns(tmp_path):
    tables = loss_table(results_of(), INFO, []), ranking_table(results_of(), INFO)
    opening = r"\documentclass[twocolumn]{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "a.tex").write_text("\n".join([opening, *map(to_latex, tables), r"\end{document}"]))
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "a.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout
    labels = (tmp_path / "a.aux").read_text()
    assert "tab:mine-robustness" in labels and "tab:mine-ranking" in labels
