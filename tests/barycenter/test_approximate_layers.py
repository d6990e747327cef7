"""The solver's own coreset, and sets that are too large to copy twice."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import rwb
from oracles import random_problem, rings
from rwb.barycenter.coresets.approximate_layers import ApproximateLayers, shared_out
from rwb.barycenter.coresets.nearest_costs import estimates
from rwb.experiments.paper.noise import shift
from rwb.transport.settings import checked_settings


@given(st.integers(0, 10**6))
def test_an_estimate_is_the_trimmed_cost_of_the_nearest_atoms(seed):
    Q, nu, (zeta, _), z = random_problem(seed)
    found = estimates(Q, nu.points, np.full(len(Q), zeta), float(z), 1)[:, 0]
    for mu, estimate in zip(Q, found, strict=True):
        costs = cdist(mu.points, nu.points).min(axis=1) ** z
        order = costs.argsort()
        kept = np.diff(np.minimum(mu.weights[order].cumsum(), 1 - zeta), prepend=0)
        assert estimate == pytest.approx(kept @ costs[order] / (1 - zeta), abs=1e-9)
    assert (found <= rwb.costs(Q, nu, zeta, z) + 1e-9).all()


@given(st.integers(1, 300), st.lists(st.tuples(st.floats(0, 1e6), st.integers(1, 999)), min_size=1))
def test_draws_have_the_mean_asked_for_and_no_layer_is_starved(per_layer, layers):
    needs, sizes = map(np.array, zip(*layers, strict=True))
    draws = shared_out(per_layer, needs, sizes)
    assert draws.sum() == min(per_layer * len(sizes), sizes.sum())
    assert (draws <= sizes).all() and (draws >= np.minimum(sizes, min(per_layer, 10))).all()


def test_draws_follow_the_needs():
    assert shared_out(60, np.array([3.0, 1]), np.array([999, 999])).tolist() == [85, 35]


def test_the_objective_is_unbiased_even_with_a_useless_anchor():
    rng = np.random.default_rng(0)
    Q = shift(rings(400), 40, 10, rng)
    costs = rwb.costs(Q, Q[-1])
    layers = ApproximateLayers(Q, rwb.Measure([[9, 9]]), checked_settings(), 1)
    samples = [layers.draw(20, False, rng) for _ in range(500)]
    means = [sample.weights @ costs[sample.indices] for sample in samples]
    assert abs(np.mean(means) - costs.mean()) < 4 * np.std(means) / 500**0.5


def test_transports_are_solved_only_for_what_is_drawn(monkeypatch):
    Q, sizes = shift(rings(5000), 500, 10, np.random.default_rng(0)), []
    build = rwb.transport.batch.Batch.__init__

    def counting(self, measures, *rest):
        sizes.append(len(measures))
        build(self, measures, *rest)

    monkeypatch.setattr(rwb.transport.batch.Batch, "__init__", counting)
    found = rwb.free_barycenter(Q, zeta=0.1, per_layer=50, calibrate=True)
    assert max(sizes) <= 6 * 50
    assert found.cost < 1.002 * rwb.free_barycenter(Q, zeta=0.1).cost


def test_scores_in_parts_are_those_of_one_pass(monkeypatch):
    Q, shares = rings(50), np.linspace(0, 0.3, 50)
    whole = rwb.free_barycenter(Q, zeta_each=shares, per_layer=10)
    expected = whole.cost, whole.outliers
    monkeypatch.setattr("rwb.transport.distance.PART_POINTS", 100)
    parts = rwb.free_barycenter(Q, zeta_each=shares, per_layer=10)
    assert parts.cost == pytest.approx(expected[0]) and parts.outliers == pytest.approx(expected[1])


def test_one_array_is_copied_once_and_gives_the_same_set_as_a_list():
    rng = np.random.default_rng(0)
    points, weights = rng.normal(size=(2000, 60, 2)), rng.random((2000, 60))
    tracemalloc.start()
    block = rwb.Measures(points, weights)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    listed = rwb.Measures(list(points), list(weights))
    assert peak < 1.2 * (points.nbytes + weights.nbytes)
    for name in ("flat_points", "flat_weights", "offsets"):
        assert np.array_equal(getattr(block, name), getattr(listed, name))
    weights[7] = 0
    with pytest.raises(ValueError, match="measure 7: weights are all zero"):
        rwb.Measures(points, weights)
