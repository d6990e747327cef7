"""The checks on synthetic inputs: their numbers, their advice, and their silence."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rwb

FLAG = np.array([[0, y] for y in range(12)] + [[x, y] for x in range(1, 6) for y in (7, 11)], float)


def wells(shares, cells=200):
    """Mix two populations, which lie 10 apart, in these shares."""
    rng = np.random.default_rng(0)
    places = [np.c_[10 * (np.arange(cells) < share * cells), np.zeros(cells)] for share in shares]
    return rwb.Measures([each + rng.normal(0, 0.3, each.shape) for each in places])


@pytest.mark.slow
@pytest.mark.parametrize("shares", [(0.2, 0.8), (0.3, 0.5, 0.6), (0.1, 0.2, 0.3, 0.4, 0.5)])
def test_the_mass_between_two_populations_is_counted_and_z_1_removes_it(shares):
    result = rwb.average(wells(shares))
    between = result.barycenter.query("1.2 < x < 8.8")["weight"].sum()
    assert between == pytest.approx(np.ptp(shares), abs=0.02)
    assert result.invented_share == pytest.approx(between, abs=0.04)
    warning = result.warnings[-1]
    assert warning.startswith(f"{100 * result.invented_share:.0f} % ") and warning.endswith("z=1")
    if len(shares) % 2:  # between two inputs, every place is a median
        sharp = rwb.average(wells(shares), z=1)
        assert sharp.invented_share < 0.02 and not sharp.warnings


def test_the_plot_marks_the_invented_atoms_and_gives_both_numbers():
    figure = rwb.average(wells((0.3, 0.5, 0.6))).plot()
    axes = next(each for each in figure.axes if each.get_title() == "Barycenter")
    dots, rings = (each.get_offsets()[:, 0] for each in axes.collections)
    assert (np.abs(rings - 5) < 4).all() and (np.abs(dots - 5) > 3).all()
    assert "% invented, in red" in axes.texts[0].get_text()
    assert "Spread kept" in figure.texts[1].get_text()


def test_shifted_and_scaled_copies_invent_nothing():
    angles = np.linspace(0, 2 * np.pi, 100, endpoint=False)
    ring = np.c_[np.cos(angles), np.sin(angles)]
    result = rwb.average(rwb.Measures([ring, 3 * ring + 20]))
    assert result.invented_share == 0 and result.spread_kept > 0.85


@pytest.mark.slow
@pytest.mark.parametrize("mirrored", [[3], [1, 2, 5], [4, 5, 6, 7]])
def test_mirrored_inputs_are_named(mirrored):
    shapes = FLAG + np.random.default_rng(0).normal(0, 0.05, (8, *FLAG.shape))
    shapes[mirrored] *= [-1, 1]
    warning = rwb.average(rwb.Measures(shapes), align="rigid").warnings[0]
    assert warning.startswith(", ".join(f"Q[{index}]" for index in mirrored) + " would fit")
    assert warning.endswith("mirror=True")
    assert not rwb.average(rwb.Measures(shapes), align="rigid", mirror=True).warnings


@pytest.mark.slow
@pytest.mark.parametrize("dim", [2, 3])
def test_small_gaussian_samples_get_a_warning_at_most_once_in_twenty(dim):
    samples = np.random.default_rng(dim).normal(size=(20, 20, 10, dim))
    assert sum(bool(rwb.average(rwb.Measures(each)).warnings) for each in samples) <= 1


@pytest.mark.parametrize("sign", [1, -1])
def test_auto_says_when_it_drops_the_long_end_of_a_column(sign):
    """Only a few of the inputs reach far out, as only a few stations have gravel."""
    values = np.random.default_rng(0).lognormal(0, 0.7, (12, 100))
    values[:3, :25] *= 100
    warning = rwb.average(rwb.Measures(list(sign * values)), "auto", size=20).warnings[0]
    assert "heavy tail of 'x'" in warning
    assert warning.endswith('transform="log"' if sign > 0 else "zeta=0")


@pytest.mark.slow
@given(st.integers(0, 9999), st.sampled_from([0, 0.5, 0.9]), st.sampled_from([1, 2]))
@settings(max_examples=40)
def test_no_check_fails_on_small_integer_inputs(seed, zeta, z):
    rng = np.random.default_rng(seed)
    values = rng.integers(0, 4, (rng.integers(1, 6), rng.integers(1, 7), rng.integers(1, 4)))
    result = rwb.average(rwb.Measures(values), zeta, z)
    assert "failed" not in str(result.warnings) and 0 <= result.invented_share <= 1 + 1e-9


@pytest.mark.parametrize("where", ["checks.warnings.PoseTrials", "solve.resemblance_of"])
def test_a_check_that_fails_loses_no_result(where, monkeypatch, caplog):
    monkeypatch.setattr(f"rwb.averaging.{where}", lambda *_: 1 / 0)
    result = rwb.average(rwb.Measures([[0, 10], [2, 12]]))
    assert sorted(result.barycenter["x"]) == [1, 11] and "ZeroDivisionError" in caplog.text


@given(st.integers(0, 99))
@settings(max_examples=10)
def test_small_histograms_on_a_line_get_their_exact_quantile_average(seed):
    weights = np.random.default_rng(seed).dirichlet(np.ones(5), 6)
    levels = (np.arange(100_000) + 0.5) / 100_000
    exact = np.mean([np.searchsorted(each.cumsum(), levels) for each in weights], axis=0)
    average = rwb.average(rwb.Measures([np.arange(5)] * 6, weights)).measures[0]
    own = np.quantile(
        average.points, levels, weights=average.weights[:, None], method="inverted_cdf"
    )
    assert np.abs(own - exact).mean() < 0.01 and len(average) <= 25


def test_messages_and_plots_use_names_that_tables_leave_as_x_and_y(tmp_path):
    for index, points in enumerate(np.random.default_rng(0).normal(size=(6, 100, 2)) * [1000, 1]):
        np.savetxt(tmp_path / f"{index}.csv", points, delimiter=",", header="PC1,PC2", comments="")
    result = rwb.average(rwb.read(tmp_path))
    assert list(result.barycenter) == ["x", "y", "weight"]
    assert "dominated by 'PC1'" in result.warnings[0] and "'PC2'" in result.warnings[0]
    assert result.plot().axes[0].get_xlabel() == "PC1"
