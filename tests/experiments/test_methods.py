"""Each method that ships, against a case solved by hand or an independent solver."""

from importlib import import_module

import numpy as np
import ot
import pytest
from scipy.optimize import minimize

from rwb.experiments.isolated.answers import checked_barycenter
from rwb.experiments.methods.unbalanced import unbalanced_plans
from rwb.experiments.robustness import contaminations
from rwb.experiments.shipped import METHODS

# POT divides infinity by infinity before its first step.
pytestmark = pytest.mark.filterwarnings("ignore:invalid value encountered in scalar divide")
PAIR = np.array([[0.0, 0], [10, 0]])


def solve(name, points, weights=None, size=2, zeta=0.0, **params):
    """The barycenter with its atoms in order, and its weights."""
    points = [np.array(x, dtype=float).reshape(len(x), -1) for x in points]
    weights = [np.array(w, dtype=float) for w in weights or (ot.unif(len(x)) for x in points)]
    function = import_module(METHODS[name]["call"].partition(":")[0]).solve
    answer = function(points, weights, size, zeta, np.random.default_rng(0), **params)
    atoms, masses = checked_barycenter(answer, points[0].shape[1], size)
    order = np.argsort(atoms[:, 0])
    return atoms[order], masses[order]


def copies(*heights):
    return [PAIR + np.array([0, height]) for height in heights]


def with_strays(points):
    """Each input gets a stray of its own, with a fifth of its mass."""
    strays = ([[100 * at, -300]] for at in range(len(points)))
    spoilt = [np.vstack(parts) for parts in zip(points, strays, strict=True)]
    return spoilt, [[0.4, 0.4, 0.2]] * len(points)


def test_wb_of_shifted_copies_is_their_mean():
    assert solve("wb", copies(0, 1, 5))[0] == pytest.approx(copies(2)[0])


@pytest.mark.parametrize(
    ("name", "params"),
    [("rwb", {}), ("rwb-auto", {}), ("filter", {"neighbours": 3}), ("truncated", {"reach": 1})],
)
def test_without_the_strays_the_mean_of_the_copies_is_left(name, params):
    atoms, weights = solve(name, *with_strays(copies(0, 0.1, 0.2, 0.3, 0.4)), zeta=0.2, **params)
    assert atoms == pytest.approx(copies(0.2)[0], abs=0.01)
    assert weights == pytest.approx(0.5, abs=0.01)


def test_rwb_drops_its_factor_times_the_level():
    # Of 0 and 10, with the masses 0.8 and 0.2, it drops a tenth, which leaves the mean at 10 / 9.
    atoms, _ = solve("rwb", [[0, 10]], [[0.8, 0.2]], size=1, zeta=0.2, zeta_factor=0.5)
    assert atoms.item() == pytest.approx(10 / 9)


def test_the_filter_weighs_an_input_by_the_mass_that_it_has_left():
    # The last input vanishes, and the second keeps half its mass: (0 + 1.5 + 1) / 2.5 = 1.
    inputs = [20 * places for places in ([0], [3, 100], [1], [-500])]
    atoms, _ = solve("filter", inputs, size=1, zeta=1.5 / 4, neighbours=30)
    assert atoms.item() == pytest.approx(1)


@pytest.mark.parametrize("neighbours", [1, 3000])
def test_the_filter_finds_heavy_strays_with_any_neighbourhood(neighbours):
    inputs = [[*np.linspace(-1, 1, 20), stray] for stray in (-900, 300, 1000)]
    weights = [[*[0.04] * 20, 0.2]] * 3
    atoms, _ = solve("filter", inputs, weights, size=1, zeta=0.2, neighbours=neighbours)
    assert abs(atoms.item()) < 0.1


def test_the_median_of_shifted_copies_has_the_geometric_median_of_the_shifts():
    shifts = np.array([[0.0, 0], [2, 0], [0, 2], [2, 3], [1, 40]])
    best = minimize(lambda at: np.linalg.norm(shifts - at, axis=1).sum(), [1, 1]).x
    atoms, _ = solve("median", [PAIR + shift for shift in shifts])
    assert atoms == pytest.approx(PAIR + best, abs=0.1)  # the mean is 7 away


@pytest.mark.parametrize(("zeta_factor", "height"), [(1, 2.5), (2, 1)])
def test_trimming_leaves_the_mean_of_the_nearest_copies(zeta_factor, height):
    atoms, _ = solve("trimmed", copies(0, 1, 2, 7, -20), zeta=0.2, zeta_factor=zeta_factor)
    assert atoms == pytest.approx(copies(height)[0])


def test_with_a_long_reach_truncated_ends_where_pots_ordinary_barycenter_stays():
    points = list(np.random.default_rng(1).normal(size=(4, 6, 2)))
    atoms, weights = solve("truncated", points, size=3, reach=100)
    moved = ot.lp.free_support_barycenter(points, [ot.unif(6)] * 4, atoms, weights)
    assert moved == pytest.approx(atoms)


def test_unbalanced_finds_the_atom_of_the_closed_form():
    # Between two single points at the cost c, the best plan has the mass exp(-c / (γ₁ + γ₂)). The
    # atom makes the sum of these masses largest. The points' median distance, the unit, is 1.
    places, penalty = np.array([-1.0, -0.5, 0, 1, 9]), 1.0

    def lost_mass(atom):
        return -np.exp(-np.square(places - atom) / (6 * penalty)).sum()

    atoms, _ = solve("unbalanced", places[:, None], size=1, zeta=0.2, penalty=penalty)
    assert atoms.item() == pytest.approx(minimize(lost_mass, 0).x.item(), abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize(
    ("sizes", "dim", "size"), [([1], 1, 1), ([1, 7, 3], 1, 9), ([2, 5], 40, 3), ([1, 1, 1], 2, 2)]
)
def test_few_ragged_or_high_dimensional_inputs_give_a_measure(name, sizes, dim, size):
    rng = np.random.default_rng(0)
    clean = [1e6 + rng.normal(size=(n, dim)) for n in sizes], [ot.unif(n) for n in sizes]
    for level in (0, 0.3):
        atoms, _ = solve(name, *contaminations.mixed(*clean, level, rng), size=size, zeta=level)
        assert np.abs(atoms - 1e6).max() < 100


@pytest.mark.parametrize(
    ("name", "params"), [("rwb-auto", {}), ("filter", {"neighbours": 3}), ("truncated", {})]
)
def test_on_a_fixed_support_the_strays_get_no_weight_or_next_to_none(name, params):
    inputs = with_strays(copies(0, 0.1, 0.2, 0.3, 0.4))
    support = np.vstack([PAIR, [[5, -60]]])
    atoms, weights = solve(name, *inputs, size=3, zeta=0.2, support=support, **params)
    assert weights[atoms[:, 1] == 0].sum() == pytest.approx(1, abs=0.21 * (name == "truncated"))


@pytest.mark.parametrize("name", ["median", "trimmed"])
def test_on_a_fixed_support_a_far_input_is_outvoted(name):
    support = np.vstack(copies(0, 20, 100))
    atoms, weights = solve(name, copies(0, 0, 0, 0, 100), size=6, zeta=0.2, support=support)
    assert weights[atoms[:, 1] == 0].sum() == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("name", [name for name in METHODS if "tune" in METHODS[name]])
def test_every_tuned_method_can_choose_to_do_nothing(name):
    ((key, off),) = METHODS[name]["off"].items()
    assert off in METHODS[name]["tune"][key]
    inputs = with_strays(copies(0, 1, 5))
    found, ordinary = solve(name, *inputs, 3, 0.2, **{key: off}), solve("wb", *inputs, 3)
    assert np.column_stack(found) == pytest.approx(np.column_stack(ordinary))


@pytest.mark.slow
def test_the_unbalanced_plans_are_pots():
    rng = np.random.default_rng(0)
    costs, rows, columns = rng.random((2, 5, 4)), rng.dirichlet(np.ones(5), 2), ot.unif(4)
    plans = unbalanced_plans(costs, rows, columns, (0.2, 1), 0.05, 500, np.zeros((2, 4)))
    for plan, cost, masses in zip(plans, costs, rows, strict=True):
        expected = ot.unbalanced.mm_unbalanced(
            masses, columns, cost, (0.2, 1), reg=0.05, numItermax=9999
        )
        assert plan == pytest.approx(expected, abs=1e-7)
