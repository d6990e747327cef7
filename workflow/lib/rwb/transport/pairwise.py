"""The robust distances between all measures of a set."""

from itertools import count

import numpy as np

from rwb.checks import checked_number, checked_type
from rwb.measures import Floats, Measures, subset
from rwb.progress import report
from rwb.transport.distance import solved
from rwb.transport.metric import GivenMetric, checked_metric
from rwb.transport.settings import checked_settings
from rwb.transport.workers import Workers

ARCS_IN_TASK = 2_000_000
SYMMETRY_POINTS = 300  # most points on which a named or callable metric is checked for symmetry


def pairwise(
    Q: Measures,
    zeta: float = 0.0,
    z: float = 2,
    threads: int | None = None,
    metric: GivenMetric = None,
) -> Floats:
    """Return the robust distances W_z(μ_i, μ_j) between all measures of `Q`.

    Parameters
    ----------
    Q : Measures
    zeta : float
        The share that both measures drop. With ζ > 0 the triangle inequality can fail.
    z : float
        The power of the distance, at least 1.
    threads : int, optional
        All cores by default. The result does not depend on it.
    metric : str, function or matrix, optional
        As in `robust_transport`, but it must be symmetric, with a zero diagonal.

    Returns
    -------
    (m, m) array
        Symmetric with a zero diagonal, as scikit-learn's ``metric="precomputed"`` needs.

    References
    ----------
    Wang, Huang, Yang and Zhang, On robust Wasserstein barycenter: the model and algorithm,
    SDM 2024.

    Examples
    --------
    >>> import rwb
    >>> rwb.pairwise(rwb.Measures([[0, 50], [3, -50]]), zeta=0.5).round(6).tolist()
    [[0.0, 3.0], [3.0, 0.0]]
    """
    settings = checked_settings(checked_number(zeta, "zeta"), z, threads)
    if own := checked_metric(metric, checked_type(Q, Measures, "Q"), Q):
        points = np.unique(Q.flat_points, axis=0)
        most = SYMMETRY_POINTS if isinstance(metric, str) or callable(metric) else len(points)
        own.check_symmetric(points[:: 1 + (len(points) - 1) // most])
    each = settings._replace(zeta_nu=float(zeta), threads=1, metric=own)
    m, sizes = len(Q), Q.sizes
    distances, finished = np.zeros((m, m)), count(1)
    tasks = []
    for row in range(m - 1):
        step = max(1, int(ARCS_IN_TASK / (sizes[row] * sizes[row + 1 :].mean())))
        tasks += [(row, range(first, min(first + step, m))) for first in range(row + 1, m, step)]

    def solve(task: tuple[int, range]) -> None:
        row, others = task
        found = solved(subset(Q, others), Q[row], each).costs ** (1 / each.z)
        distances[row, others] = distances[others, row] = found
        report(f"{100 * next(finished) / len(tasks):.0f} % of the pairs")

    Workers(settings.threads).map(solve, tasks)
    return distances
