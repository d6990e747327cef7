"""Which columns and rows of a table are its points. All tables are synthetic."""

import gzip
import logging
import tempfile
from contextlib import nullcontext
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rwb
from forms import npy, put
from rwb.cli.main import main
from rwb.io.readers.tables import text
from rwb.io.store import save

XYZ = np.array([[0.25 + 1.5 * i, 5.5 - i * i, 0.75 * (i % 3)] for i in range(10)])
COUNTS = np.arange(10) * 37 % 200 + 20


def rows(pattern):
    fields = zip(*XYZ.T, COUNTS, strict=True)
    return "".join(
        pattern.format(x=x, y=y, z=z, n=n, i=i + 1) + "\n" for i, (x, y, z, n) in enumerate(fields)
    )


TRACKMATE = "LABEL,ID,POSITION_X,POSITION_Y,POSITION_T\nLabel,Spot ID,X,Y,T\n,,(µm),(µm),(sec)\n"
IMAGEJ = " ,Label,X,Y\n" + rows("{i},a.tif,{x},{y}") + "11,Mean,7,2\n12,SD,1,2\n13,Max,9,5\n"
SAMPLED = "# save_warmup = true\nstepsize__,a,b\n{}# Adaptation terminated\n# 0.5, 0.25\n"

# By file name: the content, how many of x, y and z it holds, and what must be said of it.
READ = {
    "trackmate.csv": (TRACKMATE + rows("ID{i},{i},{x},{y},{z}"), 2, "lines 2 to 3 (units"),
    "storm.csv": ("id,frame,y [nm],x [nm]\n" + rows("{i},1,{y},{x}"), 2, "used: x [nm], y [nm]"),
    "napari.csv": ("index,axis-0,axis-1\n" + rows("{i},{x},{y}"), 2, "index (id)"),
    "imagej.csv": (IMAGEJ, 2, "3 lines (totals or statistics)"),
    "total.csv": ("name,a,b\n" + rows("p{i},{x},{y}") + "Total,70,-230\n", 2, "1 line (totals"),
    "units.txt": ("east north\nm m\n" + rows("{x} {y}"), 2, "line 2 (units"),
    "details.csv": ("Device,A\nCount,10\n\nFSC,SSC\n" + rows("{x},{y}"), 2, "used: FSC, SSC"),
    "title.csv": ("My first survey\n" + rows("{x},{y}"), 2, "line 1 (title)"),
    "comment.txt": ("# time series\n" + rows("{x} {y}") + "# end\n", 2, "1 line (comment)"),
    "hashes.csv": ("spot,x,y\n" + rows("#{i},{x},{y}"), 2, "spot (text)"),
    "wavelengths.csv": ("488 nm,561 nm\n" + rows("{x},{y}"), 2, "used: 488 nm, 561 nm"),
    "dates.csv": ("seen,lat,lon\n" + rows("{i}.01.2024,{x},{y}"), 2, "seen (text)"),
    "remarks.csv": ("x,y,why\n" + rows("{x},{y},blurred; 5"), 2, "why (text)"),
    "breaks.csv": ("x,y,why\n" + rows('{x},{y},"two\nlines"'), 2, "why (text)"),
    "commas.txt": (rows("{x} {y}").replace(".", ","), 2, "used: 1, 2"),
    "markdown.txt": ("| x | y |\n|---|---|\n" + rows("| {x} | {y} |"), 2, "used: x, y"),
    "landmarks.pts": ("version: 1\nn_points: 10\n{\n" + rows("{x} {y}") + "}\n", 2, "used: 1, 2"),
    "scan.pts": ("10\n" + rows("{x} {y} {z} -99 {n} 3 4"), 3, "left out: 4, 5, 6, 7"),
    "scan.asc": ("//X Y Z Nx Ny Nz\n10\n" + rows("{x} {y} {z} 0 0 1"), 3, "Nx, Ny, Nz (normal)"),
    "atoms.xyz": ("10\nenergy = -1.5\n" + rows("C {x} {y} {z}"), 3, "used: 2, 3, 4"),
    "colours.txt": (rows("{x} {y} {z} {n} 3 4"), 3, "with colours"),
    "normals.csv": (rows("{x},{y},{z},0,0.6,0.8"), 3, "with normals"),
    "palette.csv": ("r,g,b\n" + rows("{x},{y},{z}"), 3, "used: r, g, b"),
    "draws.csv": (".chain,.draw,lp__,a,b\n" + rows("1,{i},{z},{x},{y}"), 2, "lp__ (the sampler's"),
    "warm.csv": (SAMPLED.format("0,9,9\n" * 300) + rows("1,{x},{y}"), 2, "3 to 302 (warm-up)"),
    "settings.csv": (rows("{x},{y}") + "Size: 5 x 5\nGain = 2\n", 2, "11 to 12 (below the"),
    "footer.csv": ("id,x,y\n" + rows("p{i},{x},{y}") + "\n[Scan]\nWidth,512\n", 2, "13 to 14"),
    "long.txt": ("x\ty\n" + rows("{x}\t{y}") + "\n" + "Made by A, B; C\n" * 30, 2, "13 to 42"),
    "list.txt": (rows("{x} {y}") + "\nVersion 2.1 of 3 May\nROIs :\n0\n", 2, "12 to 14 (below"),
    "mixed.csv": ("x (nm),y (µm)\n" + rows("{x},{y}"), 2, "differ in their units: nm, µm"),
}
REFUSED = {
    "cut.pts": ("12\n" + rows("{x} {y} {z}"), "count on top is 12, but there are 10"),
    "savetxt.txt": ("# value count\n" + rows("{x} {n}"), 'weight_column="count"'),
    "sigma.csv": ("x [nm],y [nm],sigma\n" + rows("{x},{y},{z}"), 'columns=["x [nm]", "y [nm]"]'),
    "counter.txt": (rows("{i} {x} {y}"), "column 1 counts the rows"),
    "ids.csv": ("id,frame\n" + rows("{i},{n}"), "choose some with `columns`"),
    "spectra.csv": ("sample,400,500\n" + rows("s{i},{x},{y}"), "header with numbers for names"),
    "gaps.csv": ("x,y\nn/a,n/a\n" + rows("{x},{y}"), "line 2, column 1: 'n/a'"),
    "lengths.csv": ("a,b\n" + rows("{x},{y} mm"), "'5.5 mm' is not a number"),
    "ditto.csv": ('x,y,why\n1,2,"\n3,4,"\n5,6,a\n', "line 2: a quotation mark"),
    "short.txt": ("x y id\n" + rows("{x} {y} {i}") + "1.5 11\n", "line 12, column 3"),
    "typed.xyz": (rows("{i} {n} {x} {y} {z}"), "columns=[3, 4, 5]"),
    "water.xyz": ("8 0.0 0.0 0.1\n1 0.0 0.8 -0.5\n1 0.0 -0.8 -0.5\n", "columns=[2, 3, 4]"),
    "stopped.csv": (SAMPLED.split("{")[0] + rows("1,{x},{y}"), "ends within the sampler's warm-up"),
    "second.csv": ("x,y\n" + rows("{x},{y}") + "\nx,y\n1,2\n", "line 13, column 1"),
    "last.csv": ("id,x,y\n" + rows("p{i},{x},{y}") + "p11,3,\n", "line 12, column 3"),
}


@pytest.mark.parametrize("name", READ)
def test_table_gives_its_coordinates_and_says_which(name, tmp_path, caplog):
    content, dim, said = READ[name]
    caplog.set_level(logging.INFO, "rwb")
    put(tmp_path / name, content)
    put(tmp_path / "packed" / f"{name}.gz", gzip.compress(content.encode()))
    for measure in rwb.read([tmp_path / name, tmp_path / "packed"]):
        np.testing.assert_array_equal(measure.points, XYZ[:, :dim])
    assert said in caplog.text


@pytest.mark.parametrize("name", REFUSED)
def test_unclear_table_is_refused(name, tmp_path):
    with pytest.raises(ValueError) as refusal:
        rwb.read(put(tmp_path / name, REFUSED[name][0]))
    assert REFUSED[name][1] in str(refusal.value)


@pytest.mark.parametrize(
    "content",
    ['x\n"1,234.5"\n"2,000"\n', "x;\n1.234,5;\n2.000;\n", "x;\n1\xa0234,5;\n2\u202f000;\n"],
)
def test_thousands_marks_are_read_where_a_number_proves_them(content, tmp_path):
    assert rwb.read(put(tmp_path / "a.csv", content)).flat_points.tolist() == [[1234.5], [2000]]


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("Well,Time,Y (mm),N\n", {"columns": "y,TIME", "weight_column": "n"}),
        ("Well,Time,Y (mm),weight\n", {"columns": ["y (mm)", 2]}),
        ("", {"columns": [3, 2], "weight_column": 4}),
        (None, {"columns": "3,2", "weight_column": 4}),
    ],
)
def test_columns_are_taken_as_asked(header, options, tmp_path):
    path = put(tmp_path / "a.csv", (header or "") + rows("7,{x},{y},{n}"))
    if header is None:
        path = put(tmp_path / "a.npy", npy(np.loadtxt(path, delimiter=",")))
    (measure,) = rwb.read(path, measure_column=1, **options)
    np.testing.assert_array_equal(measure.points, XYZ[:, [1, 0]])
    np.testing.assert_allclose(measure.weights, COUNTS / COUNTS.sum())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": "a,c"}, "`columns` asks for the column 'c', but its columns are a, b"),
        ({"weight_column": 3}, "`weight_column` asks for the column 3"),
        ({"measure_column": "aa"}, "`measure_column` asks for .* did you mean 'a'"),
        ({"columns": "a,1"}, "the column a is asked for twice"),
        ({"columns": [0]}, "a number from 1"),
        ({"columns": []}, "columns must be a list"),
    ],
)
def test_columns_that_cannot_be_taken(options, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        rwb.read(put(tmp_path / "a.csv", "a,b\n1,2\n"), **options)


@pytest.mark.parametrize(
    ("header", "weights", "options", "is_said"),
    [
        ("height,age,weight", COUNTS, {}, True),
        ("height,age,weight", COUNTS, {"columns": "height"}, True),
        ("height,age,weight", COUNTS, {"weight_column": "weight"}, False),
        ("height,age,weight", COUNTS / COUNTS.sum(), {}, False),
        ("x,y,weight", COUNTS, {}, False),
    ],
)
def test_a_weight_that_may_be_a_body_s_is_pointed_out(
    header, weights, options, is_said, tmp_path, caplog
):
    table = np.column_stack([XYZ[:, :2], weights])
    np.savetxt(tmp_path / "a.csv", table, delimiter=",", header=header, comments="")
    np.testing.assert_allclose(rwb.read(tmp_path, **options).flat_weights, COUNTS / COUNTS.sum())
    assert ("'weight' is taken for each row's mass" in caplog.text) == is_said


@pytest.mark.parametrize(
    ("header", "is_refused"),
    [
        ("Y (Microns),X (um)", False),
        ("x_micrometre,y_micrometre", False),
        ("x,y", False),
        ("x_nm,y_nm", True),
        ("x,y\n(µm),(pixel)", True),
        ("x,y\nmm,mm", True),
    ],
)
def test_files_must_agree_in_their_units(header, is_refused, tmp_path):
    put(tmp_path / "a.csv", "x [µm],y [µm]\n" + rows("{x},{y}"))
    put(tmp_path / "b.csv", f"{header}\n" + rows("{x},{y}"))
    with pytest.raises(ValueError, match=r"but in \[µm\]") if is_refused else nullcontext():
        assert len(rwb.read(tmp_path, columns="x,y")) == 2


def test_columns_of_stored_measures_answer_to_their_names(tmp_path, read):
    save(read(put(tmp_path / "a.csv", "a,b,c\n1,2,3\n"), "points"), tmp_path / "a.npz")
    found = rwb.read(tmp_path / "a.npz", columns="c,1")
    assert (found.axes, found.flat_points.tolist()) == (("c", "a"), [[3, 1]])


@pytest.mark.parametrize(
    ("name", "axes"), [("posteriors/cmdstan", ("beta.1", "beta.2")), ("ellipses.csv", ("x", "y"))]
)
def test_real_tables_are_read_without_a_warning(name, axes, real_file, caplog):
    assert rwb.read(real_file(name)).axes == axes
    assert not caplog.messages


def test_axes_keep_the_first_spelling_and_are_matched_in_any_case(tmp_path, read):
    put(tmp_path / "a.csv", "FSC.H,SSC.H\n1,2\n")
    put(tmp_path / "b.csv", "ssc.h,fsc.h\n2,1\n")
    dataset = read(tmp_path, "points")
    assert dataset.axes == ("FSC.H", "SSC.H")
    assert dataset.measures.flat_points.tolist() == [[1, 2], [1, 2]]


def test_a_structured_array_is_a_table(tmp_path):
    records = np.rec.fromarrays([XYZ[:, 1], XYZ[:, 0], COUNTS], names="y,x,weight")
    (measure,) = rwb.read(put(tmp_path / "a.npy", npy(records)))
    np.testing.assert_array_equal(measure.points, XYZ[:, :2])
    np.testing.assert_allclose(measure.weights, COUNTS / COUNTS.sum())


def test_measures_that_differ_only_in_case_are_pointed_out(tmp_path, caplog):
    path = put(tmp_path / "a.csv", "measure,x\ncaf\xe9,1\ncafe\u0301,2\nCaf\xe9,3\n")
    assert rwb.read(path).sizes.tolist() == [2, 1]
    assert "'café' and 'Café' are two measures" in caplog.text


def test_a_measure_of_one_row_among_large_ones_is_pointed_out(tmp_path, caplog):
    rwb.read(put(tmp_path / "a.csv", "measure,x\nlfet,1\n" + rows("left,{x}\nright,{y}")))
    assert "the measure 'lfet' has one row" in caplog.text


def test_a_cloud_on_a_grid_of_pixels_keeps_its_first_columns(tmp_path):
    found = rwb.read(put(tmp_path / "a.xyz", rows("{n} {i} {x} {n} 3 4")))
    np.testing.assert_array_equal(found.flat_points[:, 2], XYZ[:, 0])


@pytest.mark.parametrize("label", ["1", "a", "wild type", "day 2", "dose=5", "a.tif: 1", "NA"])
@pytest.mark.parametrize("first", ["2", "b"])
@pytest.mark.parametrize(("header", "row"), [("x", "{},1.5\n"), ("x,y", "{},1.5,7\n")])
def test_rows_after_a_gap_are_no_footer(label, first, header, row, tmp_path):
    content = f"measure,{header}\n{row.format(first) * 5}\n{row.format(label) * 2}"
    assert rwb.read(put(tmp_path / "a.csv", content)).sizes.tolist() == [5, 2]


FAULTS = ["", "n/a", "nan", "inf", "1_2", "0x1", "-1", "1e", '"3', "−2", "1{0}2", "\n", "\n# a\n"]


@pytest.mark.slow
@given(
    st.lists(st.floats(0, 1e300), min_size=12, max_size=12),
    st.sampled_from([(",", "."), ("\t", "."), (" ", "."), (";", ","), ("\t", ",")]),
    st.sampled_from([*FAULTS, "1"]),
    st.integers(0, 3),
)
def test_pandas_reads_a_block_as_the_cells_would_be_read(numbers, marks, fault, column):
    separator, decimal = marks
    cells = [[f"m{row % 2}", "ok", repr(numbers[row]), "1.5"] for row in range(12)]
    cells[6][column] = fault.format(separator)
    lines = [["measure", "note", "x", "weight"], *cells]
    content = "\n".join(separator.join(line).replace(".", decimal) for line in lines)

    def outcome(path):
        try:
            found = rwb.read(path)
        except ValueError as error:
            return str(error)
        return found.names, found.flat_points.tolist(), found.flat_weights.tolist()

    with tempfile.TemporaryDirectory() as folder, mock.patch.object(text, "HEAD_LINES", 4):
        whole = outcome(path := put(Path(folder, "a.csv"), content))
        with mock.patch.multiple(text, BLOCK=40, LAST_BLOCK=10):
            assert outcome(path) == whole


def test_a_large_table_is_exact_and_names_k_at_once(tmp_path, capsys):
    points = np.random.default_rng(0).normal(size=(100_000, 2))
    path = put(tmp_path / "a.csv", "".join(f"{x},{y}\n" for x, y in points.tolist()))
    np.testing.assert_array_equal(rwb.read(path).flat_points, points)
    assert main(["barycenter", str(path), str(path)]) == 1
    assert "100,000 points of an input may take hours" in (said := capsys.readouterr().err)
    assert "--k" in said
