from math import nan
from pathlib import Path

import pandas as pd
import pytest

from rwb.experiments.paper.report.comparison import COLUMNS, agrees, compare

PRINTED = pd.read_csv(Path(__file__).parents[4] / "workflow/resources/published_tables.csv")


@pytest.mark.parametrize(
    ("ours", "printed", "std", "expected"),
    [
        (130, 100, 10, True),
        (130.01, 100, 10, False),
        (90, 100, 1, True),
        (89.99, 100, 1, False),
        (0.4, 0.3, 0, True),
        (0.401, 0.3, 0, False),
        (110, 100, nan, True),
        (111, 100, nan, False),
        (nan, nan, nan, True),
        (nan, 1, 1, False),
        (1, nan, nan, False),
    ],
)
def test_the_edges_of_the_rule(ours, printed, std, expected):
    assert agrees(ours, printed, std) is expected


def test_only_printed_settings_are_compared(trials):
    free = pd.concat(
        [
            trials("rwb", [0.5, 0.7]),
            trials("rwb", [1], zeta=0.15),
            trials("rwb", [1], noise_mean="20 20"),
        ]
    )
    free["noise_mean"] = free["noise_mean"].astype(str)
    wd, cost = compare({"free": free}, PRINTED, "mnist").to_dict("records")
    assert (wd["ours"], wd["ours_std"]) == pytest.approx((0.6, 0.1))
    assert (wd["metric"], wd["printed"], wd["verdict"], wd["note"]) == ("wd", 0.56, "agrees", "")
    assert (cost["printed"], cost["verdict"]) == (57.98, "differs")


def test_failures_agree_only_with_failures(trials):
    setting = {"zeta": 0.2, "noise_mean": 40, "noise_std": 10}
    frame = pd.concat(
        trials("uot", wd, gamma=gamma, **setting)
        for gamma, wd in ((1, [nan]), (4, [3]), (16, [3, nan]))
    )
    result = compare({"instability": frame}, PRINTED, "mnist")
    assert list(result["verdict"]) == ["agrees"] * 2 + ["differs"] * 4
    assert result["note"].str.contains("support image").all()


def test_a_corrected_misprint_is_noted(trials):
    frame = trials("rwb", [539], noise_mean=100, noise_std=100)
    result = compare({"fixed": frame}, PRINTED, "modelnet40")
    assert set(result["note"]) == {"misprint, corrected from the authors' log"}


def test_nothing_to_compare_still_has_columns(coreset_frame):
    for frames in ({}, {"coreset": coreset_frame("published")}):
        result = compare(frames, PRINTED, "mnist")
        assert result.empty
        assert list(result.columns) == COLUMNS


def test_a_caveat_is_in_every_rows_note(trials):
    free = trials("rwb", [1], noise_mean=50, noise_std=50)
    assert (
        list(compare({"free": free}, PRINTED, "hcp", "Other brains.")["note"])
        == ["Other brains."] * 2
    )
