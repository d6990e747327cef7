"""`rwb barycenter` with a sample sheet, and onto an old average."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import rwb
from rwb.io import store

SHEET = ["input\tdiagnosis\tdose\tdonor"] + [
    f"s{at}\t{'ill' if at % 2 else 'well'}\t{at + 0.5}\t{at // 2}" for at in range(12)
]
COMMAND = "barycenter", "cells", "--samples", "samples.tsv", "--out", "mean.csv"


@pytest.fixture
def cells(run):
    """Write synthetic samples, of which the ill ones have more CD8."""
    Path("cells").mkdir()
    samples = np.random.default_rng(0).normal(size=(12, 15, 2))
    samples[1::2, :, 1] += 2
    for at, points in enumerate(samples):
        pd.DataFrame(points, columns=["CD4", "CD8"]).to_csv(f"cells/s{at}.csv", index=False)
    write_sheet(SHEET)


def write_sheet(lines):
    Path("samples.tsv").write_text("\n".join(lines))


@pytest.mark.usefixtures("cells")
class TestSampleSheet:
    def test_the_tables_are_those_of_python(self, run):
        tables = "--modes", "modes.csv", "--comparison", "comparison.csv"
        said = run(*COMMAND, "--by", "Diagnosis", "--within", "donor", *tables).err
        result, sheet = rwb.average(rwb.read("cells")), pd.read_table("samples.tsv", index_col=0)
        expected = result.compare(sheet["diagnosis"], sheet["donor"])
        assert expected.p_value == 2 / 2**6 and "as 2 groups: p = 0.031," in said
        assert "warning" not in said
        np.testing.assert_allclose(pd.read_csv("comparison.csv"), expected.atoms)
        pd.testing.assert_frame_equal(pd.read_csv("modes.csv"), result.modes, check_dtype=False)

    @pytest.mark.slow
    def test_the_plot_comes_with_the_modes_and_the_comparison(self, run, drawn):
        run(*COMMAND, "--by", "diagnosis", "--modes", "modes.csv", "--plot", "mean.png")
        average, modes, comparison = drawn
        assert [text.get_text() for text in average.axes[-1].get_legend().texts] == ["ill", "well"]
        assert [axes.get_title() for axes in modes.axes[:3]] == ["Mode 1", "Average", "Mode 1"]
        overlay = comparison.axes[0]
        assert [text.get_text() for text in overlay.get_legend().texts] == ["ill", "well"]
        assert {overlay.get_xlabel(), overlay.get_ylabel()} == {"CD4", "CD8"}

    def test_covariates_are_those_of_python(self, run):
        said = run(*COMMAND, "--by", "diagnosis", "--adjust", "dose", "--comparison", "c.csv").err
        sheet = pd.read_table("samples.tsv", index_col=0)
        expected = rwb.average(rwb.read("cells")).compare(sheet["diagnosis"], None, sheet[["dose"]])
        np.testing.assert_allclose(pd.read_csv("c.csv"), expected.atoms)
        assert "adjusted for 'dose'" in said

    def test_a_shift_between_the_groups_is_not_advised_away(self, run):
        for at in range(1, 12, 2):
            (pd.read_csv(f"cells/s{at}.csv") + 30).to_csv(f"cells/s{at}.csv", index=False)
        assert "--align shift" in run("barycenter", "cells").err
        assert "--align" not in run(*COMMAND, "--by", "diagnosis").err
        said = run(*COMMAND, "--by", "diagnosis", "--align", "shift").err
        assert "leaves differences in position out of the test" in said

    @pytest.mark.parametrize("groups", [("AA", "Aa", "aa"), ("het", "null", "wt")])
    def test_each_genotype_is_a_group_with_columns_of_its_own(self, run, groups):
        write_sheet(["input\tgenotype", *(f"s{at}\t{groups[at % 3]}" for at in range(12))])
        run(*COMMAND, "--by", "genotype", "--comparison", "c.csv")
        header = Path("c.csv").read_text().partition("\n")[0].split(",")
        assert [name[4:] for name in header if name.lower().startswith("cd4_")] == list(groups)

    @pytest.mark.parametrize("form", ["{},000.5", "{}.000,5", "{}\u202f000,5"])
    def test_doses_may_have_thousands_marks(self, run, form):
        write_sheet(["input\tdose", *(f"s{at}\t{form.format(1 + at // 2)}" for at in range(12))])
        run(*COMMAND, "--by", "dose", "--comparison", "c.csv")
        assert {"cd8_1000.5", "cd8_6000.5"} < set(pd.read_csv("c.csv"))

    def test_it_is_read_like_any_table_also_among_the_inputs(self, run):
        run(*COMMAND, "--by", "dose", "--comparison", "plain.csv")
        rows = [row.replace("\t", ";").replace(".", ",") for row in SHEET]
        text = "\r\n".join(["Our study", "", rows[0], *reversed(rows[1:])])
        Path("cells/sheet.csv").write_text(text, "utf-16")
        run(*COMMAND, "--samples", "cells/sheet.csv", "--by", "dose", "--comparison", "other.csv")
        assert Path("other.csv").read_text() == Path("plain.csv").read_text()
        assert {"cd8_0.5", "cd8_11.5"} < set(pd.read_csv("plain.csv"))

    @pytest.mark.slow
    @pytest.mark.parametrize(
        ("lines", "by", "status", "message"),
        [
            (SHEET[:-1], "diagnosis", 1, "samples.tsv: there is no row for 's11.csv'"),
            ([*SHEET, "cells/s3.csv\till"], "diagnosis", 1, "more than one row for 's3.csv'"),
            ([*SHEET, "s99\till"], "diagnosis", 0, "no input for the row of 's99'"),
            ([*SHEET[:-1], "s11\t\t1"], "diagnosis", 0, "a value is missing: 's11.csv'"),
            ([*SHEET[:-1], "s11\till\tNA"], "dose", 0, "a value is missing: 's11.csv'"),
            ([*SHEET[:-1], "s11\till\t<3"], "dose", 1, "line 13, column 3: '<3' is not a number"),
            ([*SHEET[:-1], "s11\tnone"], "diagnosis", 0, "as 3 groups"),
            (SHEET, "donor", 0, "whole numbers in the column 'donor' are taken as a number"),
            (SHEET, "age", 1, "no column named 'age'; its columns are ['input', 'diagnosis'"),
            (SHEET[1:], "dose", 1, "a column named 'input'"),
        ],
    )
    def test_each_fault_is_named(self, run, lines, by, status, message):
        write_sheet(lines)
        assert message in run(*COMMAND, "--by", by, status=status).err
        assert Path("mean.csv").exists() == (status == 0)

    @pytest.mark.parametrize("words", ["--by dose", "--samples samples.tsv", "--comparison c.csv"])
    def test_it_needs_a_sheet_and_a_column(self, run, words):
        assert (
            "needs both --samples and --by"
            in run("barycenter", "cells", *words.split(), status=1).err
        )

    def test_it_is_not_overwritten(self, run):
        assert (
            "also an input" in run(*COMMAND, "--by", "dose", "--modes", "samples.tsv", status=1).err
        )


@pytest.mark.parametrize("sides", [[3, 9] * 4, [8, 9] * 4])
@pytest.mark.parametrize("is_stored", [False, True])
def test_widely_different_totals_are_said_to_be_ignored(run, read, sides, is_stored):
    Path("masks").mkdir()
    for at, side in enumerate(sides):
        mask = np.pad(np.full((side, side), 255, "u1"), (2 + at, 28 - side - at))
        Image.fromarray(mask).save(f"masks/m{at}.png")
    write_sheet(["input\tgroup", *(f"m{at}\t{'ab'[at % 2]}" for at in range(8))])
    if is_stored:
        store.save(read(Path("masks"), "images", k=5), Path("measures.npz"))
        found = store.as_measures(store.read(Path("measures.npz")), None)
        said = str(rwb.average(found).compare(list("ab") * 4).warnings)
    else:
        said = run("barycenter", "masks", "--k", 5, "--samples", "samples.tsv", "--by", "group").err
    assert ("total mass" in said) == (sides[0] == 3)


@pytest.mark.parametrize("name", ["mean.csv", "mean.npy", "mean.npz"])
def test_an_average_that_was_written_can_take_new_samples(run, cells, name):
    prepared = "--transform", "arcsinh:5", "--zeta", "0.1"
    run("barycenter", "cells", *prepared, "--size", 4, "--out", name, "--inputs", "old.csv")
    said = run("barycenter", "cells/s0.csv", *prepared, "--onto", name, "--inputs", "new.csv").err
    old, new = (pd.read_csv(file)["distance"][0] for file in ("old.csv", "new.csv"))
    assert new == pytest.approx(old) and "taken as it is" in said and "warning" not in said
