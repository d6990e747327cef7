"""The scales of the objective: which cost counts as 0, and how it curves in the weights."""

from typing import Protocol

import numpy as np
from scipy.spatial.distance import cdist

from rwb.barycenter.coresets.draws import evenly_by_weight
from rwb.errors import InputError
from rwb.measures import Floats, Measures
from rwb.transport.settings import Settings

SAMPLE_FOR_CURVATURE = 1000
SAMPLE_FOR_SPACING = 100


class Objective(Protocol):
    """The part of the `Batch` interface that a search for weights needs."""

    measures: Measures
    settings: Settings

    def solve(self, points: Floats, weights: Floats, /) -> float: ...

    @property
    def duals(self) -> Floats: ...

    def slope(self) -> Floats: ...


def negligible_cost(batch: Objective, atoms: Floats) -> float:
    """Return a cost that counts as 0: that of moving 1e-9 of the mass to a neighbouring point.

    It uses the smaller of the data's and the atoms' spacing, so that an outlier cannot raise it.
    """
    if batch.settings.metric:
        table = batch.settings.ground.table(batch.measures.flat_points[:SAMPLE_FOR_SPACING], atoms)
        least = table[table > 0].min()
        return float(1e-9 * least) if least < np.inf else 0.0
    in_data, in_atoms = _spacings(batch.measures.flat_points[:SAMPLE_FOR_SPACING]), _spacings(atoms)
    spacing = min(in_data.min(), np.median(in_atoms))
    with np.errstate(over="ignore"):
        cost = 1e-9 * spacing**batch.settings.z
    return float(cost) if cost < np.inf else 0.0


def _spacings(points: Floats) -> Floats:
    """Return the distance from each of the first points to its nearest distinct point."""
    distances = cdist(points[:SAMPLE_FOR_SPACING], points[: 50 * SAMPLE_FOR_SPACING])
    return np.where(distances > 0, distances, np.inf).min(axis=1)


def step_shape(batch: Objective, weights: Floats, cost: float) -> Floats:
    """Return a (k, k) matrix L with L Lᵀ near the inverse Hessian of F / `cost` in the weights.

    If each measure's cost were ½ (b − b_l)ᵀ H (b − b_l), with its own best weights b_l scattered
    like a histogram's, the duals would have a covariance proportional to H diag(b) H. So H comes
    from the root of their covariance. The columns of L sum to 0, so steps keep the total weight.
    """
    k = len(weights)
    duals = batch.duals[evenly_by_weight(batch.measures, SAMPLE_FOR_CURVATURE)] / cost
    if not np.isfinite(duals).all():
        raise InputError(f"z = {batch.settings.z:g} is too large: the costs overflow or vanish")
    duals = duals - (duals @ weights)[:, None]
    # An empty atom's dual only says how far off it is.
    duals = np.minimum(duals, duals[:, weights > 0].max(axis=1, keepdims=True) + 1)
    root = np.sqrt(weights + 0.5 / k)
    root /= np.linalg.norm(root)
    scatter = (duals - duals.mean(axis=0)) * root
    covariance = scatter.T @ scatter / len(scatter)
    # Few measures show few directions; the others get a share of each atom's own variance.
    variance = np.diag(covariance)
    unseen = 0.002 + 0.01 * k / len(scatter)
    covariance += np.diag(unseen * (variance + np.median(variance)) + 0.1 / (k * len(scatter)))
    values, vectors = np.linalg.eigh(covariance)
    shape = root[:, None] * vectors / (2 * k * np.maximum(values, 1e-14 * values.max())) ** 0.25
    total = shape.sum(axis=0)
    return shape - np.outer(shape @ total, total) / (total @ total)
