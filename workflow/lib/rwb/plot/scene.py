"""What the picture of an average shows. The job that solves stores it, and never draws."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rwb.arrays import Floats, Ints
from rwb.measures import Measure, Measures
from rwb.plot.suspects import most_suspect_first


class VariationScene(NamedTuple):
    """What the pictures of the modes and of a comparison show."""

    scores: Floats  # each input's place in the first two modes, or in fewer if there are no more
    shares: Floats  # those modes' shares of the variance
    weights: Floats  # the atoms' weights, shared by all the averages below
    points: Floats  # the atoms of the mean, and then of each mode at −2 and +2 standard deviations
    groups: Floats | Ints  # each input's number, or its position in `group_names`; NaN for none
    group_names: Sequence[str]
    group_points: Floats = np.empty(0)
    # Whether the groups differ significantly at each atom.
    differs: NDArray[np.bool_] = np.empty(0, bool)
    number: str = ""  # the variable's name, if the comparison is by a number
    summary: str = ""
    # On a line, in the user's units: each group's atoms, and the two ends of their band.
    quantiles: Floats = np.empty(0)
    quantity: str = ""  # the name of that column


@dataclass(frozen=True)
class AverageScene:
    inputs: Measures  # with their names, and in their new poses if they were aligned
    averages: Sequence[Measure]  # one for each cluster
    labels: Ints
    shares: Floats  # 1 for a rejected input
    distances: Floats
    dropped: Floats  # laid out like the inputs' `flat_weights`
    suspect: NDArray[np.bool_]
    is_aligned: bool = False
    is_filled: bool = False
    variation: VariationScene | None = None
    # Results of the resemblance checks, if they ran. `spread_kept` and `invented_shares` have an
    # entry for each cluster, and `invented` has one for each atom of each cluster.
    spread_kept: Floats = field(default_factory=lambda: np.empty(0))
    invented_shares: Floats = field(default_factory=lambda: np.empty(0))
    invented: Floats = field(default_factory=lambda: np.empty(0))

    def members(self, label: int) -> Ints:
        return np.flatnonzero(self.labels == label)

    def worst_first(self, label: int) -> Ints:
        at = self.members(label)
        return at[most_suspect_first(self.shares[at], self.distances[at], self.suspect[at])]

    def invented_mass(self, label: int) -> Floats | float:
        if self.is_filled or not len(self.invented):
            return 0
        first, average = sum(map(len, self.averages[:label])), self.averages[label]
        return average.weights * self.invented[first : first + len(average)]

    def lost(self, index: int) -> Floats:
        return self.dropped[slice(*self.inputs.offsets[index : index + 2])]
