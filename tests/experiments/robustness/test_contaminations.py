import copy

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rwb.experiments.robustness import contaminations

NAMES = ["none", "far", "background", "blots", "uneven"]
NAMES += [
    "shared",
    "shifted",
    "foreign",
    "missing",
    "mixed",
    "specks",
    "strokes",
    "huber",
    "nudged",
]
CENTRE, RADIUS = np.array([10.0, -20.0]), 5.0
# Four corners at a distance of 5 from the centre.
BOX = CENTRE + np.array([[3.0, 4], [-3, 4], [3, -4], [-3, -4]])


def spoilt(name, level=0.2, count=200, seed=0, clean=BOX, **params):
    spoil, weights = getattr(contaminations, name), np.full(len(clean), 1 / len(clean))
    return spoil([clean] * count, [weights] * count, level, np.random.default_rng(seed), **params)


def is_stray(x):
    """Whether each point is no corner of the box, in its place or shifted."""
    corners = np.vstack([BOX, BOX + RADIUS])
    return ~np.isclose(x[:, None], corners).all(axis=2).any(axis=1)


def strays_in_radii(points):
    return np.array([(x[is_stray(x)] - CENTRE) / RADIUS for x in points if len(x) > 4])


def shares(points, weights):
    return np.array([w[is_stray(x)].sum() for x, w in zip(points, weights, strict=True)])


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
@settings(max_examples=15, derandomize=True, deadline=None)
@given(
    sizes=st.lists(st.integers(1, 6), min_size=1, max_size=5),
    dim=st.sampled_from([1, 2, 30]),
    level=st.sampled_from([0, 0.01, 0.3, 0.95]),
)
def test_any_set_stays_a_set_of_measures_and_the_clean_one_is_not_changed(name, sizes, dim, level):
    rng = np.random.default_rng(0)
    clean = [rng.normal(size=(n, dim)) for n in sizes], [rng.dirichlet([1] * n) for n in sizes]
    before = copy.deepcopy(clean)
    points, weights = getattr(contaminations, name)(*clean, level, rng)
    np.testing.assert_equal(clean, before)
    assert len(points) == len(weights) == len(sizes)
    for x, w in zip(points, weights, strict=True):
        assert x.shape == (len(w), dim) and np.isfinite(x).all()
        assert w.min() > 0 and w.sum() == pytest.approx(1)
    if level == 0:
        np.testing.assert_equal(points, before[0])


@pytest.mark.parametrize(
    ("name", "mean", "std"), [("far", 4, 4), ("background", 0, 2 / 3**0.5), ("uneven", 0, 3)]
)
def test_strays_follow_their_law(name, mean, std):
    strays = strays_in_radii(spoilt(name, strays=15)[0])
    assert strays.mean() == pytest.approx(mean, abs=0.2)
    assert strays.std() == pytest.approx(std, rel=0.05)


@pytest.mark.parametrize("name", ["far", "background", "blots"])
def test_strays_take_the_level_of_each_input(name):
    assert shares(*spoilt(name)) == pytest.approx(0.2)


@pytest.mark.parametrize("name", ["uneven", "mixed"])
def test_uneven_shares_reach_from_nothing_to_twice_the_level(name):
    quantiles = np.quantile(shares(*spoilt(name)), [0, 0.5, 1])
    assert quantiles == pytest.approx([0, 0.2, 0.4], abs=0.03)


def test_blots_lie_all_around_and_the_shared_clump_in_one_place():
    blots, clumps = (
        strays_in_radii(spoilt(name, strays=15)[0]).mean(axis=1) for name in ("blots", "shared")
    )
    assert np.linalg.norm(blots, axis=1) == pytest.approx(2, abs=0.1)
    assert np.linalg.norm(blots.mean(axis=0)) < 0.3
    assert len(clumps) == 80 and clumps.std(axis=0).max() < 0.05
    assert np.linalg.norm(clumps.mean(axis=0)) == pytest.approx(3, abs=0.02)


@pytest.mark.parametrize(
    ("name", "bad"),
    [
        ("shifted", BOX + RADIUS),
        ("mixed", BOX + RADIUS),
        ("foreign", CENTRE + (BOX - CENTRE)[:, ::-1]),
    ],
)
@pytest.mark.parametrize(("count", "expected"), [(200, 40), (2, 1)])
def test_the_level_is_the_share_of_bad_inputs(name, bad, count, expected):
    points, _ = spoilt(name, count=count)
    for corners, times in ((bad, expected), (BOX, count - expected)):
        has_them = (np.isclose(x[:, None], corners).all(axis=2).sum() == 4 for x in points)
        assert sum(has_them) == times


def test_on_a_line_a_foreign_input_is_reflected_and_an_end_goes_missing():
    line = [np.array([[0.0], [1], [5]])] * 2, [np.full(3, 1 / 3)] * 2
    rng = np.random.default_rng(0)
    reflected, _ = contaminations.foreign(*line, 0.5, rng)
    assert np.allclose(sorted(x.ravel().tolist() for x in reflected), [[0, 1, 5], [4, 3, -1]])
    for x, w in zip(*contaminations.missing(*line, 0.5, rng), strict=True):
        left = dict(zip(x.ravel(), w, strict=True))
        assert left.pop(1) == pytest.approx(1 / 3) and [*left.values()] == pytest.approx([2 / 3])


@pytest.mark.parametrize("name", ["far", "background", "blots", "uneven", "mixed"])
def test_neither_number_nor_place_nor_weight_gives_the_strays_away(name):
    ring = np.c_[np.cos(np.arange(30)), np.sin(np.arange(30))]
    numbers = [len(spoilt(name, count=2, seed=seed, clean=ring)[0][0]) - 30 for seed in range(60)]
    assert 3 <= min(numbers) <= 5 and 45 <= max(numbers) <= 60
    points, weights = spoilt(name, strays=4)
    assert np.mean([is_stray(x) for x in points], axis=0) == pytest.approx(0.5, abs=0.12)
    assert len(set(weights[0][is_stray(points[0])])) == 4


@pytest.mark.slow
@pytest.mark.parametrize("name", ["specks", "strokes"])
def test_noise_before_kmeans_leaves_as_many_points_and_about_its_share_outside(name):
    angles = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    points, weights = spoilt(name, count=20, clean=np.c_[np.cos(angles), np.sin(angles)])
    assert {len(x) for x in points} == {60}
    is_off = [np.abs(np.linalg.norm(x, axis=1) - 1) > 0.1 for x in points]
    assert 0.13 < np.mean([w @ off for w, off in zip(weights, is_off, strict=True)]) <= 0.2
    flatness = [
        np.linalg.svd(x[off] - x[off].mean(axis=0))[1]
        for x, off in zip(points, is_off, strict=True)
    ]
    assert (np.median([low / high for high, low in flatness]) < 0.1) == (name == "strokes")


def test_huber_moves_exactly_the_level_three_to_six_deviations_away():
    clean = np.random.default_rng(0).normal(size=(2000, 2)) * [1, 50]
    points, weights = spoilt("huber", count=30, clean=clean)
    is_new = [~np.isin(x[:, 0], clean[:, 0]) for x in points]
    assert [w @ new for w, new in zip(weights, is_new, strict=True)] == pytest.approx([0.2] * 30)
    places = np.array([x[new].mean(axis=0) for x, new in zip(points, is_new, strict=True)]) / [
        1,
        50,
    ]
    distances = np.linalg.norm(places, axis=1)
    assert 2.8 < distances.min() < 3.5 and 5.5 < distances.max() < 6.2
    assert np.linalg.norm(places.mean(axis=0)) < 2


def test_nudged_inputs_are_shifted_a_little_or_enlarged_by_half():
    points, _ = spoilt("nudged")
    forms = BOX, BOX + 0.3 * RADIUS, CENTRE + 1.5 * (BOX - CENTRE)
    clean, shifted, scaled = (sum(np.allclose(x, form) for x in points) for form in forms)
    assert (clean, shifted + scaled) == (160, 40) and min(shifted, scaled) > 10
