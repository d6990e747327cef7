import re
import shutil
import subprocess
from dataclasses import replace
from math import nan

import pandas as pd
import pytest

from rwb.experiments.paper.columns import METRICS, Metric
from rwb.experiments.paper.report.layout import lay_out
from rwb.plot.numbers import percent, short
from rwb.report.files import write_table
from rwb.report.latex import escape
from rwb.report.tables import Cell, ReportTable, format_number


@pytest.fixture
def write_tables(settings_of):
    def write(frame, experiment, protocol, info, stem, **given):
        settings = {inputs: each | given for inputs, each in settings_of(frame).items()}
        write_table(lay_out(frame, experiment, protocol, info, settings), stem)

    return write


@pytest.fixture
def markdown(tmp_path, digits, write_tables):
    def write(*parts, experiment="free", subject=digits, **given):
        write_tables(pd.concat(parts), experiment, "exact", subject, tmp_path / "table", **given)
        return (tmp_path / "table.md").read_text(encoding="utf-8")

    return write


@pytest.mark.parametrize(
    ("value", "text"),
    [(0, "0.00"), (0.14, "0.14"), (22417.756, "22417.76"), (0.0234, "0.023"), (-0.0012, "-0.0012"),
     (1.234e-12, "1.23e-12"), (5e18, "5.00e18"), (nan, "#")],
)  # fmt: skip
def test_numbers_are_readable_at_any_scale(value, text):
    assert format_number(value) == text


def test_settings_and_shares_are_short():
    assert [short(value) for value in (0.1, 1024, 50000, 2e-6)] == ["0.1", "1024", "50000", "2e-6"]
    assert [percent(share) for share in (0.001, 0.2, 1)] == ["under 1 %", "20 %", "100 %"]


def test_a_row_has_population_deviations_and_the_better_method_in_bold(markdown, trials):
    text = markdown(trials("wb", [4, 8]), trials("rwb", [1, 3]))
    assert "| ζ | noise | RWB runtime (s) | RWB WD | RWB cost | WB runtime (s) |" in text
    assert (
        "| 0.1 | N(20, 20²) | 1.00 ± 0.00 | **2.00** ± 1.00 | **20.00** ± 10.00 "
        "| 1.00 ± 0.00 | 6.00 ± 2.00 | 60.00 ± 20.00 |"
    ) in text
    assert "†" not in text


def test_the_automatic_share_stands_between_rwb_and_wb(tmp_path, markdown, trials):
    text = markdown(trials("wb", [4]), trials("rwb-auto", [1]), trials("rwb", [2]))
    assert "| RWB cost | RWB-auto runtime (s) | RWB-auto WD | RWB-auto cost | WB runtime" in text
    assert "| 2.00 | 20.00 | 1.00 | **1.00** | **10.00** | 1.00 | 4.00 | 40.00 |" in text
    assert "RWB-auto finds each input's share" in text
    latex = (tmp_path / "table.tex").read_text()
    assert r"& RWB-auto & 1.00 & \textbf{1.00} & \textbf{10.00}" in latex


def test_values_that_read_the_same_are_both_bold(markdown, trials):
    text = markdown(trials("rwb", [0.141]), trials("wb", [0.144]))
    assert "| **0.14** | **1.41** | 1.00 | **0.14** | 1.44 |" in text


def test_failures_and_stopped_solves_are_marked_and_explained(markdown, trials):
    text = markdown(
        trials("uot", [nan, nan], gamma=16),
        trials("uot", [1, nan], gamma=4),
        trials("rwb", [2, 2], converged=[True, False], gap=9e-5),
        experiment="instability",
    )
    assert (
        "| RWB | 1.00 ± 0.00 | **2.00** ± 0.00† | **20.00** ± 0.00† |\n"
        "|  |  | UOT (γ = 4) | 1.00 ± 0.00 | 1.00 ± 0.00‡ | 10.00 ± 0.00‡ |\n"
        "|  |  | UOT (γ = 16) | \\# | \\# | \\# |\n"
    ) in text
    for note in ("# The method failed", "† At least one", "‡ Some trials", "gap is 9e-5"):
        assert note in text


def test_a_users_title_and_centre_stay_text(markdown, trials, hostile):
    text = markdown(trials("rwb", [1]), subject=hostile, origin=[13.5, 14.1])
    assert r"a\_b \& 5% \#1 \<script\>alert(1)\</script\> \|" in text
    assert "(sample)" in text
    assert "N(c + 20, 20²)" in text
    assert "c = (13.5, 14.1)" in text


@pytest.mark.parametrize(
    ("given", "printed", "note"),
    [
        ({"origin": None, "noise_mean": "2r", "noise_std": "2r"}, "N(c + 2r, (2r)²)", "c is the"),
        ({"noise_mean": "4r", "noise_std": "0.5r"}, "N(4r, (0.5r)²)", "r is the"),
        ({"origin": 5}, "N(25, 20²)", "One trial."),
    ],
)
def test_noise_is_printed_as_it_was_given(markdown, trials, given, printed, note):
    text = markdown(trials("rwb", [1]), **given)
    assert f"| {printed} |" in text and note in text


def test_a_new_metric_gets_a_column_where_it_has_values(markdown, trials, monkeypatch):
    monkeypatch.setitem(METRICS, "atoms", Metric("atoms", "The number of atoms."))
    assert "atoms" not in markdown(trials("rwb", [1]))
    assert "| RWB cost | RWB atoms |" in markdown(trials("rwb", [1], atoms=60))


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex on PATH")
def test_a_narrow_table_takes_one_column_and_a_caption_of_ones_own_applies_once(tmp_path):
    for name, width in (("narrow", 2), ("wide", 9)):
        row = [Cell("1234.56")] * width
        write_table(ReportTable(f"Our {name}.", ["a"] * width, 1, [[row]]), tmp_path / name)
    (tmp_path / "main.tex").write_text(
        r"\documentclass[twocolumn]{article}\usepackage{booktabs}\begin{document}Text."
        r"\AddToHook{env/table/begin}{\typeout{one column}}"
        r"\AddToHook{env/table*/begin}{\typeout{two columns}}"
        r"\newcommand{\rwbcaption}{Mine}\input{narrow}\input{wide}\input{narrow}\end{document}"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "main.tex"]
    log = subprocess.check_output(command, cwd=tmp_path, text=True)
    assert re.findall(r"(one|two) column", log) == ["one", "two", "one"]
    captions = re.findall(r"ignorespaces (.*?)\}", (tmp_path / "main.aux").read_text())
    assert sorted(captions) == ["Mine", "Our narrow.", "Our wide."]


def test_latex_escapes():
    assert escape("a_b&%#<|é λ椅") == r"a\_b\&\%\#$<$$|$\'{e} $\lambda$[U+6905]"


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex on PATH")
@pytest.mark.parametrize("columns", ["onecolumn", "twocolumn"])
def test_latex_compiles_and_fits_the_page(tmp_path, trials, hostile, columns, write_tables):
    extreme = pd.concat(
        trials(method, [1.234e-12, 5e-12], cost=3e18, converged=False, zeta=zeta / 10, **noise)
        for method in ("rwb", "rwb-auto", "wb")
        for zeta in range(1, 9)
        for noise in ({"noise_mean": 1.234e9, "noise_std": s * 1.234e8} for s in range(1, 6))
    )
    long = pd.concat(
        trials("uot", [nan if std else 22417.76], gamma=4**power, noise_std=std)
        for std in range(12)
        for power in range(6)
    )
    write_tables(extreme.query("method != 'rwb-auto'"), "free", "exact", hostile, tmp_path / "wide")
    write_tables(extreme, "fixed", "exact", replace(hostile, name="é_1"), tmp_path / "three")
    write_tables(long, "instability", "exact", hostile, tmp_path / "long")
    block = [[Cell(f"[row {row}]"), *[Cell("1234.56", "12.34")] * 20] for row in range(30)]
    header = ["*", *(f"column {column}" for column in range(20))]
    write_table(ReportTable("Large.", header, 1, [block], key="large"), tmp_path / "large")
    (tmp_path / "main.tex").write_text(
        rf"\documentclass[{columns}]{{article}}\usepackage{{booktabs}}\begin{{document}}Text."
        r"\input{wide}\input{long}\input{three}\input{large}\end{document}"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "main.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    log = (tmp_path / "main.log").read_text(errors="replace")
    for complaint in ("Overfull", "Float too large", "Missing character"):
        assert complaint not in log
    labels = re.findall(r"newlabel\{tab:(.*?)\}\{\{(\d+)", (tmp_path / "main.aux").read_text())
    keys = ["mine-exact-free", "mine-exact-instability", "e9_1-exact-fixed", "large"]
    assert labels == list(zip(keys, "1234", strict=True))
    assert (tmp_path / "large.tex").read_text().count("1234.56") == 20 * 30
    assert (tmp_path / "long.tex").read_text().count("UOT") == 12 * 6


@pytest.mark.parametrize(("name", "warns"), [("hcp", True), ("hcp-authors", False)])
def test_a_table_of_downloaded_brains_says_that_the_subjects_may_differ(
    tmp_path, trials, digits, name, warns, write_tables
):
    brains = replace(digits, name=name, paper="hcp")
    write_tables(trials("rwb", [1]), "free", "published", brains, tmp_path / "table")
    for path in tmp_path.iterdir():
        assert ("probably not of the subjects" in path.read_text()) == warns
