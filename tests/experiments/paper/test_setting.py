import json
import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba.core.compiler_lock import global_compiler_lock

import rwb
from oracles import rings
from rwb.experiments.isolated.stored_noise import read_noise
from rwb.experiments.paper.noise import add_noise, shift
from rwb.experiments.paper.noisy_sets import NoisySets, draw_noise, save_noise
from rwb.experiments.paper.repeats import distinct
from rwb.experiments.paper.scoring import timed
from rwb.experiments.paper.setting import free_reference, solve_setting
from rwb.experiments.pot_distance import squared_distance
from rwb.experiments.seeds import Seeds
from rwb.measures import subset

SETTING = {"zeta": 0.2, "noise_std": "30r", "origin": None}
SEED = [0, "rings"]


def solve(measures, protocol, constants, experiment, setting, trials, seed, reference=None):
    sets = NoisySets(measures, draw_noise(measures, setting, trials, Seeds(*seed)))
    return solve_setting(sets, protocol, constants, experiment, setting, seed, reference)


@pytest.fixture(scope="module")
def drawn():
    """Synthetic rings, drawn with replacement and of unequal weight."""
    return subset(rings(8, size=15), [0, 1, 2, 1, 3, 4, 5, 0, 6, 7, 1], np.arange(1, 12))


def test_distinct_gives_each_measure_the_weight_of_its_copies():
    measures = rwb.Measures([[0, 1], [0, 1], [2], [0, 1]], [None, [1, 3], None, None], [1, 2, 3, 4])
    merged = distinct(measures)
    assert [member.weights.tolist() for member in merged] == [[0.5, 0.5], [0.25, 0.75], [1]]
    np.testing.assert_allclose(merged.measure_weights, [0.5, 0.2, 0.3])


@pytest.mark.slow
@pytest.mark.parametrize("protocol", ["published", "exact"])
@pytest.mark.parametrize("experiment", ["fixed", "free"])
def test_cost_is_pots_on_all_the_draws(drawn, protocol, experiment):
    rows, _ = solve(drawn, protocol, {}, experiment, SETTING, 2, SEED)
    assert [row["method"] for row in rows] == ["rwb", "wb"] * 2
    for row in rows:
        each = [squared_distance(member, rwb.Measure(**row["barycenter"])) for member in drawn]
        assert row["cost"] == pytest.approx(drawn.measure_weights @ each, rel=1e-8)


@pytest.mark.slow
def test_a_stored_reference_changes_nothing(drawn):
    stored = json.loads(json.dumps(free_reference(drawn, SEED)))
    (alone, _), (spared, _) = (
        solve(drawn, "exact", {}, "free", SETTING, 1, SEED, given) for given in (None, stored)
    )
    assert [row["cost"] for row in spared] == [row["cost"] for row in alone]
    for part in ("points", "weights"):
        np.testing.assert_allclose(spared[0]["reference"][part], alone[0]["reference"][part])


@pytest.mark.slow
@pytest.mark.parametrize("experiment", ["fixed", "free"])
def test_auto_joins_the_others_and_resists_the_noise(drawn, experiment):
    without, _ = solve(drawn, "exact", {}, experiment, SETTING, 1, SEED)
    rows, _ = solve(drawn, "exact", {}, experiment, SETTING | {"auto": True}, 1, SEED)
    cost = {row["method"]: row["cost"] for row in rows}
    assert [cost["rwb"], cost["wb"]] == [row["cost"] for row in without]
    assert cost["rwb-auto"] < 1.5 * cost["rwb"] < cost["wb"] / 10


def test_a_larger_eps_puts_more_measures_into_the_outer_layer():
    """The outer layer keeps two measures. Six lie between 2 and 16 radii from the anchor."""
    points = np.random.default_rng(0).normal(size=(200, 1, 2))
    points[:6] += 100
    setting = SETTING | {"zeta": 0, "shift_std": 0, "shifted": 0, "per_layer": [200]}

    def size(**constants):
        rows, _ = solve(rwb.Measures(points), "exact", constants, "coreset", setting, 1, SEED)
        return rows[0]["size"]

    assert (size(), size(eps=0.5)) == (200, 196)


@given(st.lists(st.integers(1, 6), min_size=1, max_size=5), st.floats(0, 0.9), st.integers(0, 7))
def test_the_stored_draws_give_the_shifted_set_with_its_noise(
    tmp_path_factory, sizes, zeta, shifted
):
    measures = rwb.Measures([np.random.default_rng(size).normal(size=(size, 2)) for size in sizes])
    setting = {"zeta": zeta, "noise_std": 9, "origin": 0, "shift_std": 5, "shifted": shifted}
    path, seeds = tmp_path_factory.getbasetemp() / "noise.npz", Seeds(*SEED)
    save_noise({"a": draw_noise(measures, setting, 2, seeds)}, path)
    sets, count = NoisySets(measures, read_noise(path)["a"]), min(shifted, len(sizes))
    clean = shift(measures, count, 5, seeds.rng(5.0, count, "shift"))
    np.testing.assert_array_equal(sets.clean.flat_points, clean.flat_points)
    for trial in (0, 1, -1):
        noisy = add_noise(clean, zeta, 9, 9, seeds.rng(5.0, count, trial, "noise"))
        np.testing.assert_array_equal(sets.noisy(trial).flat_points, noisy.flat_points)


def test_compiling_does_not_count_as_a_methods_time(monkeypatch):
    clock = [0]
    monkeypatch.setattr(time, "process_time", lambda: clock[0])

    def method():
        clock[0] += 2
        with global_compiler_lock:
            with global_compiler_lock:
                clock[0] += 100
            clock[0] += 100
        return "result"

    assert timed(method) == ("result", 2)
