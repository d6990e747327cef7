"""`rwb.Comparison`: whether groups of inputs differ, and where."""

import os
from typing import TYPE_CHECKING, Any

import numpy as np

from rwb.averaging.outputs.named import Outputs
from rwb.averaging.outputs.pictures import draw
from rwb.averaging.outputs.tables import as_frame
from rwb.averaging.variation.contrast import Contrast, contrast_of
from rwb.measures import Measure, freeze, space_of
from rwb.state import from_state, to_state

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


class Comparison:
    """What `Average.compare` returns. Coordinates are in the inputs' units.

    Attributes
    ----------
    explained, p_value : float
        The share of the variance of `Average.tangent` that the values explain, and its p-value.
    averages : dict of Measure
        The average of each group, or the averages at the lowest and at the highest number.
    atoms : DataFrame
        A row for each atom, with the difference there and `p_adjusted`.
    warnings : tuple of str

    References
    ----------
    The manual's page docs/groups.md.

    Examples
    --------
    >>> import rwb
    >>> Q = rwb.Measures([[0], [1], [2], [3], [10], [11], [12], [13]])
    >>> comparison = rwb.average(Q).compare(list("aaaabbbb"))
    >>> round(comparison.p_value, 3), comparison.atoms["difference_x"].round(6).tolist()
    (0.029, [10.0])
    """

    def __init__(self, contrast: Contrast) -> None:
        self._contrast, self.warnings = contrast, contrast.warnings
        self.explained, self.p_value = contrast.verdict.explained, contrast.verdict.p_value
        inputs, weights = contrast.tangent.solution.inputs, contrast.tangent.centre.weights
        self.averages = {
            key: Measure(inputs.units.back(points), weights)
            for key, points in contrast.averages.items()
        }
        for average in self.averages.values():
            freeze(average, _space=space_of(inputs.given))
        self.atoms: DataFrame = as_frame(contrast.table())

    def __getstate__(self) -> dict[str, Any]:
        return to_state(vars(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(from_state(state))

    def plot(self, path: str | os.PathLike[str] | None = None) -> "Figure":
        """Draw the averages over each other, their differences, and a map of the inputs."""
        contrast = self._contrast
        if np.ndim(contrast.margins) == 0:  # A pickle of version 0.4 has no band.
            contrast = contrast_of(contrast.tangent, contrast.labels)
        return draw(Outputs.of_contrast(contrast), "comparison", path)

    def __repr__(self) -> str:
        return f"<Comparison: {self._contrast.summary()}>"
