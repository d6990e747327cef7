import numpy as np
import ot
import pandas as pd
import pytest

from rwb.experiments.guarantees.anchor_ratio import anchor_ratios
from rwb.experiments.guarantees.coreset_error import coreset_errors, solutions_in_ball
from rwb.experiments.guarantees.figures import lemma_factor
from rwb.experiments.seeds import Seeds
from rwb.measures import Measure, Measures


@pytest.mark.parametrize("radius", [0.01, 1, 100])
def test_the_solutions_lie_in_the_ball_and_reach_its_edge(radius):
    rng = np.random.default_rng(0)
    anchor = Measure(rng.normal(size=(8, 3)), rng.random(8))
    outside = Measure(anchor.points + radius, anchor.weights)
    squared = [
        ot.emd2(anchor.weights.copy(), each.weights.copy(), ot.dist(anchor.points, each.points))
        for each in solutions_in_ball(anchor, radius, outside, rng)
    ]
    assert max(squared) == pytest.approx(radius**2)


def test_the_anchor_of_single_points_is_the_one_worked_out_by_hand():
    """The optimum is the mean, 2, at a cost of 14 / 3. An anchor at x costs (x − 2)² more."""
    rows = pd.DataFrame(anchor_ratios(Measures([[0], [1], [5]]), 0, Seeds(0)))
    assert rows["lower_bound"].tolist() == pytest.approx([14 / 3] * len(rows))
    ratios = rows.groupby("tries")["ratio"]
    assert sorted(ratios.unique()[1]) == pytest.approx([17 / 14, 26 / 14, 41 / 14])
    assert ratios.median()[10] == pytest.approx(17 / 14)


def test_the_lemmas_factor_holds_nine_times_in_ten():
    assert list(lemma_factor(pd.Index([1, 2]))) == pytest.approx([40, 4 * np.sqrt(10)])


@pytest.mark.slow
def test_the_error_falls_at_the_theorems_rate_and_uniform_samples_miss_far_measures():
    points = np.random.default_rng(0).normal(size=(2000, 1, 2))
    points[:10] += 40
    rows = pd.DataFrame(coreset_errors(Measures(points), 0, 0.1, Seeds(0)))
    errors = rows.groupby(["method", "per_layer"])["error"].median()
    assert 2 < errors["coreset", 16] / errors["coreset", 256] < 8  # around √16
    assert (errors["uniform"] > 2 * errors["coreset"]).all()
