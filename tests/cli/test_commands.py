import io
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import rwb
from forms import REFUSED, SAME, put
from oracles import rings
from projects import write_rings
from rwb.datasets.origin import files_of
from rwb.io.loading.load import load
from rwb.io.readers.source import Source

MAIN = "import sys; from rwb.cli.main import main; sys.exit(main())"


def table(text):
    return pd.read_csv(io.StringIO(text))


@pytest.mark.slow
def test_barycenter_of_a_folder_is_the_librarys(run):
    write_rings(Path("rings"))
    out, err = run("barycenter", "--zeta", 0.1, "rings", "--size", 1, "--z", 1.5)
    expected = rwb.free_barycenter(rings(20), 1, 0.1, 1.5)
    assert list(table(out)) == ["x", "y", "weight"]
    np.testing.assert_allclose(table(out), [[*expected.points[0], 1]])
    assert f"cost {expected.cost:.10g}" in err and "converged" in err
    coreset = run("barycenter", "rings/*.csv", "--per-layer", 5, "--calibrate", "--k", 4)
    assert len(table(coreset.out)) == 4


@pytest.mark.slow
def test_support_outliers_and_plot_by_hand(run):
    put(Path("in/=a.csv"), "lat,lon\n0,5\n0,5\n0,5\n90,5\n")
    put(Path("in/b.csv"), "lon,lat,weight\n5,2,3\n5,-70,1\n")
    put(Path("support.csv"), "lon,lat\n5,0\n5,1\n5,2\n")
    files = ["--out", "o/b.csv", "--outliers", "o/d.csv", "--plot", "o/p.png"]
    out, err = run("barycenter", "in", "--zeta", 0.25, "--support", "support.csv", *files)
    assert out == "" and "proved gap" in err
    result, dropped = pd.read_csv("o/b.csv"), pd.read_csv("o/d.csv")
    assert list(result) == ["lat", "lon", "weight"]
    np.testing.assert_allclose(result, [[0, 5, 0], [1, 5, 1], [2, 5, 0]], atol=1e-3)
    assert dropped["input"].tolist() == ["'=a.csv"] * 4 + ["b.csv"] * 2
    np.testing.assert_allclose(dropped["dropped"], [0, 0, 0, 0.25, 0, 0.25], atol=1e-12)
    assert Image.open("o/p.png").width > 500


def test_distance_by_hand(run):
    put(Path("a.csv"), "x,weight\n0,9\n100,1\n")
    put(Path("b.csv"), "x,weight\n3,19\n-50,1\n")
    out, err = run("distance", "a.csv", "b.csv", "--zeta", 0.1, 0.05)
    assert float(out) == pytest.approx(3) and "cost 9," in err


def test_stopping_early_is_said_and_has_its_own_status(run):
    write_rings(Path("rings"))
    out, err = run("barycenter", "rings", "--max-iter", 1, status=3)
    assert "warning: not converged" in err and "NOT converged" in err
    assert len(table(out)) == 12


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("barycenter nothing*", "no such file"),
        ("barycenter rings --reader images", "matches no file"),
        ("barycenter rings line.csv", "dimension"),
        ("barycenter rings --support line.csv", "line.csv.*dimension"),
        ("barycenter line.csv --out line.csv", "also an input"),
        ("barycenter rings --out rings", "cannot be written"),
        ("barycenter rings --plot a.doc", "must end in"),
        ("barycenter rings --support line.csv --per-layer 3", "coresets"),
        ("distance rings line.csv", "several measures"),
        ("barycenter rings --grid", "--grid is for pictures and volumes"),
        ("barycenter rings --grid --per-layer 3", "cannot go with --grid"),
        ("barycenter rings --out a.png", "only pictures and volumes"),
        ("barycenter rings --out a.csv --inputs a.csv", "another output"),
        ("barycenter rings --transform log --k 3", "ring 00.csv: the column 'x' goes down to -"),
        ("barycenter rings --aligned a.csv", "needs --align"),
        ("barycenter rings --fill --out a.csv", "--fill needs --plot"),
        ("barycenter rings --fill --plot a.png", "--fill is for pictures"),
        ("barycenter rings --clusters 2 --out a.npy --inputs a-1.npy", "another output"),
        ("pairwise rings line.csv --out line.csv", "also an input"),
        ("pairwise rings --out a.png", "written as .csv"),
    ],
)
def test_mistakes_get_one_line(run, words, message):
    write_rings(Path("rings"), 3)
    put(Path("line.csv"), "x\n1\n")
    out, err = run(*words.split(), status=1)
    assert out == "" and re.fullmatch(f"rwb: error: .*{message}.*\n", err)
    assert Path("line.csv").read_text() == "x\n1\n"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("distance a b --zeta auto", "`auto` is for `rwb barycenter`"),
        ("pairwise a --zeta auto", "`auto` is for `rwb barycenter`"),
        ("barycenter a --zeta auto 0.1", "no second share"),
        ("pairwise a --zeta 0.1 0.2", "one number"),
        ("barycenter a --grid --size 3", "not allowed with"),
    ],
)
def test_wrong_options_are_named(run, capsys, words, message):
    with pytest.raises(SystemExit, match="2"):
        run(*words.split())
    assert message in capsys.readouterr().err


def test_notices_are_shown_but_not_for_each_of_many_files(run):
    for index in range(30):
        put(Path(f"scans/{index:02}.obj"), "v 0 0 0\nv 1 2 3\n" + "v nan nan nan\n" * (index + 1))
    lines = run("barycenter", "scans").err.splitlines()
    assert lines[0].startswith("rwb: warning: scans/00.obj, scans/01.obj, scans/02.obj and 27 more")
    assert lines[0].endswith("1 of 3 (the figures are the first one's)") and len(lines) == 3


def through_the_pipeline(reader, path):
    source = Source(reader, k=5)
    files = files_of({"data_dir": ".", "pattern": str(path)}, source, Path(), 0)
    return load(files, source, 0).measures.flat_points


@pytest.mark.slow
@pytest.mark.parametrize("form", SAME)
def test_a_form_gives_what_the_clean_file_does(run, tmp_path, form):
    reader, *paths = SAME[form](tmp_path)
    results = [table(run("barycenter", path, "--k", 5, "--size", 1).out) for path in paths]
    np.testing.assert_allclose(*results, atol=1e-5)
    np.testing.assert_allclose(*(through_the_pipeline(reader, path) for path in paths), atol=1e-5)


@pytest.mark.parametrize("form", REFUSED)
def test_a_bad_file_is_refused_in_one_line(run, tmp_path, form):
    reader, path, message = REFUSED[form](tmp_path)
    _, err = run("barycenter", path, "--reader", reader, "--out", "out.csv", status=1)
    assert re.search(message, err) and err.count("\n") == 1
    with pytest.raises(ValueError, match=message):
        through_the_pipeline(reader, path)
    assert not Path("out.csv").exists() and not Path("measures.npz").exists()


def test_help_loads_no_numerical_library():
    command = [sys.executable, "-X", "importtime", "-c", MAIN, "barycenter", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "--outliers" in done.stdout and "numpy" not in done.stderr
