"""A cost matrix in a file, and inputs that name its rows and columns."""

from io import StringIO

import numpy as np
import ot
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from forms import put
from rwb.io.readers.tables.matrix import read_matrix

NAMES = ["N", "NA", "x", "sea level"]
COSTS = pd.DataFrame([[0, 1, 9, 2.5], [4, 0, 2, 3], [7, 5, 0, 1], [6, 8, 3, 0]], NAMES, NAMES)
SYMMETRIC = COSTS + COSTS.T
A, B = pd.Series([0.5, 0.3, 0.2, 0], NAMES), pd.Series([0, 0.1, 0.3, 0.6], NAMES)


def exact(costs=COSTS, a=A, b=B):
    return pytest.approx(
        ot.emd2(a.to_numpy(copy=True), b.to_numpy(copy=True), costs.to_numpy(float))
    )


def histogram(weights, name="kind"):
    return weights[weights > 0][::-1].rename("weight").rename_axis(name).to_csv()


@pytest.fixture
def distance(run, tmp_path):
    def distance(costs, a=A, b=B, *words, status=0):
        put(tmp_path / "cost.csv", costs)
        put(tmp_path / "a.csv", a if isinstance(a, str) else histogram(a))
        put(tmp_path / "b.csv", b if isinstance(b, str) else histogram(b, "label"))
        command = ["distance", "a.csv", "b.csv", "--z", "1", "--metric", "cost.csv"]
        said = run(*command, *words, status=status)
        return said.err if status else float(said.out)

    return distance


@given(
    rows=st.sampled_from([None, NAMES, [0, 1, 2, 3], [1, 2, 3, 4], [10, 2.5, 30, 5]]),
    has_header=st.booleans(),
    has_row_names=st.booleans(),
    order=st.permutations(range(4)),
    corner=st.sampled_from(["", "from/to", False]),
    marks=st.sampled_from([",.", ";,", "\t.", "|."]),
    above=st.sampled_from(["", "# costs, in hours\n", "Costs of May\n\n"]),
)
def test_every_form_gives_the_same_matrix(
    rows, has_header, has_row_names, order, corner, marks, above, tmp_path_factory
):
    table = COSTS.astype(float).set_axis(rows or NAMES).set_axis(rows or NAMES, axis=1)
    has_header, has_row_names = bool(rows) and has_header, bool(rows) and has_row_names
    if has_header and has_row_names and corner is not False:
        table = table.iloc[:, order]
    text = table.to_csv(
        sep=marks[0], decimal=marks[1], header=has_header, index=has_row_names, index_label=corner
    )
    matrix = read_matrix(put(tmp_path_factory.mktemp("costs") / "cost.csv", above + text))
    np.testing.assert_array_equal(matrix, COSTS)
    assert bool(matrix.rows) == (has_header or has_row_names)


@pytest.mark.parametrize(
    "text",
    [
        ",a,b,c\na,0,,\nb,1,0,\nc,2,3,0\n",
        ",a,b,c\na,-,1,2\nb,,-,3\nc,,,-\n",
        "0\n1,0\n2,3,0\n",
        "NA,1,2\n1,NA,3\n2,3,NA\n",
        "3\na 0 1 2\nb 1 0 3\nc 2 3 0\n",
        "# scores\n   a  b  c\na  0  1  2\nb  1  0  3\nc  2  3  0\n",
        '"","V1","V2","V3"\n"a",0,1,2\n"b",1,0,3\n"c",2,3,0\n',
    ],
)
def test_triangles_and_the_forms_of_other_programs(text, tmp_path):
    matrix = read_matrix(put(tmp_path / "cost.txt", text))
    np.testing.assert_array_equal(matrix, [[0, 1, 2], [1, 0, 3], [2, 3, 0]])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (",a,b\na,0,1\na,1,0\n", "the label 'a' twice"),
        (",a,b,c\na,0,1,2\nb,1,0,\nc,2,3,0\n", "line 3, column 4: an empty cell"),
        ("0,1,2\n1O,0,3\n2,3,0\n", "line 2, column 1: '1O'"),
        (",a,b\nb,1,\nc,2,3\n", "an empty cell"),
    ],
)
def test_a_faulty_matrix_is_refused_with_its_place(text, cause, tmp_path):
    with pytest.raises(ValueError, match=rf"cost\.csv: .*{cause}"):
        read_matrix(put(tmp_path / "cost.csv", text))


def test_a_workbook_and_the_output_of_pairwise_have_labels_too(tmp_path):
    COSTS.iloc[:, ::-1].to_excel(tmp_path / "cost.xlsx", startrow=1, startcol=1)
    np.savez(tmp_path / "cost.npz", distances=COSTS, names=NAMES)
    for name in ("cost.xlsx", "cost.npz"):
        matrix = read_matrix(tmp_path / name)
        np.testing.assert_array_equal(matrix, COSTS)
        assert matrix.columns.labels == tuple(NAMES)


def test_inputs_name_their_bins_in_any_order(distance):
    costs = COSTS.iloc[:, ::-1].to_csv()
    assert distance(costs) == exact()
    assert distance(costs, "N;0,5\nx;0,2\nNA;0,3\nTotal;1\n", B, "--weight-column", 2) == exact()
    assert distance(costs, "kind\n" + "N\n" * 5 + "NA\nNA\nx\nNA\nx\n") == exact()
    assert "line 3, column 1: 'n' is not a label of cost.csv" in distance(
        costs, "kind,weight\nx,1\nn,1\n", status=1
    )
    assert "line 2, column 2" in distance(costs, "kind,weight\nx,lost\nN,2\nNA,1\n", status=1)
    for empty in ("kind,weight\nx,\nN,\n", "kind\tweight\nx\t\nN\t\n"):
        assert "'weight' has no weights, as all its cells are empty" in distance(
            costs, empty, status=1
        )
    assert "holds the labels of cost.csv" in distance(costs, "kind,weight\nn,1\n", status=1)
    for wide in (COSTS.set_axis([*"pqrs"]), COSTS.set_axis([*"pqrs"], axis=1)):
        assert "--wide" in distance(costs, wide.to_csv(), status=1)
    assert "--weight-column reads" in distance(costs, "kind,reads\nx,1\nN,2\n", status=1)


def test_rows_and_columns_may_be_different_bins(distance):
    costs = COSTS.iloc[:3].set_axis(["p", "q", "r"])
    a = A.iloc[:3].set_axis(costs.index)
    assert distance(costs.to_csv(), a) == exact(costs, a)


def test_numbers_are_labels_where_they_can_be_and_else_places(distance):
    labels = [1, 2, 3, 4]
    costs = COSTS.set_axis(labels).set_axis(labels, axis=1).to_csv()

    def bins(weights, first):
        return histogram(weights.set_axis(range(first, first + 4)), "x")

    assert distance(costs, bins(A, 1), bins(B, 1)) == exact()
    assert distance(costs, bins(A, 0), bins(B, 0)) == exact()
    assert "bin 0 is not a label of cost.csv" in distance(costs, bins(B, 0), bins(A, 0), status=1)


@pytest.mark.parametrize("axis", [0, 1])
def test_numbers_on_one_edge_are_labels_beside_names_on_the_other(axis, distance, run, tmp_path):
    """R writes a matrix so. These inputs lack the last bin, so their numbers are places too."""
    numbers, b = [1, 2, 3, 4], A.iloc[[2, 0, 1, 3]].set_axis(NAMES)
    costs = COSTS.set_axis(numbers, axis=axis).to_csv()
    first, second = (histogram(weights.set_axis(numbers)) for weights in (A, b))

    assert distance(costs, A, b) == exact(b=b)
    assert "use names in all files" in distance(costs, first, b, status=1)
    assert distance(costs, first, second) == exact(b=b)

    put(tmp_path / "support.csv", "bin\n1\n2\n3\n")
    for support in ([], ["--support", "support.csv"]):
        said = run("barycenter", "a.csv", "--metric", "cost.csv", *support)
        average = pd.read_csv(StringIO(said.out), index_col=0).weight
        assert average[[1, 2, 3]].tolist() == pytest.approx(A.iloc[:3].tolist(), abs=1e-3)


def barycenter_cost(weights, costs):
    """Solve the linear program for the barycenter of the rows of `weights` on all bins."""
    m, n = weights.shape
    out, into = np.kron(np.eye(n), np.ones(n)), np.kron(np.ones(n), np.eye(n))
    constraints = np.block(
        [
            [np.kron(np.eye(m), out), np.zeros((m * n, n))],
            [np.kron(np.eye(m), into), -np.tile(np.eye(n), (m, 1))],
        ]
    )
    objective = np.r_[np.tile(costs.ravel(), m) / m, np.zeros(n)]
    return linprog(objective, A_eq=constraints, b_eq=np.r_[weights.ravel(), np.zeros(m * n)]).fun


@pytest.mark.parametrize("support", [[], ["--support", "cost.csv"], ["--support", "names.txt"]])
def test_a_barycenter_is_on_all_bins_and_names_them(support, run, tmp_path):
    put(tmp_path / "cost.csv", SYMMETRIC.to_csv())
    put(tmp_path / "names.txt", "\n".join(NAMES))
    pd.DataFrame({"a": A, "b": B}).T.to_csv(tmp_path / "wide.csv")
    said = run(
        "barycenter", "wide.csv", "--wide", "--metric", "cost.csv", "--outliers", "o.csv", *support
    )
    average = pd.read_csv(StringIO(said.out), index_col=0, keep_default_na=False).weight
    assert average.index.tolist() == NAMES
    assert pd.read_csv(tmp_path / "o.csv", keep_default_na=False).x.tolist() == 2 * NAMES
    cost = np.mean([exact(SYMMETRIC**2, each, average).expected for each in (A, B)])
    assert cost == pytest.approx(barycenter_cost(np.array([A, B]), SYMMETRIC.to_numpy() ** 2), 1e-3)


@pytest.mark.slow
def test_the_proteins(run, real_file):
    table, matrix = real_file("proteins/class0.csv.gz"), real_file("proteins/pam250.csv")
    words = table, "--measure-column", "protein", "--weight-column", "share", "--metric", matrix
    costs = pd.read_csv(matrix, index_col=0)
    long = pd.read_csv(table)
    shares = long.pivot(index="protein", columns="residue", values="share").fillna(0)
    shares = shares.loc[long.protein.unique()[:6], costs.index]
    shares = shares.div(shares.sum(axis=1), axis=0)

    distances = pd.read_csv(StringIO(run("pairwise", *words).out), index_col=0)
    assert distances.shape == (200, 200)
    assert distances.iloc[0, 5] ** 2 == exact(costs**2, shares.iloc[0], shares.iloc[5])
    average = pd.read_csv(StringIO(run("barycenter", *words, "--count", 6).out))
    assert average.residue.tolist() == costs.index.tolist()
    cost = np.mean([exact(costs**2, its, average.weight).expected for _, its in shares.iterrows()])
    assert cost == pytest.approx(barycenter_cost(shares.to_numpy(), costs.to_numpy() ** 2), 1e-3)
