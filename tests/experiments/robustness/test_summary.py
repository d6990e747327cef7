"""The statistics of summary.csv, on synthetic losses."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rwb.experiments.robustness.summary import summarise


def summary_of(**losses):
    rows = pd.DataFrame(
        {"contamination": "far", "level": 0.1, "trial": trial, "method": method, "loss": loss}
        for method, own in losses.items()
        for trial, loss in enumerate(own)
    )
    return summarise(rows.sample(frac=1, random_state=0), ["far"], list(losses)).set_index("method")


def test_the_interval_is_that_of_the_binomial_table():
    """Of 15 values, the 4th and the 12th hold the median with a probability of 96.5 %."""
    row = summary_of(a=[*np.arange(1.0, 16), np.nan]).loc["a"]
    assert list(row["calls":"worst"]) == [16, 1, 8, 8, 4, 12, 15]


def test_one_bad_call_decides_the_mean_and_not_the_verdict():
    summary = summary_of(steady=0.05 + np.arange(15) / 1000, ours=[0.004] * 14 + [2.5])
    assert summary["mean"].idxmin() == "steady"
    assert summary["among_best"].to_dict() == {"steady": False, "ours": True}


def test_calls_are_paired_and_one_point_of_loss_is_no_difference():
    hard = np.geomspace(0.01, 10, 9)
    summary = summary_of(best=hard, near=hard + 0.009, behind=hard + 0.02)
    assert list(summary["among_best"]) == [True, True, False]


@pytest.mark.parametrize(("calls", "is_shown"), [(5, False), (6, True)])
def test_six_calls_are_the_fewest_that_can_show_anything(calls, is_shown):
    summary = summary_of(a=np.zeros(calls), b=1.0 + np.arange(calls), c=np.full(calls, np.nan))
    assert list(summary["among_best"]) == [True, not is_shown, False]
    assert summary["low"].notna()["b"] == is_shown


def test_a_method_cannot_win_by_failing_on_the_hard_calls():
    summary = summary_of(honest=np.full(20, 0.5), picky=[0, 0] + [np.nan] * 18)
    assert list(summary["among_best"]) == [True, False]


@pytest.mark.slow
def test_equally_good_methods_are_seldom_told_apart():
    rng = np.random.default_rng(0)
    draws = (summary_of(a=rng.lognormal(size=15), b=rng.lognormal(size=15)) for _ in range(200))
    assert np.mean([not summary["among_best"].all() for summary in draws]) < 0.09


@pytest.mark.slow
@given(st.lists(st.tuples(*[st.floats(-0.01, 1e4)] * 2), min_size=1, max_size=8))
def test_some_method_is_always_among_the_best(pairs):
    first, second = zip(*pairs, strict=True)
    assert summary_of(a=first, b=second)["among_best"].any()
