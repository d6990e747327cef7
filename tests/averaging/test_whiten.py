"""`whiten` on synthetic posteriors, whose covariance is known."""

import numpy as np
import ot
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import eigh

import rwb
from rwb.averaging.covariances import bures_barycenter

MIXING = np.array([[100, 0.1, 0, 3], [0, 0.002, 0.5, 1], [0, 0, 0.01, 1], [0, 0, 0, 0.2]])


def chains(count=5, draws=120, seed=0):
    return np.random.default_rng(seed).normal(size=(count, draws, 4)) @ MIXING + [5, 0, 0, 1000]


def covariance_of(measure):
    return np.cov(measure.points.T, aweights=measure.weights, ddof=0)


def spreads(result, draws):
    """Give the average's deviations over the draws', in the directions where they differ most."""
    pooled = np.mean([np.cov(each.T, ddof=0) for each in draws], axis=0)
    return np.sqrt(eigh(covariance_of(result.measures[0])[:4, :4], pooled, eigvals_only=True))


@pytest.mark.slow
@pytest.mark.parametrize("options", [{}, {"k": 15}, {"size": 20}, {"per_layer": 5}, {"z": 1}])
def test_every_direction_keeps_its_spread(options):
    result = rwb.average(rwb.Measures(chains()), whiten=True, **options)
    assert spreads(result, chains()) == pytest.approx(1, abs=0.02)
    assert result.spread_kept == pytest.approx(1, abs=0.08) and not result.warnings


@pytest.mark.slow
def test_the_warnings_lead_from_no_option_to_whitening():
    Q = rwb.Measures([pd.DataFrame(each, columns=list("abcd")) for each in chains()])
    (first,) = rwb.average(Q).warnings
    assert "dominated by 'a'" in first and "try standardize=True" in first
    standardized = rwb.average(Q, standardize=True)
    assert standardized.warnings[0].endswith("try whiten=True")
    assert standardized.spread_kept == pytest.approx(
        spreads(standardized, chains()).min(), abs=0.03
    )
    assert not rwb.average(Q, standardize=True, whiten=True).warnings


def test_the_cost_is_that_of_the_stretched_average_in_mahalanobis_distances():
    draws = chains()
    result = rwb.average(rwb.Measures(draws), whiten=True)
    inverse = np.linalg.inv(np.linalg.cholesky(np.mean([np.cov(x.T, ddof=0) for x in draws], 0))).T
    average = result.measures[0]
    costs = [
        ot.emd2([], average.weights, ot.dist(x @ inverse, average.points @ inverse)) for x in draws
    ]
    assert result.cost == pytest.approx(np.mean(costs), rel=1e-4)
    assert result.inputs["distance"].to_numpy() ** 2 == pytest.approx(costs, rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("k", [None, 40])
@pytest.mark.parametrize("width", [3, 1e6])
def test_strays_do_not_steer_it(width, k):
    """At the smaller width, they lie off the ridge but within the range of each column."""
    clean, rng = chains(), np.random.default_rng(1)
    strays = clean.mean(axis=(0, 1)) + width * clean.std(axis=(0, 1)) * rng.normal(size=(5, 30, 4))
    result = rwb.average(rwb.Measures(np.hstack([clean, strays])), 0.2, whiten=True, k=k)
    assert spreads(result, clean) == pytest.approx(1, abs=0.05)


def test_a_constant_a_repeated_and_a_derived_column_stay_so():
    draws = chains()
    extra = np.stack([0 * draws[..., 0] + 0.1, draws[..., 1], draws[..., :2].sum(axis=2)], axis=2)
    result = rwb.average(rwb.Measures(np.dstack([draws, extra])), whiten=True)
    points = result.measures[0].points
    assert spreads(result, draws) == pytest.approx(1, abs=0.02) and not result.warnings
    expected = np.c_[np.full(len(points), 0.1), points[:, 1], points[:, :2].sum(axis=1)]
    np.testing.assert_allclose(points[:, 4:], expected, atol=1e-6)


@pytest.mark.slow
@given(st.integers(1, 4), st.integers(1, 4), st.integers(1, 4), st.integers(0, 99))
@settings(max_examples=25)
def test_tiny_inputs_with_ties_keep_their_mean(inputs, points, dim, seed):
    values = np.random.default_rng(seed).integers(0, 3, (inputs, points, dim))
    result = rwb.average(rwb.Measures(values), whiten=True)
    average = result.measures[0]
    assert average.weights @ average.points == pytest.approx(values.mean(axis=(0, 1)), abs=1e-3)
    assert "failed" not in str(result.warnings) and result.spread_kept is not None


def test_the_covariance_that_is_restored_is_pots():
    roots = np.random.default_rng(0).normal(size=(4, 3, 3))
    covariances, weights = roots @ roots.transpose(0, 2, 1), np.array([0.1, 0.2, 0.3, 0.4])
    _, expected = ot.gaussian.bures_wasserstein_barycenter(np.zeros((4, 3)), covariances, weights)
    np.testing.assert_allclose(bures_barycenter(covariances, weights), expected, atol=1e-4)


def test_a_fixed_support_stays_where_it_is():
    support = chains(1, 30, seed=1)[0]
    result = rwb.average(rwb.Measures(chains(3, 30)), whiten=True, support=support)
    assert np.array_equal(result.measures[0].points, support) and result.gap <= 1e-4


@pytest.mark.parametrize("options", [{"align": "rigid"}, {"tol": 0.01}, {"grid": True}])
def test_what_it_cannot_go_with(options):
    with pytest.raises(ValueError, match="`whiten`"):
        rwb.average(rwb.Measures(chains()[..., :2]), whiten=True, **options)


def test_a_suspect_is_described_in_the_users_columns():
    draws = chains(draws=60)
    draws[2, :, 1] = 0
    Q = rwb.Measures([pd.DataFrame(each, columns=list("abcd")) for each in draws])
    assert "with next to no spread in 'b';" in rwb.average(Q, whiten=True).warnings[-1]


@pytest.mark.parametrize("code", [-1000, -9999, -1e9])
@pytest.mark.parametrize("inputs", [1, 8])
def test_a_far_value_that_is_kept_does_not_flatten_another_column(code, inputs):
    draws = np.random.default_rng(0).normal(size=(8, 100, 2))
    draws[:inputs, 0, 0] = code
    result = rwb.average(rwb.Measures(draws), whiten=True)
    mean = result.measures[0]
    deviation = np.cov(mean.points[:, 1], aweights=mean.weights, ddof=0) ** 0.5
    assert deviation == pytest.approx(draws[..., 1].std(axis=1).mean(), rel=0.05)
    assert result.spread_kept < 1.05 * deviation / np.median(draws[..., 1].std(axis=1))
