"""The pictures by which users judge an average and a comparison for themselves."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.quiver import Quiver

import rwb

pytestmark = pytest.mark.slow
GROUPS = ["a"] * 6 + ["b"] * 6


def column_panels(draws, **options):
    tables = rwb.Measures([pd.DataFrame(each, columns=["CD4", "CD8"]) for each in draws])
    panels = rwb.average(tables, **options).plot().axes[-3:-1]
    assert [axes.get_xlabel() for axes in panels] == ["CD4", "CD8"]
    return panels


def test_a_column_shows_a_false_peak():
    draws = np.random.default_rng(0).normal(0, 0.3, size=(4, 100, 2))
    draws[:2, :80, 0] += 10
    draws[2:, :20, 0] += 10
    *inputs, average = (np.interp(5, *line.get_data()) for line in column_panels(draws)[0].lines)
    assert len(inputs) == 4 and average > 10 * max(inputs)


def test_a_column_shows_a_dropped_population():
    draws = np.random.default_rng(0).normal(0, 0.3, size=(4, 100, 2))
    draws[0, 90:, 1] += 8
    red = column_panels(draws, zeta="auto")[1].collections[0].get_paths()[0].vertices
    assert red[red[:, 1].argmax(), 0] > draws[1:, :, 1].max()


def test_an_arrow_leads_from_one_group_to_the_other_at_the_atom_that_differs():
    corners = np.random.default_rng(0).normal([[0, 0], [10, 0], [0, 10]], 0.01, (12, 3, 2))
    corners[6:, 1] += [0, 2]
    axes = rwb.average(rwb.Measures(corners)).compare(GROUPS).plot().axes[0]
    (arrows,) = (each for each in axes.collections if isinstance(each, Quiver))
    assert np.r_[arrows.X, arrows.Y, arrows.U, arrows.V] == pytest.approx([10, 0, 0, 2], abs=0.02)


def test_on_a_line_the_band_is_in_the_users_units_and_leaves_out_0_where_atoms_differ():
    times = [300, 500, 900] * np.random.default_rng(0).lognormal(0, 0.01, (12, 3))
    times[6:, 2] += 200
    comparison = rwb.average(rwb.Measures(times[..., None]), transform="log").compare(GROUPS)
    band, line = (patch.get_data() for patch in comparison.plot().axes[1].patches)
    assert line.values == pytest.approx([0, 0, 200], abs=15)
    differs = (comparison.atoms.sort_values("x")["p_adjusted"] <= 0.05).tolist()
    assert ((band.baseline > 0) | (band.values < 0)).tolist() == differs == [False, False, True]
