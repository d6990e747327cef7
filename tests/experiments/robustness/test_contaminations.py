import copy

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rwb.experiments.robustness import contaminations

NAMES = ["none", "far", "background", "blots", "uneven"]
NAMES += ["shared", "shifted", "foreign", "missing", "mixed"]
CENTRE, RADIUS = np.array([10.0, -20.0]), 5.0
# Four corners at a distance of 5 from the centre.
BOX = CENTRE + np.array([[3.0, 4], [-3, 4], [3, -4], [-3, -4]])


def spoilt(name, level=0.2, count=200):
    spoil = getattr(contaminations, name)
    return spoil([BOX] * count, [np.full(4, 0.25)] * count, level, np.random.default_rng(0))


def strays_in_radii(points):
    return np.array([(x[4:] - CENTRE) / RADIUS for x in points if len(x) > 4])


def shares(weights):
    return np.array([w[4:].sum() for w in weights])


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
    strays = strays_in_radii(spoilt(name)[0])
    assert strays.mean() == pytest.approx(mean, abs=0.2)
    assert strays.std() == pytest.approx(std, rel=0.05)


@pytest.mark.parametrize("name", ["far", "background", "blots"])
def test_strays_take_the_level_of_each_input(name):
    assert shares(spoilt(name)[1]) == pytest.approx(0.2)


@pytest.mark.parametrize("name", ["uneven", "mixed"])
def test_uneven_shares_reach_from_nothing_to_twice_the_level(name):
    quantiles = np.quantile(shares(spoilt(name)[1]), [0, 0.5, 1])
    assert quantiles == pytest.approx([0, 0.2, 0.4], abs=0.03)


def test_blots_lie_all_around_and_the_shared_clump_in_one_place():
    blots, clumps = (strays_in_radii(spoilt(name)[0]).mean(axis=1) for name in ("blots", "shared"))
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
    assert sum(np.allclose(x[:4], bad) for x in points) == expected
    assert sum(np.allclose(x[:4], BOX) for x in points) == count - expected


def test_on_a_line_a_foreign_input_is_reflected_and_an_end_goes_missing():
    line = [np.array([[0.0], [1], [5]])] * 2, [np.full(3, 1 / 3)] * 2
    rng = np.random.default_rng(0)
    reflected, _ = contaminations.foreign(*line, 0.5, rng)
    assert np.allclose(sorted(x.ravel().tolist() for x in reflected), [[0, 1, 5], [4, 3, -1]])
    for x, w in zip(*contaminations.missing(*line, 0.5, rng), strict=True):
        left = dict(zip(x.ravel(), w, strict=True))
        assert left.pop(1) == pytest.approx(1 / 3) and [*left.values()] == pytest.approx([2 / 3])
