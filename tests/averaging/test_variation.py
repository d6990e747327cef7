"""Tangent coordinates, modes and comparisons of an `Average`, against POT and scikit-learn."""

import pickle
import tracemalloc

import numpy as np
import ot
import pandas as pd
import pytest
from scipy.linalg import eigvalsh, orthogonal_procrustes
from sklearn.decomposition import PCA

import rwb
from oracles import permanova_share
from rwb.averaging.variation.labels import rows_for
from rwb.errors import InputError
from rwb.measures import described
from rwb.space import Space

HOOK = np.array([[0.0, 0], [4, 0], [4, 1], [1, 2], [9, 3]])
HALVES = ["a"] * 6 + ["b"] * 6


def clouds(count=12, points=15, seed=0):
    return np.random.default_rng(seed).normal(size=(count, points, 2))


def shifted_hooks(shifts):
    return rwb.Measures([HOOK + shift for shift in shifts])


def mean_of(measure):
    return measure.weights @ measure.points


@pytest.fixture(scope="module")
def named():
    names = [f"scans/s{index}.nii.gz" for index in range(12)]
    data = clouds() + np.repeat([0, 2], 6)[:, None, None]
    return rwb.average(described(rwb.Measures(data), names, Space()))


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"zeta": 0.2, "z": 1.5},
        {"zeta": (0.1, 0.3)},
        {"support": np.vstack([clouds(1, 6)[0], [[50, 50]]])},
        {"clusters": 2},
        {"per_layer": 2, "size": 4},
    ],
)
def test_tangent_is_the_displacement_under_pots_plan(options):
    rng = np.random.default_rng(0)
    sizes = rng.integers(5, 12, 7)
    points = [rng.normal(size=(n, 2)) + 9 * (at > 4) for at, n in enumerate(sizes)]
    Q = rwb.Measures(points, [rng.random(n) for n in sizes], rng.random(7))
    result = rwb.average(Q, **options)
    centre, zeta = result.measures[0], np.append(options.get("zeta", 0), 0)
    roots = np.sqrt(np.where(centre.weights > 1e-12, centre.weights, np.inf))[:, None]
    for row, measure in zip(result.tangent, Q, strict=True):
        costs = ot.dist(measure.points, centre.points) ** (options.get("z", 2) / 2)
        a, b = measure.weights / (1 - zeta[0]), centre.weights / (1 - zeta[1])
        plan = ot.partial.partial_wasserstein(a, b, costs, m=1 - 1e-12)
        steps = plan.T @ measure.points - plan.sum(axis=0)[:, None] * centre.points
        np.testing.assert_allclose(row, ((1 - zeta[1]) * steps / roots).ravel(), atol=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("count", [8, 50])
def test_modes_are_the_principal_components(count):
    result = rwb.average(rwb.Measures(clouds(count, 6)))
    pca = PCA(min(count - 1, 12)).fit(result.tangent)
    assert list(result.modes) == ["input", *(f"mode{at + 1}" for at in range(pca.n_components))]
    np.testing.assert_allclose(result.mode_shares, pca.explained_variance_ratio_)
    np.testing.assert_allclose(result.modes.iloc[:, 1:], pca.transform(result.tangent), atol=1e-9)


@pytest.mark.slow
def test_rejected_inputs_and_those_of_no_weight_have_no_say():
    data = clouds(points=40)
    data[0] += 100
    data[1] += 0.5
    result = rwb.average(rwb.Measures(data, None, [1, 0] + [1] * 10), "auto")
    assert np.isnan(result.tangent[0]).all() and np.isfinite(result.tangent[1:]).all()
    assert result.modes["mode1"].isna().tolist() == [True] + [False] * 11
    assert result.mode_shares == pytest.approx(
        PCA(9).fit(result.tangent[2:]).explained_variance_ratio_
    )
    expected = permanova_share(result.tangent[2:], HALVES[2:])
    assert result.compare(HALVES).explained == pytest.approx(expected)


def test_groups_are_given_in_the_users_units():
    shifts = np.repeat([[0, 0], [0.5, 0], [0, 0.2]], 4, axis=0) + clouds(1, 12)[0] / 100
    frames = [pd.DataFrame(np.exp(HOOK + shift), columns=["CD4", "CD8"]) for shift in shifts]
    result = rwb.average(rwb.Measures(frames), transform="log", standardize=True)
    three = result.compare(np.repeat(["c", "a", "b"], 4))
    assert three.p_value < 0.005 and list(three.averages) == ["a", "b", "c"]
    expected = np.exp(HOOK + shifts[4:8].mean(axis=0))
    np.testing.assert_allclose(np.sort(three.averages["a"].points, 0), np.sort(expected, 0))
    assert three.averages["a"].axes == ("cd4", "cd8")
    two = result.compare(["low"] * 4 + ["raised"] * 4 + [None] * 4)
    assert two.warnings == (
        "left out of the comparison, as a value is missing: '8', '9', '10' and '11'",
    )
    np.testing.assert_allclose(two.atoms[["CD4", "CD8"]], result.barycenter[["CD4", "CD8"]])
    np.testing.assert_allclose(two.atoms["difference_CD4"] / two.atoms["CD4_low"], 0.65, atol=0.03)


@pytest.mark.slow
def test_whitened_groups_keep_their_spread_and_their_difference():
    data = np.random.default_rng(0).normal(size=(12, 40, 5)) @ np.triu(np.ones((5, 5)))
    data[6:, :, 0] += 1
    comparison = rwb.average(rwb.Measures(data), whiten=True).compare(HALVES)
    for average, own in zip(comparison.averages.values(), (data[:6], data[6:]), strict=True):
        assert mean_of(average) == pytest.approx(own.mean(axis=(0, 1)), abs=0.05)
        usual = np.mean([np.cov(each.T, ddof=0) for each in own], axis=0)
        kept = eigvalsh(np.cov(average.points.T, aweights=average.weights, ddof=0), usual)
        assert kept == pytest.approx(np.ones(5), abs=0.2)


def test_a_number_gives_the_trend_at_both_ends():
    doses = np.array([0.5, 1, 2, 3.5, 4, 7, 8])
    comparison = rwb.average(shifted_hooks(doses[:, None] * [2, 0])).compare(doses)
    assert comparison.explained == pytest.approx(1) and comparison.p_value < 0.005
    assert list(comparison.averages) == [0.5, 8] and not comparison.warnings
    assert mean_of(comparison.averages[8]) == pytest.approx(HOOK.mean(axis=0) + np.array([16, 0]))
    np.testing.assert_allclose(comparison.atoms["difference_x"], 15)


def test_only_the_atom_that_moved_differs():
    data = 5 * HOOK + clouds(20, 5) / 10
    data[10:, 4, 1] += 1
    atoms = rwb.average(rwb.Measures(data)).compare(np.arange(20) >= 10).atoms
    differing = atoms[atoms["p_adjusted"] < 0.01]
    assert differing[["x", "difference_y"]].round().to_numpy().tolist() == [[45, 1]]


@pytest.mark.slow
def test_strays_in_one_group_fool_only_the_ordinary_average():
    data = clouds(20, 60)
    data[10:, :6] = 20 + 5 * clouds(10, 6, seed=1)
    plain, robust = (rwb.average(rwb.Measures(data), zeta) for zeta in (0, "auto"))
    groups = np.arange(20) >= 10
    assert plain.compare(groups).p_value < 0.01 and robust.compare(groups).p_value > 0.1


@pytest.mark.slow
def test_aligned_clusters_are_compared_in_one_pose():
    rng, bent = np.random.default_rng(0), HOOK + np.outer(np.arange(5) == 3, [0, 1])
    turned = [(shape @ [1, 1j]) * np.exp(6j * rng.random()) for shape in [HOOK] * 4 + [bent] * 3]
    Q = rwb.Measures([np.column_stack([each.real, each.imag]) for each in turned])
    lengths = np.linalg.norm(rwb.average(Q, align="rigid", clusters=2).tangent, axis=1)
    assert lengths[:4].max() < 1e-6 and 0.3 < lengths[4:].min() <= lengths[4:].max() < 0.45


def test_equal_inputs_have_no_modes_and_no_difference():
    result = rwb.average(shifted_hooks(np.repeat([0.1 + 0.2, 0.3], 6)))
    comparison = result.compare(HALVES)
    assert list(result.modes) == ["input"] and not len(result.mode_shares)
    assert (comparison.p_value, comparison.explained) == (1, 0)


@pytest.mark.parametrize("form", ["{}.csv", "scans/{:05}.nii.gz"])
def test_an_index_of_numbers_is_matched_if_it_holds_the_names(form):
    data = rwb.Measures(clouds() + np.repeat([0, 2], 6)[:, None, None])
    result = rwb.average(described(data, map(form.format, range(300, 312)), Space()), size=3)
    expected = result.compare(HALVES).explained
    by_id = pd.Series(HALVES, range(300, 312)).sample(frac=1, random_state=0)
    assert result.compare(by_id).explained == expected
    assert result.compare(pd.Series(HALVES, range(11, -1, -1))).explained == expected
    assert "not by its index" in result.compare(by_id.rename({300: 399})).warnings[0]


def test_named_values_go_by_their_names(named):
    by_name = pd.Series(HALVES, [f"s{index}" for index in range(12)]).sample(frac=1, random_state=0)
    expected = named.compare(HALVES).explained
    assert named.compare(by_name).explained == named.compare(dict(by_name)).explained == expected


@pytest.mark.parametrize(
    ("names", "keys"),
    [
        (["a.png", "b.png"], ["b", "a.png"]),
        (["a.png", "b.png"], ["C:\\scans\\b.png", "scans/a"]),
        (["x/a.nii.gz", "y/a.nii.gz"], ["y/a", "data/x/a.nii.gz"]),
        (["all.csv.gz:007", "all.csv.gz:7"], ["7", "all:007"]),
        (["1.5.csv", "1.csv"], ["1", "1.5"]),
        (["a.png", "old/a.png"], ["old/a.png", "a.png"]),
        (["e\u0301.png", "b.v2.png"], ["b.v2", "\xe9"]),
        (["s.a.png", "s.b.png"], ["scans/s.b", "scans/s.a"]),
    ],
)
def test_names_match_without_folder_and_suffix(names, keys):
    assert rows_for(names, keys) == ([1, 0], [])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (["a", "y/a", "b"], "'a' may be any of 'x/a.png' and 'y/a.png'"),
        (["x/a", "y/a", "b", "b.png"], "more than one row for 'b.png'"),
        (["x/a", "y/a", "b.jpg"], "no row for 'b.png'; there is no input for the row of 'b.jpg'"),
        (["z/a.png", "y/a", "b"], "no row for 'x/a.png'"),
    ],
)
def test_names_that_do_not_match_are_named(keys, message):
    with pytest.raises(InputError, match=message):
        rows_for(["x/a.png", "y/a.png", "b.png"], keys)


@pytest.mark.parametrize(
    ("values", "within", "warning"),
    [
        ([1, 2, 3] * 4, None, "whole numbers in the values are taken as a number"),
        (["a"] * 3 + ["b"] * 3 + [np.nan] * 6, None, "too few inputs .* below 0.1$"),
        (
            ["a", "b"] * 6,
            [0, 0, 1, 1, 2, 2, 3, 3, 4, 4, None, None],
            "too few inputs .* below 0.062$",
        ),
        (HALVES, HALVES, "too few inputs that differ within one donor .* below 1$"),
        (["a", "A", "b"] * 4, None, "'a' and 'A' are two groups"),
        (["a", "b"] * 6, ["x"] * 11 + ["X."], "'x' and 'X.' are two groups"),
        (["1.5", "2", "3", "low"] * 3, None, "taken as groups, because of 'low'"),
    ],
)
def test_doubtful_labels_get_a_warning(named, values, within, warning):
    assert pd.Series(named.compare(values, within).warnings).str.contains(warning).sum() == 1


@pytest.mark.parametrize("values", [pd.Categorical([1, 2, 3] * 4), [True, False] * 6, range(12)])
def test_clear_labels_get_none(named, values):
    assert not named.compare(values).warnings


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (HALVES[1:], "one entry for each of 12 inputs"),
        ("diagnosis", "one entry for each of 12 inputs"),
        (["a"] * 12, "two different values"),
        ([*map(str, range(11)), "old"], "'old' is no number, so .* a group of its own"),
        ([np.inf, *range(11)], "infinite"),
    ],
)
def test_labels_that_cannot_be_compared_are_refused(named, values, message):
    with pytest.raises(InputError, match=message):
        named.compare(values)


@pytest.mark.slow
def test_the_map_shows_each_input_and_names_the_suspect():
    data = clouds(points=40)
    data[3] += 9
    result = rwb.average(rwb.Measures(data))
    axes = result.plot().axes[-1]
    np.testing.assert_allclose(axes.collections[0].get_offsets(), result.modes[["mode1", "mode2"]])
    assert [text.get_text() for text in axes.texts] == ["Q[3]"]


@pytest.mark.slow
def test_a_mode_is_drawn_at_two_deviations():
    shifts = np.array([-1.0, 0, 1])[:, None] * [3, 0]
    panels = rwb.average(shifted_hooks(shifts)).plot_modes().axes[:3]
    means = [axes.collections[-1].get_offsets()[:, 0].mean() for axes in panels]
    assert means == pytest.approx(HOOK[:, 0].mean() + np.array([-6, 0, 6]))


def test_a_metric_is_refused():
    result = rwb.average(rwb.Measures(clouds(4, 5)), support=HOOK, metric="cityblock")
    with pytest.raises(InputError, match="Euclidean space"):
        _ = result.tangent


def test_results_can_be_stored(named):
    comparison = named.compare(HALVES)
    average, again = pickle.loads(pickle.dumps((named, comparison)))
    assert again.atoms.equals(comparison.atoms) and average.modes.equals(named.modes)


@pytest.mark.slow
def test_memory_does_not_grow_with_the_square_of_the_inputs():
    result = rwb.average(rwb.Measures(clouds(10_000, 4)), onto=rwb.Measure(HOOK))
    tracemalloc.start()
    result.compare(np.arange(10_000) % 2 == 0), result.modes
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10_000**2 / 2  # in bytes


def procrustes_scores(shapes):
    """Generalised Procrustes analysis, which knows that the landmarks correspond."""
    shapes = shapes - shapes.mean(axis=1, keepdims=True)
    shapes /= np.linalg.norm(shapes, axis=(1, 2), keepdims=True)
    for _ in range(10):
        mean = shapes.mean(axis=0)
        shapes = np.array([each @ orthogonal_procrustes(each, mean)[0] for each in shapes])
    return PCA(2).fit_transform(shapes.reshape(len(shapes), -1))


@pytest.mark.slow
def test_the_vertebrae_of_large_and_small_mice_differ(real_file):
    Q = rwb.read(real_file("vertebrae.csv.gz"))
    groups = pd.read_csv(real_file("vertebrae-groups.csv"), index_col="input")["group"]
    result = rwb.average(Q, align="similarity")
    assert result.compare(groups.where(groups != "control")).p_value < 0.01
    scores = procrustes_scores(np.array([each.points for each in Q]))
    for mode, theirs in zip(["mode1", "mode2"], scores.T, strict=True):
        assert abs(np.corrcoef(result.modes[mode], theirs)[0, 1]) > 0.95
