"""A comparison with covariates, against least squares by hand and a published analysis."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest

import rwb
from rwb.errors import InputError


def average_of(values):
    """Average inputs of one point each, whose tangent coordinates are then the values."""
    return rwb.average(rwb.Measures(np.reshape(values, (len(values), 1, -1))), size=1)


def fit(values, *columns):
    design = np.column_stack([np.ones(len(values)), *columns])
    coefficients = np.linalg.lstsq(design, values)[0]
    return coefficients, values - design @ coefficients


def test_it_is_freedman_and_lanes_test_with_the_partial_f():
    rng = np.random.default_rng(0)
    (dose, age), values = rng.normal(size=(2, 6)), rng.normal(size=(6, 2))
    _, residuals = fit(values, age)

    def partial_f(response):
        without, full = (np.square(fit(response, *c)[1]).sum() for c in ([age], [age, dose]))
        return (without - full) / full

    null = [partial_f(values - residuals + residuals[list(at)]) for at in permutations(range(6))]
    found = average_of(values).compare(dose, adjust=pd.DataFrame({"age": age}))
    assert found.p_value == pytest.approx(np.mean(np.array(null) >= partial_f(values) - 1e-9))
    slope, left = fit(values, dose, age)
    assert found.atoms[["difference_x", "difference_y"]].to_numpy()[0] == pytest.approx(
        slope[1] * np.ptp(dose)
    )
    gain = np.square(residuals).sum() - np.square(left).sum()
    assert found.explained == pytest.approx(gain / values.var(axis=0).sum() / 6)


@pytest.mark.slow
@pytest.mark.parametrize("within", [None, np.arange(24) // 4])
def test_a_confounder_raises_false_alarms_only_if_it_is_ignored(within):
    rng, alarms = np.random.default_rng(0), []
    for _ in range(100):
        age, site = rng.normal(size=24), rng.choice(["north", "south", "west"], 24)
        groups = np.where(age + rng.normal(size=24) > 0, "ill", "well")
        values = 2 * age + (site == "west") + rng.normal(size=24)
        result = average_of(values if within is None else values + 3 * within)
        frame = pd.DataFrame({"age": age, "site": site})
        alarms.append([result.compare(groups, within, by).p_value <= 0.05 for by in (None, frame)])
    ignored, adjusted = np.mean(alarms, axis=0)
    assert ignored > 0.4 and adjusted <= 0.11  # the 99 % quantile of a binomial with p = 0.05


def test_an_input_without_a_covariate_is_left_out():
    values, age = np.random.default_rng(0).normal(size=(2, 10))
    groups, age[0] = list("ab") * 5, np.nan
    found = average_of(values).compare(groups, adjust=pd.DataFrame({"age": age}))
    rest = average_of(values[1:]).compare(groups[1:], adjust=pd.DataFrame({"age": age[1:]}))
    assert found.p_value == rest.p_value and "a value is missing: '0'" in found.warnings[0]


@pytest.mark.parametrize(
    ("adjust", "message"),
    [
        (pd.DataFrame({"ward": list("xxxyyy")}), "cannot be told from"),
        (pd.DataFrame(np.random.default_rng(0).normal(size=(6, 4))), "too few"),
        (pd.DataFrame({"age": [1.5, 2.5]}), "'age' needs one entry for each of 6"),
        ([1, 2, 3, 4, 5, 6], "must be a DataFrame"),
    ],
)
def test_covariates_that_leave_no_test_are_refused(adjust, message):
    with pytest.raises(InputError, match=message):
        average_of(np.arange(6.0) ** 2).compare(list("aaabbb"), adjust=adjust)


@pytest.mark.slow
def test_the_verdicts_on_haematomas_are_those_of_petersen_liu_and_divani(real_file):
    result = rwb.average(rwb.read(real_file("haematoma/densities.csv.gz"), wide=True), size=100)
    sheet = pd.read_csv(real_file("haematoma/samples.csv"), index_col=0)
    found = {name: result.compare(sheet[name], adjust=sheet.drop(columns=name)) for name in sheet}
    effects = {name for name, each in found.items() if each.p_value <= 0.05}
    assert effects == {"log_b_vol", "b_shapInd", "midline_shift", "weight", "DM"}
    assert not any(each.warnings for each in found.values())
