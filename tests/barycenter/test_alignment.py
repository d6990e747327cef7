"""`rwb.align` and `rwb.KBarycenters`."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import special_ortho_group
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.metrics import adjusted_rand_score

import rwb
from rwb.experiments.paper.noise import add_noise


def posed(points, rng, motion="rigid", mirror=False):
    dim = points.shape[1]
    turn = np.eye(dim) if motion == "shift" else special_ortho_group.rvs(dim, random_state=rng)
    turn[:, 0] *= rng.choice([-1, 1]) if mirror else 1
    scale = rng.uniform(0.3, 3) if motion == "similarity" else 1
    return scale * points @ turn.T + rng.normal(0, 30, dim)


def turned(Q, seed=0):
    rng = np.random.default_rng(seed)
    return rwb.Measures([posed(mu.points, rng) for mu in Q], [mu.weights for mu in Q])


def with_noise(points, rng, count):
    return np.vstack([points, rng.uniform(200, 900, (count, points.shape[1]))])


@given(st.integers(0, 10**6), st.sampled_from(["shift", "rigid", "similarity"]), st.booleans())
@settings(max_examples=20)
def test_noisy_copies_come_back_onto_their_original(seed, motion, mirror):
    rng, mirror = np.random.default_rng(seed), mirror and motion != "shift"
    dim = rng.integers(1, 6) if motion == "shift" else rng.integers(2, 4)
    shape, z = rng.exponential(size=(24, dim)) * np.arange(1, dim + 1), rng.choice([1, 2])
    Q = rwb.Measures([with_noise(posed(shape, rng, motion, mirror), rng, 6) for _ in range(3)])
    moved = rwb.align(Q, motion, 0.2, z, to=shape, mirror=mirror)
    for mu, old, *pose in zip(moved, Q, moved.scale, moved.rotation, moved.shift, strict=True):
        assert mu.points[:24] == pytest.approx(shape, abs=1e-6)
        assert mu.points == pytest.approx(pose[0] * old.points @ pose[1].T + pose[2])
        assert pose[1] @ pose[1].T == pytest.approx(np.eye(dim), abs=1e-12)
        assert mirror or np.linalg.det(pose[1]) > 0


@pytest.mark.slow
@pytest.mark.parametrize("zeta", [0.2, "auto"])
def test_a_set_meets_where_it_was_on_average_and_keeps_its_size(zeta):
    rng = np.random.default_rng(0)
    shape = rng.exponential(size=(120, 2)) * [1, 2]
    copies = [posed(rng.permutation(shape), rng, "similarity") for _ in range(6)]
    moved = rwb.align(rwb.Measures([with_noise(x, rng, 30) for x in copies]), "similarity", zeta)
    bodies = rwb.Measures([mu.points[:120] for mu in moved])
    assert rwb.pairwise(bodies).max() < 0.01 and np.prod(moved.scale) == pytest.approx(1)
    assert bodies.flat_points.mean(axis=0) == pytest.approx(np.mean(copies, axis=(0, 1)), abs=0.1)
    assert np.array_equal(pickle.loads(pickle.dumps(moved)).rotation, moved.rotation)


@pytest.mark.parametrize("points", [np.zeros((1, 1, 2)), np.ones((4, 5, 3)), np.eye(3)[:, None]])
def test_measures_without_extent_are_only_shifted(points):
    moved = rwb.align(rwb.Measures(points), "similarity")
    assert np.ptp(moved.flat_points, axis=0).max() < 1e-12 and moved.scale == pytest.approx(1)


@pytest.mark.parametrize(
    ("dim", "motion", "mirror", "cause"),
    [(2, "affine", False, "one of"), (4, "rigid", False, "2 or 3"), (2, "shift", True, "mirror")],
)
def test_a_motion_that_does_not_exist_is_refused(dim, motion, mirror, cause):
    with pytest.raises(ValueError, match=cause):
        rwb.align(rwb.Measures(np.ones((2, 3, dim))), motion, mirror=mirror)


@pytest.mark.slow
def test_noisy_chairs_in_random_poses_cost_no_more_than_upright(chairs):
    upright = add_noise(chairs[:30], 0.2, 50, 50, np.random.default_rng(0))
    aligned = rwb.align(turned(upright), "rigid", 0.2)
    assert (
        rwb.free_barycenter(aligned, zeta=0.2).cost <= rwb.free_barycenter(upright, zeta=0.2).cost
    )


def kinds(seed, each=8):
    """Synthetic rings, bars and crosses, with a fifth of noise."""
    rng, t = np.random.default_rng(seed), np.linspace(-1, 1, 16, endpoint=False)
    bar = np.column_stack([2 * t, 0 * t])
    shapes = (
        np.column_stack([np.cos(np.pi * t), np.sin(np.pi * t)]),
        bar,
        np.vstack([bar[::2], bar[::2, ::-1]]),
    )
    return [
        with_noise(x + rng.normal(0, 0.05, x.shape), rng, 4) for x in shapes for _ in range(each)
    ]


@pytest.mark.slow
@pytest.mark.parametrize("align", [None, "rigid"])
@pytest.mark.parametrize("zeta", [0.2, "auto"])
def test_it_is_an_estimator_that_tells_noisy_kinds_apart(align, zeta):
    seen, unseen = (rwb.Measures(kinds(seed)) for seed in (0, 1))
    seen, unseen = (turned(seen), turned(unseen, 1)) if align else (seen, unseen)
    model, truth = clone(rwb.KBarycenters(3, zeta, align=align)), np.repeat([0, 1, 2], 8)
    with pytest.raises(NotFittedError):
        model.predict(seen)
    assert model.fit_predict(seen).tolist() == truth.tolist() == model.predict(unseen).tolist()
    distances = model.transform(seen)
    assert model.inertia_ == pytest.approx(np.mean(distances.min(axis=1) ** 2))
    if zeta != "auto" and not align:
        assert distances[:, 1] ** 2 == pytest.approx(
            rwb.costs(seen, model.cluster_centers_[1], zeta)
        )


def test_more_clusters_than_kinds_or_inputs():
    same = np.ones((3, 4, 2))
    assert rwb.KBarycenters(3).fit(same).inertia_ == 0
    with pytest.raises(ValueError, match="4 clusters"):
        rwb.KBarycenters(4).fit(same)


@pytest.mark.slow
def test_noise_costs_the_digits_little(read, real_file):
    path = real_file("MNIST/raw/train-images-idx3-ubyte.gz")
    clean = rwb.Measures(
        [
            mu
            for digit in (0, 1, 4, 7)
            for mu in read(path, "idx", labels=[digit], count=40).measures
        ]
    )
    noisy, truth = add_noise(clean, 0.2, 40, 40, np.random.default_rng(0)), np.repeat(range(4), 40)
    before, after = (
        adjusted_rand_score(truth, rwb.KBarycenters(4, zeta).fit_predict(Q))
        for Q, zeta in ((clean, 0), (noisy, 0.2))
    )
    assert after > max(before - 0.1, 0.5)


@pytest.mark.slow
@pytest.mark.parametrize("z", [1, 2])
@pytest.mark.parametrize("width", [0, 1e-9, 1e-2])
def test_an_input_that_is_nearly_one_point_does_not_shrink_the_others(z, width):
    rng = np.random.default_rng(0)
    clouds = [rng.normal(size=(size, 2)) for size in (12, 5, 1, 30)]
    if width:
        clouds[2] = clouds[2] + width * rng.normal(size=(6, 2))
    scale = rwb.align(rwb.Measures(clouds), "similarity", z=z).scale
    assert np.prod(scale[[0, 1, 3]]) == pytest.approx(1) and scale.min() > 0.3
    assert width or scale[2] < 3


@pytest.mark.slow
@pytest.mark.parametrize("motion", ["rigid", "similarity"])
def test_outlines_that_share_three_quarters_find_their_exact_fit(motion):
    angles, missed = np.linspace(0, 2 * np.pi, 100, endpoint=False), 0
    for seed in range(100, 112):
        rng = np.random.default_rng(seed)
        waves = [rng.normal(0, 0.15) * np.cos(k * angles + rng.uniform(0, 7)) for k in range(2, 6)]
        outline = (1 + sum(waves))[:, None] * np.c_[1.3 * np.cos(angles), np.sin(angles)]
        first, second = outline[:80], outline[20:]
        Q = rwb.Measures([posed(first, rng, motion)])
        moved = rwb.align(Q, motion, (0.25, 0.25), to=second)
        missed += not np.allclose(moved[0].points, first, atol=1e-6)
    assert missed <= 2
