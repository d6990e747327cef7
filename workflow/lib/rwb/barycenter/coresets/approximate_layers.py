"""The coreset of `free_barycenter`, layered by estimated distances that need no transports.

Draws within a layer are unbiased however the layers were chosen, so a rough distance will do.
"""

import numpy as np

from rwb.barycenter.coresets.calibration import standardised
from rwb.barycenter.coresets.draws import members_by_layer
from rwb.barycenter.coresets.layered import Coreset, assembled, drawn_or_all
from rwb.barycenter.coresets.nearest_costs import estimates
from rwb.measures import Floats, Ints, Measure, Measures
from rwb.transport.settings import Settings

FEWEST_DRAWS = 10  # least draws per layer, so that no single draw carries much weight
# Outer radii of the layers, in units of the typical distance; a last layer holds all the rest.
LIMITS = 2.0 ** np.arange(5)


class ApproximateLayers:
    """A set layered by estimated distance from `anchor`, where the objective is about `cost`."""

    def __init__(
        self, measures: Measures, anchor: Measure, settings: Settings, cost: float
    ) -> None:
        self.measures, self.anchor, self.settings = measures, anchor, settings
        self.radius = cost ** (1 / settings.z)
        omega, atoms = measures.measure_weights, anchor.points[anchor.weights > 0]
        found = estimates(
            measures, atoms, settings.shares(len(measures)), settings.z, settings.threads
        )
        self._distances = found[:, 0] ** (1 / settings.z)
        usual = float(np.sum(omega * found[:, 0])) ** (1 / settings.z)
        layers = (usual * LIMITS).searchsorted(self._distances)
        self._members = list(members_by_layer(layers, omega).values())
        self._features = standardised(found, omega)

    def around(self, anchor: Measure, cost: float) -> "ApproximateLayers":
        return ApproximateLayers(self.measures, anchor, self.settings, cost)

    def draw(self, per_layer: int, calibrate: bool, rng: np.random.Generator) -> Coreset:
        """Draw a coreset, dividing the draws among the layers by Neyman allocation.

        A measure's gradient grows with its distance, so a layer's RMS distance serves as its
        spread. Calibration removes the part of the gradient that is due to a shift. The square root
        of the distance is then used, as a compromise between all of it being shift and none.
        """
        omega, needs = self.measures.measure_weights, []
        for members in self._members:
            spread = np.average(self._distances[members] ** 2, weights=omega[members]) ** 0.5
            needs.append(omega[members].sum() * (spread**0.5 if calibrate else spread))
        draws = shared_out(per_layer, np.array(needs), np.array(list(map(len, self._members))))
        parts = [
            drawn_or_all(members, omega, count, rng)
            for members, count in zip(self._members, draws, strict=True)
        ]
        return assembled(self.measures, parts, self._features if calibrate else None)


def shared_out(per_layer: int, needs: Floats, sizes: Ints) -> Ints:
    """Allot `per_layer` draws a layer on average, in proportion to `needs` and within `sizes`."""
    draws = np.minimum(sizes, min(per_layer, FEWEST_DRAWS))
    left = min(per_layer * len(sizes), sizes.sum()) - draws.sum()
    while left:
        shares = np.where(draws < sizes, np.maximum(needs, 1e-12 * needs.max() or 1), 0).cumsum()
        more = np.diff(np.rint(left * shares / shares[-1]).astype(np.int64), prepend=0)
        more = np.minimum(more, sizes - draws)
        draws, left = draws + more, left - more.sum()
    return draws
