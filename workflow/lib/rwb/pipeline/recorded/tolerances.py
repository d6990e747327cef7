"""How far a table may lie from the recorded one. docs/reproducing.md has the measurements."""

import math
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from rwb.io import store

MAX_GAP_CHANGE = 1e-4  # any gap up to the solver's tolerance is a correct one
ROUNDING = 1e-9


class Tolerance(NamedTuple):
    """The largest change of each column, in the units that `units_of` gives."""

    cost: float
    wd: float
    excess: float = ROUNDING
    size: float = ROUNDING
    gap: float = MAX_GAP_CHANGE
    converged: float = ROUNDING
    trials: float = 0


_PUBLISHED = Tolerance(cost=1e-6, wd=1e-6)
_EXACT_FIXED = Tolerance(cost=5e-3, wd=0.02)
# Tolerances by protocol and experiment, for a run whose measures equal the recorded ones.
SAME_MEASURES = {
    ("published", "fixed"): _PUBLISHED,
    ("published", "free"): _PUBLISHED,
    ("published", "coreset"): _PUBLISHED,
    ("published", "instability"): _PUBLISHED,
    ("exact", "fixed"): _EXACT_FIXED,
    ("exact", "free"): Tolerance(cost=0.02, wd=0.03),
    ("exact", "coreset"): Tolerance(cost=1.5e-3, wd=0.02, excess=7e-4),
    ("exact", "instability"): _EXACT_FIXED,
}
# The tolerance for a run in which k-means gave other measures than the recorded ones.
OTHER_MEASURES = Tolerance(cost=0.2, wd=0.5, excess=0.01, size=0.25)


def units_of(recorded: pd.DataFrame) -> pd.DataFrame:
    """Return the unit in which each value's change is measured.

    `cost` and `size` change by a share of themselves. A barycenter that moves by a share of √cost
    changes `wd` by a share of √(wd · cost), so that is its unit. The other columns have the unit 1.
    """
    units = pd.DataFrame(1.0, recorded.index, recorded.columns)
    relative = [column for column in ("cost", "size") if column in recorded]
    units[relative] = recorded[relative]
    return units.assign(wd=np.sqrt(recorded["wd"] * recorded["cost"]))


def fingerprint(path: Path) -> float:
    """Return a number that changes if any point of a measures.npz does, but not with rounding."""
    measures = store.read(path).measures
    values = np.abs(measures.flat_points * measures.flat_weights[:, None]).ravel()
    return float(np.sum(values * (2 + np.cos(np.arange(len(values))))))


def has_fingerprint(path: Path, expected: float) -> bool:
    return math.isclose(fingerprint(path), expected, rel_tol=1e-11)
