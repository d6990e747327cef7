import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

import rwb
from oracles import random_problem, rings
from rwb.barycenter import free
from rwb.barycenter.coresets.layered import Layers
from rwb.experiments.paper.noise import add_noise, shift
from rwb.progress import Stop
from rwb.transport.settings import checked_settings


@pytest.mark.slow
@given(st.integers(0, 10**6))
def test_the_objective_never_rises_and_ends_where_no_weights_do_better(seed):
    measures, nu, zeta, z = random_problem(seed)
    path = [
        rwb.free_barycenter(measures, None, zeta, z, nu.points, max_iter=steps)
        for steps in (1, 2, 3, 6, 5000)
    ]
    last = path[-1]
    assert np.diff([step.cost for step in path]).max() <= 1e-12
    assert last.converged and len(last) == len(nu)
    assert last.cost == pytest.approx(measures.measure_weights @ rwb.costs(measures, last, zeta, z))
    for points in (nu.points, last.points):
        assert last.cost <= 1.005 * rwb.fixed_barycenter(measures, points, zeta, z).cost + 1e-12


@pytest.mark.parametrize("z", [1, 1.5, 2, 4])
def test_of_single_points_it_is_their_power_mean(z):
    rng = np.random.default_rng(0)
    points, omega = rng.normal(size=(9, 3)), rng.dirichlet(np.full(9, 5))
    best = minimize(lambda y: omega @ cdist(points, [y])[:, 0] ** z, np.zeros(3), tol=1e-10)
    found = rwb.free_barycenter(rwb.Measures(points[:, None], measure_weights=omega), z=z)
    np.testing.assert_allclose(found.points[0], best.x, atol=1e-4)


def test_of_shifted_copies_it_is_the_copy_in_their_middle():
    shape, steps = rings(1)[0], np.random.default_rng(0).normal(0, 5, (7, 2))
    copies = rwb.Measures([shape.points + step for step in steps], [shape.weights] * 7)
    middle = rwb.Measure(shape.points + steps.mean(axis=0), shape.weights)
    assert rwb.robust_transport(rwb.free_barycenter(copies), middle).cost < 1e-12


def test_atoms_that_start_far_away_are_put_to_use():
    measures = rings(40)
    start = np.vstack([measures[0].points[:6], np.full((6, 2), 1e4)])
    found = rwb.free_barycenter(measures, init=start)
    assert found.weights.min() > 0
    assert found.cost < 1.05 * rwb.free_barycenter(measures).cost


@pytest.mark.parametrize("size", [1, 5, 30])
@pytest.mark.parametrize("per_layer", [None, 10])
def test_any_size(size, per_layer):
    measures = rings(60)
    found = rwb.free_barycenter(measures, size, 0.1, per_layer=per_layer)
    assert found.points.shape == (size, 2) and found.outliers.shape == (60, 12)
    assert found.cost == pytest.approx(rwb.costs(measures, found, 0.1).mean())


@pytest.mark.parametrize("scale", [1e-30, 1e30])
def test_any_scale(scale):
    measures = rings(30)
    scaled = rwb.Measures([mu.points * scale for mu in measures], [mu.weights for mu in measures])
    expected = rwb.free_barycenter(measures, zeta=0.1).cost
    assert rwb.free_barycenter(scaled, zeta=0.1).cost / scale**2 == pytest.approx(
        expected, rel=0.02
    )


def test_is_the_same_on_any_number_of_threads():
    one, three = (rwb.free_barycenter(rings(3000), zeta=0.1, threads=n) for n in (1, 3))
    assert (one.cost, one.points.tolist()) == (three.cost, three.points.tolist())


def test_says_when_it_stops_early(caplog):
    assert not rwb.free_barycenter(rings(30), max_iter=1).converged
    assert "not converged" in caplog.text


@pytest.mark.parametrize("calibrate", [False, True])
def test_on_a_coreset_it_comes_close(calibrate):
    measures = shift(rings(1500), 100, 5, np.random.default_rng(0))
    found = rwb.free_barycenter(measures, zeta=0.1, per_layer=100, calibrate=calibrate)
    assert found.converged
    assert found.cost < 1.01 * rwb.free_barycenter(measures, zeta=0.1).cost


def test_a_step_out_of_the_ball_becomes_the_next_anchor(monkeypatch):
    measures, anchors = rings(200), []
    anchor = rwb.Measure(measures[0].points + 5)
    layers = Layers(measures, anchor, checked_settings(0.1))
    layers.radius = 1  # far less than the way to the data
    monkeypatch.setattr(
        "rwb.barycenter.coresets.layered.Layers",
        lambda *args: anchors.append(args[1]) or Layers(*args),
    )
    outcome = free.descend_on_coresets(layers, 30, False, np.random.default_rng(0))
    assert outcome.stop is Stop.CONVERGED
    assert rwb.robust_transport(anchor, anchors[0]).distance > layers.radius
    radius = rwb.costs(measures, anchors[-1], 0.1).mean() ** 0.5
    assert rwb.robust_transport(anchors[-1], outcome.measure).distance <= radius


@pytest.mark.slow
@pytest.mark.parametrize(("name", "level"), [("digits", 60), ("chairs", 150)])
def test_noise_wrecks_the_ordinary_barycenter_and_not_the_robust_one(request, name, level):
    clean = request.getfixturevalue(name)
    noisy = add_noise(clean, 0.2, level, level, np.random.default_rng(0))
    robust, plain = (rwb.costs(clean, rwb.free_barycenter(noisy, zeta=z)).mean() for z in (0.2, 0))
    best = rwb.free_barycenter(clean).cost
    assert robust <= 1.15 * best and plain > 10 * best


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_no_atom_stays_behind_on_the_strays_of_the_start(seed):
    rng = np.random.default_rng(0)
    angles = rng.uniform(0, 2 * np.pi, (200, 50))
    points = np.stack([np.cos(angles), np.sin(angles)], axis=-1)
    points[:, :5] = rng.normal(20, 5, (200, 5, 2))
    found = rwb.free_barycenter(rwb.Measures(points), 30, 0.1, seed=seed)
    assert np.linalg.norm(found.points, axis=1).max() < 1.1
