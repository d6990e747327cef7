"""The derivatives of one transport's cost in the weights, from the duals of its columns."""

import numpy as np

from rwb.measures import Floats, Measure
from rwb.transport.ground_cost import CostScale
from rwb.transport.large.kd_tree import kd_order, kd_tree_of
from rwb.transport.large.multiscale import Costs
from rwb.transport.large.pricing import TreeCosts
from rwb.transport.large.tabulated import TableCosts
from rwb.transport.settings import Settings


def slopes_in_weights(
    mu: Measure, nu: Measure, settings: Settings, duals: Floats
) -> tuple[Floats, Floats]:
    """Return the derivatives in both sides' weights, by c-transforms that cover weight 0 too."""
    (n, k), rows, columns = (len(mu), len(nu)), kd_order(mu.points), kd_order(nu.points)
    points, atoms = mu.points[rows], nu.points[columns]
    costs: Costs
    if settings.metric:
        costs = TableCosts(settings.ground.table(points, atoms), (n, k), CostScale(1.0, 1.0, 1e300))
    else:
        costs = TreeCosts(kd_tree_of(points), kd_tree_of(atoms), CostScale(settings.z, 1.0, 1e300))
    of_mu, of_nu = np.empty(n), np.empty(k)
    of_mu[rows] = costs.by_rows(-duals[columns], 1).value
    if settings.zeta_mu:
        of_mu = np.minimum(of_mu, -duals[k])
    of_nu[columns] = costs.by_columns(-of_mu[rows], 1).value
    if settings.zeta_nu:
        of_nu = np.minimum(of_nu, duals[:k].max())
    return of_mu / (1 - settings.zeta_mu), of_nu / (1 - settings.zeta_nu)
