"""The compiled baselines against the same steps written out on whole matrices."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from scipy.special import logsumexp

import rwb
from oracles import rings
from rwb.experiments.paper.noise import add_noise, shift
from rwb.experiments.paper.published import entropic
from rwb.experiments.paper.published.entropic import entropic_fixed, entropic_free
from rwb.experiments.paper.published.unbalanced import uot, uot_log


def dense(measures, support):
    cost = np.array([cdist(mu.points, support, "sqeuclidean") for mu in measures])
    return cost, np.array([mu.weights for mu in measures]), measures.measure_weights


def dense_entropic(measures, support, zeta, epsilon):
    cost, a, omega = dense(measures, support)
    n, k = cost.shape[1:]
    eta, delta = epsilon / (4 * np.log(n)), epsilon / (4 * cost.sum(2).max())
    p = ((1 - delta / 4) * a + delta / (4 * n)) / (1 - zeta)
    cost = np.pad(cost, ((0, 0), (0, 0), (0, int(zeta > 0))))
    logs = -cost / eta
    for _ in range(8 if zeta else 1000):
        columns = logsumexp(logs, 1)
        goal = omega @ columns
        goal[k:] = np.log(zeta / (1 - zeta) or 1)
        logs += (goal - columns)[:, None]
        logs += (np.log(p) - logsumexp(logs, 2))[:, :, None]
        c = np.exp(logs).sum(1)
        if omega @ np.abs(c - omega @ c).sum(1) <= max(0.1, delta / 2):
            break
    q = omega @ c / np.sum(omega @ c)
    plans = np.exp(logs) * np.minimum(1, q / np.maximum(c, 1e-300))[:, None]
    e, f = p - plans.sum(2), q - plans.sum(1)
    plans += e[:, :, None] * f[:, None] / np.abs(e).sum(1)[:, None, None]
    moments = np.einsum("l,lij,lid->jd", omega, plans, [mu.points for mu in measures])
    return q[:k] / q[:k].sum(), omega @ (plans * cost).sum((1, 2)), moments[:k] / q[:k, None]


@pytest.fixture
def measures():
    plain = rings(12, size=20)
    return rwb.Measures(list(plain), measure_weights=np.arange(1, 13))


@pytest.mark.slow
@pytest.mark.parametrize("zeta", [0, 0.2])
@pytest.mark.parametrize(("epsilon", "shift_std"), [(30, 0), (1, 0), (3, 30)])
def test_entropic(measures, zeta, epsilon, shift_std):
    support = measures[5].points[:17]
    measures = shift(measures, 1, shift_std, np.random.default_rng(3))  # whole columns underflow
    weights, objective, centres = dense_entropic(measures, support, zeta, epsilon)
    found = entropic_fixed(measures, support, zeta, epsilon)
    np.testing.assert_allclose(found.measure.weights, weights, atol=1e-9)
    np.testing.assert_allclose(found.centres, centres, atol=1e-7)
    assert found.objective == pytest.approx(objective)


def test_entropic_never_gives_nan():
    uneven = rwb.Measures([[0], [1e4, 3], [1, 1, 2]], [None, [0, 1], None])
    for measures in (uneven, rwb.Measures([[5]])):
        for zeta in (0, 0.5):
            found = entropic_free(measures, np.array([[5.0], [-1e6]]), zeta, 1e-3, 3)
            assert np.isfinite([found.objective, *found.measure.points.ravel()]).all()


def test_entropic_reports_its_limit(measures, monkeypatch):
    assert entropic_fixed(measures, measures[0].points, 0, 0.5).converged
    monkeypatch.setattr(entropic, "PLAIN_SWEEPS", 1)
    assert not entropic_fixed(measures, measures[0].points, 0, 0.5).converged


def test_uot(measures):
    cost, a, omega = dense(measures, measures[0].points)
    f, h = np.zeros((2, *a.shape))
    for _ in range(10):
        plans = np.exp(f[:, :, None] + h[:, None] - cost)
        f, g = 0.8 * (f + np.log(a / plans.sum(2))), h - np.log(plans.sum(1))
        h = g - omega @ g
    columns = np.exp(f[:, :, None] + h[:, None] - cost).sum(1)
    found, _ = uot(measures, measures[0].points, 4)
    np.testing.assert_allclose(found.weights, omega @ (columns / columns.sum(1, keepdims=True)))


@pytest.mark.parametrize("gamma", [1, 1024])
def test_uot_log_works_where_uot_fails(measures, gamma):
    support = measures[0].points
    measures = add_noise(measures, 0.2, 40, 40, np.random.default_rng(0))
    assert uot(measures, support, gamma) == (None, False)
    cost, a, omega = dense(measures, support)
    h, weights = np.zeros(a.shape), 0
    for _ in range(100):
        f = gamma / (gamma + 1) * (np.log(a) - logsumexp(h[:, None] - cost, 2))
        g = -logsumexp(f[:, :, None] - cost, 1)
        h = g - omega @ g
        previous, weights = weights, omega @ np.exp(h - g - logsumexp(h - g, 1, keepdims=True))
        if settled := np.abs(weights - previous).sum() < 1e-4:
            break
    found, converged = uot_log(measures, support, gamma)
    np.testing.assert_allclose(found.weights, weights, atol=1e-8)
    assert converged == settled
