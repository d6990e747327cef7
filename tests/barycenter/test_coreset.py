import numpy as np
import pytest

import rwb
from oracles import rings
from rwb.barycenter.anchor import find_anchor
from rwb.barycenter.coresets.draws import uniform
from rwb.barycenter.coresets.layered import Layers
from rwb.barycenter.free import descend, descend_on_coresets
from rwb.experiments.paper.noise import add_noise, shift
from rwb.experiments.paper.published.solvers import geometric_coreset
from rwb.transport.settings import checked_settings

ORIGIN = rwb.Measure([0])


def on_a_line(places, measure_weights=None):
    return rwb.Measures(np.reshape(places, (-1, 1, 1)), measure_weights=measure_weights)


@pytest.fixture(scope="module")
def shifted():
    measures = shift(rings(1500), 150, 4, np.random.default_rng(0))
    return measures, rwb.anchor(measures, 0.1)


def test_the_anchor_is_within_the_lemmas_factor(shifted):
    measures, anchor = shifted
    assert anchor.cost == pytest.approx(rwb.costs(measures, anchor, 0.1).mean())
    assert any(np.array_equal(anchor.points, mu.points) for mu in measures)
    assert anchor.cost <= 4 * rwb.free_barycenter(measures, zeta=0.1).cost


def test_layers_by_hand():
    # H is 1.95, and with eps = 0.5 the layers end at H and 2H.
    places = [0.5] * 100 + [3, 3.5] + [8, 10, 14]
    found = rwb.coreset(on_a_line(places), ORIGIN, per_layer=4, eps=0.5)
    assert np.take(places, found.indices).tolist() == [0.5] * 4 + [3, 3.5, 8, 14]
    farthest = (64 + 100 + 196 - 3 * 64) / (196 - 64)
    np.testing.assert_allclose(found.weights * 105, [25] * 4 + [1, 1, 3 - farthest, farthest])
    assert found.weights @ rwb.costs(found, ORIGIN) == pytest.approx(np.mean(np.square(places)))


@pytest.mark.parametrize("outer", [[], [50], [50, 50, -50]])
def test_no_radius_a_lone_outer_member_and_equal_outer_costs(outer):
    places = [0] * 100 + outer
    found = rwb.coreset(on_a_line(places), ORIGIN, per_layer=5, eps=0.5, calibrate=True)
    assert len(found) == 5 + bool(outer) and found.weights.sum() == pytest.approx(1)
    assert found.weights @ rwb.costs(found, ORIGIN) == pytest.approx(np.mean(np.square(places)))


def test_draws_follow_the_measure_weights():
    measures = on_a_line([1, 1.1, 1.2, 99], [3, 1, 0, 0])
    drawn = uniform(measures, 4000, np.random.default_rng(0)).flat_points
    assert np.mean(drawn == 1) == pytest.approx(0.75, abs=0.03) and drawn.max() == 1.1
    assert rwb.coreset(measures, ORIGIN).indices.tolist() == [0, 1]


@pytest.mark.slow
def test_calibration_matches_the_cost_and_the_mean_of_the_kept_mass(shifted):
    measures, anchor = shifted

    def features(members):
        transports = [rwb.robust_transport(mu, anchor, 0.1) for mu in members]
        rows = [
            [t.cost, *t.plan.sum(1) @ mu.points] for t, mu in zip(transports, members, strict=True)
        ]
        return members.measure_weights @ np.array(rows)

    plain, tilted = (rwb.coreset(measures, anchor, 0.1, calibrate=on) for on in (False, True))
    assert plain.indices.tolist() == tilted.indices.tolist()
    np.testing.assert_allclose(features(tilted), features(measures), atol=1e-8)


def test_calibration_keeps_the_plain_weights_where_it_is_impossible(shifted):
    plain, tilted = (rwb.coreset(rings(50), shifted[1], per_layer=1, calibrate=on) for on in (0, 1))
    assert plain.weights.tolist() == tilted.weights.tolist()


@pytest.mark.slow
def test_the_coreset_theorem(shifted):
    """In the anchor's ball the objective is within ε, and the error falls as Γ grows."""
    (measures, anchor), rng, eps = shifted, np.random.default_rng(1), 0.1
    radius, inside = anchor.cost**0.5, []
    while len(inside) < 20:
        moves = rng.normal(size=2) + rng.normal(size=anchor.points.shape) / 2
        nu = rwb.Measure(anchor.points + moves * radius * rng.random(), rng.random(len(anchor)))
        if rwb.robust_transport(anchor, nu).distance <= radius:
            inside.append(nu)
    costs = np.array([rwb.costs(measures, nu, 0.1) for nu in inside])

    def worst_errors(per_layer):
        draws = [rwb.coreset(measures, anchor, 0.1, 2, per_layer, eps, seed=s) for s in range(10)]
        return [np.abs(costs[:, s.indices] @ s.weights / costs.mean(1) - 1).max() for s in draws]

    few, more, many = map(worst_errors, (5, 25, 125))
    assert max(many) <= eps
    assert np.mean(few) > np.mean(more) > np.mean(many)


def test_the_published_layering_draws_from_every_layer_however_small():
    measures, costs = on_a_line(range(5)), np.array([0, 10, 11, 20, 21.0])
    found = geometric_coreset(measures, costs, 10, 2, 4, np.random.default_rng(0))
    first, second, third = map(set, found.flat_points.reshape(3, 4))
    assert first <= {0, 1} and second <= {2, 3} and third == {4}
    np.testing.assert_allclose(found.measure_weights, np.repeat([0.1, 0.1, 0.05], 4))


def test_noise_moves_the_leading_points_and_shifts_the_leading_measures():
    measures, rng = (
        rwb.Measures(np.zeros((2, 4, 2)), [[1, 2, 1, 6], [4, 1, 1, 4]]),
        np.random.default_rng(0),
    )
    assert add_noise(measures, 0.3, 7, 0, rng).flat_points[:, 1].tolist() == [7, 7] + [0] * 6
    moved = shift(measures, 1, 5, rng)
    assert len(np.unique(moved[0].points)) == 1 and moved[0].points.any()
    assert not moved[1].points.any()


@pytest.mark.slow
def test_on_shifted_digits_layers_beat_uniform_draws_and_calibration_beats_both(digits):
    measures, chosen = shift(digits, 200, 80, np.random.default_rng(0)), checked_settings(0.1)
    best, excess = rwb.free_barycenter(measures, zeta=0.1).cost, []
    for seed in range(12):
        rng = np.random.default_rng(seed)
        anchor, _ = find_anchor(measures, chosen, rng)
        layers = Layers(measures, anchor, chosen)
        found = [descend_on_coresets(layers, 30, on, rng) for on in (False, True)]
        found.append(
            descend(uniform(measures, len(found[0].batch.measures), rng), anchor, chosen, rng)
        )
        excess.append([rwb.costs(measures, one.measure, 0.1).mean() / best - 1 for one in found])
    layered, calibrated, plain = np.mean(excess, axis=0)
    print(f"excess: uniform {plain:.3%}, layered {layered:.3%}, calibrated {calibrated:.3%}")
    assert layered < plain / 3 and calibrated < plain / 8
