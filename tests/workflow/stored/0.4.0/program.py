"""The new examples of the manual of version 0.4.0, and calls that give arguments by position."""

import numpy as np

import rwb

clouds = np.random.default_rng(0).normal(size=(12, 30, 2))
clouds[6:] *= [2, 1]
groups, donors = ["control"] * 6 + ["patient"] * 6, list("abcdef") * 2
result = rwb.average(rwb.Measures(clouds), 0.05, 2, size=8)

comparison = result.compare(groups)
assert comparison.p_value < 0.01 and 0 < comparison.explained < 1 and not comparison.warnings
assert list(comparison.averages) == ["control", "patient"]
assert {"x", "weight", "x_control", "difference_x", "p_adjusted"} <= set(comparison.atoms)
assert (
    result.compare(groups, donors).p_value == result.compare(values=groups, within=donors).p_value
)
assert result.tangent.shape == (12, 16) and len(result.mode_shares) == result.modes.shape[1] - 1
assert 0 < result.spread_kept < 2 and 0 <= result.invented_share < 1

again = rwb.average(rwb.Measures([clouds[0] + 3]), zeta=0.05, onto=result.measures[0])
assert abs(again.mapped["x"].mean()) < 0.5
assert rwb.average(rwb.Measures(clouds), whiten=True, size=8).spread_kept > 0.9

fixed = rwb.fixed_barycenter(rwb.Measures(clouds), clouds[0, :8], 0.1)
