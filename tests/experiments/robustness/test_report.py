"""The tables and the figures, from made-up losses."""

import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

from rwb.experiments.isolated.outcomes import NOT_SPOILT, Outcome
from rwb.experiments.robustness.report.curves import write_level_curves, write_sweep_curves
from rwb.experiments.robustness.report.loss_and_time import write_loss_and_time
from rwb.experiments.robustness.report.pictures import write_pictures
from rwb.experiments.robustness.report.results import Results, in_percent
from rwb.experiments.robustness.report.tables import doubts_about, loss_table, ranking_table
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


def results_of(losses=LOSSES, failure="timeout", trials=4):
    rows = pd.DataFrame(
        {"contamination": name, "level": level, "method": method, "trial": trial, "loss": loss}
        for method, own in losses.items()
        for name, both in own.items()
        for level, loss in zip((0.1, 0.2), both, strict=True)
        for trial in range(trials)
    )
    rows = rows.assign(status=np.where(rows["loss"].isna(), failure, "ok"), seconds=2, w1=7)
    methods = [entry("rwb", ("rwb", {"f": 1}), ("rwb[f=2]", {"f": 2})), entry("filter")]
    methods.append(entry(MINE, is_shipped=False))
    contaminations = [entry(name) for name in losses["rwb"]]
    entries = {"methods": methods, "contaminations": contaminations, "scores": [entry("w1")]}
    return Results(rows, entries)


def text_of(table):
    return [
        [f"{'*' * c.bold}{c.text}{c.marks}" for c in row] for block in table.blocks for row in block
    ]


def test_the_table_has_the_median_its_interval_and_the_worst_and_bold_is_among_best():
    table = loss_table(results_of(), INFO, [])
    assert table.header == ["method", "loss", "far", "blots", "shifted"]
    rows = text_of(table)
    assert rows[:3] == [
        ["rwb", "median", "*0.5", "*2.0", "150"],
        ["", "95 % interval", "0.0 to 1.0", "1.0 to 3.0", "100 to 200"],
        ["", "worst", "1.0", "3.0", "200"],
    ]
    assert rows[3] == ["rwb[f=2]", "median", "*0.0", "*0.0", "300"]
    assert rows[9:11] == [
        [MINE, "median", "*0.0‡", "50", "*10"],
        ["", "95 % interval", "–", "50 to 50", "10 to 10"],
    ]
    assert f"The method {MINE} failed in 4 of 24 calls (4 × timeout)." in table.notes


def test_the_ranking_counts_where_each_is_among_the_best_and_ties_share_a_rank():
    rows = text_of(ranking_table(results_of(), INFO))
    assert [row[:2] for row in rows] == [
        ["1", "rwb[f=2]"],
        ["1", "rwb"],
        ["1", MINE],
        ["4", "filter"],
    ]
    assert rows[1][2:] == ["51", "2", "200", "shifted", "2", "2", "7", "2.0", "1.0 to 100"]


def test_with_too_few_calls_no_winner_is_named_and_an_edge_of_a_grid_is():
    results = results_of(trials=2)
    assert not any(
        cell.startswith("*") for row in text_of(loss_table(results, INFO, [])) for cell in row
    )
    assert {(row[0], row[3], row[6]) for row in text_of(ranking_table(results, INFO))} == {
        ("–",) * 3
    }
    tuned = pd.DataFrame(
        {"method": "filter", "contamination": ["far", "blots"], "at_edge": [None, "k"]}
    )
    too_few, edge = doubts_about(results, tuned)
    assert too_few.startswith("There are too few calls for a test under any contamination")
    assert "filter is at an edge" in edge and edge.endswith("k under blots.")
    assert doubts_about(results_of(), tuned[:1]) == []


@pytest.mark.slow
def test_each_method_is_a_point_of_loss_against_time(drawn):
    write_loss_and_time(results_of(), INFO, None)
    medians, worst = (
        [line.get_xydata().tolist() for line in axes.lines[1::2]] for axes in drawn[0].axes
    )
    assert np.allclose(medians, [[[2, loss]] for loss in (2, 85, 10, 0)])
    assert worst == [[[2, loss]] for loss in (200, 100, 50, 300)]


def test_losses_are_written_briefly():
    written = [in_percent(loss) for loss in (-0.0001, 0.09949, 0.0996, 123.456, 1e9)]
    assert written == ["0.0", "9.9", "10", "12346", "1.0e11"]


@pytest.mark.slow
@pytest.mark.parametrize("failure", ["died", NOT_SPOILT])
def test_everything_is_written_even_if_nothing_succeeded(failure, drawn):
    results = results_of({name: {"far": [np.nan] * 2} for name in LOSSES}, failure)
    assert not results.summary["among_best"].any()
    assert {row[2] for row in text_of(ranking_table(results, INFO))} == {"#"}
    assert "failed" in to_latex(loss_table(results, INFO, []))
    write_level_curves(results, INFO, None)
    write_sweep_curves(results, INFO, None)
    write_loss_and_time(results, INFO, None)
    assert len(drawn) == 3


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
