"""A share for each input, given or found."""

import inspect

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rwb
from oracles import highs, random_problem, rings
from rwb.barycenter.auto_zeta.rule import find_shares
from rwb.experiments.robustness import contaminations
from rwb.io.loading.kmeans import reduce
from rwb.measures import subset


def spoilt(measures, shares, level, shifts=0, seed=0):
    """Leading points move to N(level, level²). Returns the set, and the mass that moved."""
    rng, members, moved = np.random.default_rng(seed), [], []
    shares, shifts = np.full(len(measures), shares), np.full(len(measures), shifts)
    for mu, share, shift in zip(measures, shares, shifts, strict=True):
        noisy, points = mu.weights.cumsum() <= share, mu.points + shift
        points[noisy] = rng.normal(level, level, (noisy.sum(), mu.dim))
        members.append(rwb.Measure(points, mu.weights))
        moved.append(mu.weights[noisy].sum())
    return rwb.Measures(members), np.array(moved)


@pytest.mark.slow
@given(st.integers(0, 10**6))
@settings(max_examples=30)
def test_own_shares_are_exact_and_proved(seed):
    Q, nu, (_, zeta_nu), z = random_problem(seed)
    shares = np.random.default_rng(seed).choice([0, 0.1, 0.37, 0.8], len(Q))
    options = {"zeta": (0, zeta_nu), "z": z, "zeta_each": shares}
    expected = highs(Q, nu.points, (shares, zeta_nu), z, nu.weights)
    assert Q.measure_weights @ rwb.costs(Q, nu, **options) == pytest.approx(expected, abs=1e-7)

    found = rwb.fixed_barycenter(Q, nu.points, **options)
    best = highs(Q, nu.points, (shares, zeta_nu), z)
    assert found.converged and found.lower_bound - 1e-7 <= best <= found.cost + 1e-7
    assert [mass.sum() for mass in found.outliers] == pytest.approx(shares, abs=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("per_layer", [None, 20])
def test_free_support_drops_each_share(per_layer):
    noisy, shares = spoilt(rings(300), np.linspace(0, 0.4, 300), 30)
    found = rwb.free_barycenter(noisy, zeta_each=shares, per_layer=per_layer)
    assert found.zeta.tolist() == shares.tolist() and not len(found.rejected)
    assert found.outliers.sum(axis=1) == pytest.approx(shares, abs=1e-9)
    assert np.linalg.norm(found.points, axis=1).max() < 1  # a mean lies within the rings
    of_clean = rwb.costs(noisy, rwb.free_barycenter(rings(300)), zeta_each=shares).mean()
    assert found.cost < 1.1 * of_clean


def test_a_given_share_is_repeated():
    found = rwb.free_barycenter(rings(4), zeta=(0.1, 0.2))
    assert found.zeta.tolist() == [0.1] * 4 and found.rejected.shape == (0,)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"zeta_each": [0.1, 0.1]}, r"shape \(3,\)"),
        ({"zeta_each": [0.1, 1, 0]}, "entry 1 is 1"),
        ({"zeta_each": [0.1, np.nan, 0]}, "NaN"),
        ({"zeta_each": [0, 0, 0], "zeta": 0.1}, "not both"),
        ({"zeta_each": [0, 0, 0], "zeta": "auto"}, "cannot go with"),
    ],
)
def test_bad_shares_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        rwb.free_barycenter(rings(3), **options)


@pytest.mark.slow
@pytest.mark.parametrize("case", ["clean", "fifth", "uneven", "spoilt", "shifted"])
@pytest.mark.parametrize(("data", "level"), [("digits", 40), ("chairs", 100)])
def test_auto_recovers_the_clean_average(request, caplog, data, level, case):
    clean = subset(request.getfixturevalue(data), range(150))
    tenth = np.arange(150) % 10 == 0
    shares = {"fifth": 0.2, "uneven": np.linspace(0, 0.4, 150), "spoilt": 0.42 * tenth}
    shifts = level * tenth * (case == "shifted")
    noisy, moved = spoilt(clean, shares.get(case, 0), level, shifts)
    found = rwb.free_barycenter(noisy, zeta="auto")
    assert found.rejected.tolist() == np.flatnonzero(shifts).tolist()
    assert np.abs(found.zeta - moved)[shifts == 0].mean() < 0.02
    assert rwb.costs(clean, found).mean() < 1.05 * rwb.free_barycenter(clean).cost
    assert not caplog.records


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["fixed", "free", "coreset"])
def test_the_cost_covers_the_inputs_that_are_kept(solver):
    noisy, moved = spoilt(rings(40, 30), 0.2, 30, 50 * (np.arange(40) == 7))
    if solver == "fixed":
        found = rwb.fixed_barycenter(noisy, rings(1, 30)[0].points, "auto")
    else:
        found = rwb.free_barycenter(noisy, zeta="auto", per_layer=5 if solver != "free" else None)
    kept = np.delete(np.arange(40), 7)
    assert found.rejected.tolist() == [7] and found.zeta[kept] == pytest.approx(
        moved[kept], abs=0.05
    )
    assert found.outliers.sum(axis=1) == pytest.approx(found.zeta)
    costs = rwb.costs(subset(noisy, kept), found, zeta_each=found.zeta[kept])
    assert found.cost == pytest.approx(costs.mean())


@pytest.mark.parametrize("dim", [1, 2, 12])
def test_tails_are_no_noise(dim, caplog):
    Q = rwb.Measures(np.random.default_rng(0).normal(size=(30, 100, dim)))
    assert rwb.free_barycenter(Q, 10, "auto").zeta.mean() <= 0.01 and not caplog.records


@pytest.mark.parametrize("dim", [2, 20])
def test_a_shared_cluster_is_kept(dim):
    rng = np.random.default_rng(0)
    points = rng.normal(size=(30, 100, dim))
    points[:, :5] += 25
    points[:, 5:15] = rng.normal(0, 20, (30, 10, dim))
    found = rwb.free_barycenter(rwb.Measures(points), 20, "auto")
    in_cluster = np.linalg.norm(found.points - 25, axis=1) < 8
    assert found.weights[in_cluster].sum() == pytest.approx(5 / 90, abs=0.01)
    assert found.zeta.mean() == pytest.approx(0.1, abs=0.015)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("law", "first", "second"),
    [("uniform", -1000, 2000), ("uniform", 0, 1500), ("normal", 300, 800), ("normal", 900, 40)],
)
@pytest.mark.parametrize("half", [0, 1])
def test_debris_in_real_samples(real_file, law, first, second, half):
    draw = getattr(np.random.default_rng(0), law)
    files = sorted(real_file("gvhd").iterdir())
    cells = np.array([np.loadtxt(path, delimiter=",", skiprows=1, max_rows=500) for path in files])
    cells[half::2, :50] = draw(first, second, (6, 50, 6))
    found = rwb.free_barycenter(rwb.Measures(cells), 20, "auto")
    assert found.zeta == pytest.approx(np.roll([0.1, 0] * 6, half), abs=0.03)


@pytest.mark.slow
@pytest.mark.parametrize("level", [0.2, 0.3])
def test_specks_that_take_most_of_the_centres_of_real_samples_are_found(real_file, level):
    cells = rwb.read(real_file("gvhd"), k=60)
    points, weights = [mu.points for mu in cells], [mu.weights for mu in cells]
    noisy = contaminations.specks(points, weights, level, np.random.default_rng(1))
    assert find_shares(rwb.Measures(*noisy)).zeta.mean() == pytest.approx(level, abs=0.07)


def test_a_population_beside_the_data_is_not_dropped_with_the_noise():
    rng = np.random.default_rng(0)
    points = rng.normal(size=(12, 500, 3))
    points[:, :50] = rng.uniform(-15, 15, (12, 50, 3))
    points[0, 50:100] = rng.normal([5, 0, 0], 0.2, (50, 3))
    found = rwb.free_barycenter(rwb.Measures(points), 20, "auto")
    assert found.zeta == pytest.approx(0.1, abs=0.02)


def test_a_heavy_tail_is_not_dropped_in_silence(caplog):
    Q = rwb.Measures(np.random.default_rng(0).lognormal(size=(30, 500, 1)))
    assert rwb.free_barycenter(Q, 10, "auto").zeta.mean() > 0.01
    assert "heavy tail" in caplog.text


@pytest.mark.slow
@given(st.floats(-6, 6), st.floats(-100, 100))
@settings(max_examples=10)
def test_units_and_origin_change_nothing(exponent, origin):
    noisy, _ = spoilt(rings(12, 30), np.linspace(0, 0.3, 12), 10)
    moved = rwb.Measures(
        [rwb.Measure((mu.points + origin) * 10**exponent, mu.weights) for mu in noisy]
    )
    first, second = (rwb.fixed_barycenter(Q, Q[0].points, "auto") for Q in (noisy, moved))
    assert second.zeta == pytest.approx(first.zeta) and first.zeta.max() > 0.2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("count", "share", "level", "message"),
    [(2, 0.2, 30, "fewer than three"), (30, 0.52, 30, "half"), (30, 0.3, 1.2, "too close")],
)
def test_auto_says_when_it_cannot_tell(caplog, count, share, level, message):
    rwb.free_barycenter(spoilt(rings(count, 60), share, level)[0], 10, "auto")
    assert message in caplog.text


@pytest.mark.parametrize("points", [np.zeros((4, 3, 2)), np.arange(5.0).reshape(5, 1, 1)])
def test_auto_on_degenerate_inputs_drops_nothing(points):
    assert not rwb.free_barycenter(rwb.Measures(points), zeta="auto").zeta.any()


def test_a_tail_that_is_kept_raises_no_doubt(caplog):
    Q = rwb.Measures(np.random.default_rng(0).standard_t(5, (10, 1000, 3)))
    assert find_shares(Q).zeta.mean() < 0.01 and not caplog.records


def contaminated(clean, kind, level=0.2, seed=5):
    points, weights = [mu.points for mu in clean], [mu.weights for mu in clean]
    spoil = getattr(contaminations, kind)
    params = {"strays": 15} if "strays" in inspect.signature(spoil).parameters else {}
    return rwb.Measures(*spoil(points, weights, level, np.random.default_rng(seed), **params))


def hooks(count=40, seed=0):
    """Synthetic strokes of evenly spaced points, each slanted and stretched in its own way."""
    rng, turn = np.random.default_rng(seed), np.linspace(0, 1.5 * np.pi, 24)
    stroke = np.vstack([size * np.c_[np.cos(turn), np.sin(turn)] for size in (0.9, 1.1)])
    return rwb.Measures([stroke @ rng.normal(np.eye(2), 0.08) for _ in range(count)])


MOST_LOSS = {"none": 2, "far": 3, "uneven": 3, "background": 15, "blots": 10, "shared": 3}
MOST_LOSS |= {"shifted": 3, "mixed": 8}


@pytest.mark.slow
@pytest.mark.parametrize("kind", MOST_LOSS)
@pytest.mark.parametrize("data", ["few_digits", "chairs"])
def test_auto_resists_every_kind_of_noise(request, data, kind):
    clean = request.getfixturevalue(data)[-100:]
    noisy = contaminated(clean, kind)
    found = rwb.free_barycenter(noisy, 60, "auto")
    loss = rwb.costs(clean, found).mean() / rwb.free_barycenter(clean, 60).cost - 1
    assert 100 * loss < MOST_LOSS[kind]
    kept = found.zeta < 1
    assert found.cost == pytest.approx(
        rwb.costs(noisy[kept], found, zeta_each=found.zeta[kept]).mean()
    )


@pytest.mark.parametrize(
    ("kind", "least", "most"), [("blots", 0.18, 0.23), ("background", 0.14, 0.25)]
)
def test_noise_that_does_not_hang_on_a_shape_is_found(kind, least, most):
    assert least < find_shares(contaminated(hooks(), kind)).zeta.mean() < most


def test_a_detached_part_that_all_shapes_have_is_kept(caplog):
    dot = 0.15 * np.argwhere(np.ones((2, 2))) + [0, 1.9]
    jitter = np.random.default_rng(0).normal(0, 0.1, (40, 1, 2))
    Q = rwb.Measures(
        [np.vstack([mu.points, dot + j]) for mu, j in zip(hooks(), jitter, strict=True)]
    )
    assert find_shares(Q).zeta.mean() < 0.01 and not caplog.records


@pytest.mark.slow
@pytest.mark.parametrize("level", [0.1, 0.2, 0.35])
def test_many_shifted_inputs_are_rejected_by_auto_and_suspect_without_it(level):
    clean = hooks()
    noisy = contaminated(clean, "shifted", level)
    moved = [at for at, mu in enumerate(noisy) if (mu.points != clean[at].points).any()]
    assert rwb.free_barycenter(noisy, 20, "auto").rejected.tolist() == moved
    assert np.flatnonzero(rwb.average(noisy, size=20).inputs["suspect"]).tolist() == moved


@pytest.mark.slow
@given(st.integers(0, 10**6), st.integers(20, 50), st.integers(1, 4), st.sampled_from([80, 400]))
@settings(max_examples=25)
def test_gaussian_samples_lose_next_to_nothing(seed, inputs, dim, points):
    Q = rwb.Measures(np.random.default_rng(seed).normal(size=(inputs, points, dim)))
    assert find_shares(Q).zeta.mean() <= 0.01


@pytest.mark.slow
@pytest.mark.parametrize(("inputs", "points"), [(20, 10), (20, 25), (6, 30)])
@pytest.mark.parametrize("dim", [2, 3])
def test_small_random_samples_are_not_taken_for_shapes_with_specks(inputs, points, dim):
    sets = np.random.default_rng(0).normal(size=(20, inputs, points, dim))
    assert np.mean([find_shares(rwb.Measures(each)).zeta for each in sets]) <= 0.01


@pytest.mark.slow
@pytest.mark.parametrize("dim", [2, 3, 6])
def test_centres_of_a_density_lose_their_noise_and_not_their_light_populations(dim):
    rng = np.random.default_rng(0)
    draws = rng.normal(size=(12, 1000, dim))
    draws[:, :100] = draws[:, :100] / 2 + 3 + rng.normal(size=(12, 1, dim))
    clean = rwb.Measures([reduce(rwb.Measure(each), 60, 0) for each in draws])
    assert find_shares(contaminated(clean, "far", 0.1)).zeta.mean() == pytest.approx(0.1, abs=0.02)


def discs(points, rng, count=16):
    """Return synthetic filled ellipses of evenly spaced points, on a sunflower's spiral."""
    steps = np.arange(points) + 0.5
    disc = np.sqrt(steps / points)[:, None] * np.c_[np.cos(2.4 * steps), np.sin(2.4 * steps)]
    return [disc @ rng.normal(np.eye(2), 0.05) for _ in range(count)]


@pytest.mark.slow
@pytest.mark.parametrize("specks", [3, 10, 30, 60, 120, 300])
@pytest.mark.parametrize("points", [30, 60, 100, 128, 129, 300, 1000])
@pytest.mark.parametrize("kind", ["background", "blots", "far"])
def test_the_share_is_near_the_truth_or_doubted_at_every_size(kind, points, specks, caplog):
    rng = np.random.default_rng([points, specks])
    shapes = discs(points, rng)
    weights = [np.ones(points)] * len(shapes)
    noisy = rwb.Measures(*getattr(contaminations, kind)(shapes, weights, 0.2, rng, strays=specks))
    assert abs(find_shares(noisy).zeta.mean() - 0.2) <= 0.07 or caplog.records


@pytest.mark.slow
@pytest.mark.parametrize("points", [30, 100, 128, 135, 300, 1000])
@pytest.mark.parametrize("dim", [2, 3])
def test_far_noise_among_samples_is_found_at_every_size(points, dim):
    for seed in range(4):
        rng = np.random.default_rng(seed)
        draws = rng.normal(size=(20, points, dim))
        draws[:, : points // 5] = rng.normal(7, 7, (20, points // 5, dim))
        assert find_shares(rwb.Measures(draws)).zeta.mean() == pytest.approx(0.2, abs=0.07)


@pytest.mark.slow
@pytest.mark.parametrize("dim", [1, 2, 3, 6])
@pytest.mark.parametrize("seed", range(5))
def test_a_rare_population_that_all_inputs_have_is_kept(dim, seed):
    rng = np.random.default_rng([dim, seed])
    draws = rng.normal(rng.normal(0, 0.2, (20, 1, dim)), size=(20, 200, dim))
    draws[:, :4, 0] += 8
    assert find_shares(rwb.Measures(draws)).zeta.mean() < 0.005


@pytest.mark.slow
@pytest.mark.parametrize("points", [1000, 8000])
def test_large_samples_on_a_line_do_not_draw_the_barycenter_into_their_noise(points):
    rng = np.random.default_rng(0)
    draws = rng.normal(rng.normal(0, 0.1, (10, 1, 1)), size=(10, points, 1))
    clean = rwb.Measures(draws[:, points // 20 :].copy())
    draws[:, : points // 20] = rng.uniform(-30, 30, (10, points // 20, 1))
    found = rwb.free_barycenter(rwb.Measures(draws), zeta="auto")
    assert rwb.costs(clean, found).mean() < 1.5 * rwb.free_barycenter(clean).cost


@pytest.mark.slow
def test_inputs_that_are_rejected_for_their_size_get_the_advice_to_align():
    shapes = [mu.points for mu in hooks(12)]
    larger = rwb.average(rwb.Measures([*shapes, 3 * shapes[0]]), "auto", size=20)
    assert larger.warnings[-1].endswith('try align="similarity"') and "Q[12]" in larger.warnings[-1]
