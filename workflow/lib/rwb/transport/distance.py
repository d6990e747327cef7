"""The robust Wasserstein distance."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from rwb.checks import checked_type
from rwb.measures import Floats, Measure, Measures, matched, set_of, subset
from rwb.transport.batch import Batch
from rwb.transport.metric import GivenMetric, checked_metric
from rwb.transport.result import Transport, transport_of
from rwb.transport.settings import Settings, Zeta, checked_settings

PART_POINTS = 1_000_000


def robust_transport(
    mu: Measure, nu: Measure, zeta: Zeta = 0.0, z: float = 2, metric: GivenMetric = None
) -> Transport:
    """Drop mass ζ_μ from `mu` and ζ_ν from `nu`, rescale both to 1, and transport at least cost.

        W_z^z(μ, ν) = min Σ P_ij d(x_i, y_j)^z
        over P ≥ 0 of mass 1, with row sums ≤ a / (1 − ζ_μ) and column sums ≤ b / (1 − ζ_ν)

    Parameters
    ----------
    mu, nu : Measure
        The n points x with the weights a, and the k points y with the weights b.
    zeta : float or pair of floats
        ζ_μ, or (ζ_μ, ζ_ν), in [0, 1). With both at 0 this is the Wasserstein distance.
    z : float
        The power of the distance, at least 1.
    metric : str, function or matrix, optional
        The distance d, which is Euclidean by default and need not be symmetric. One of: a name
        that SciPy's `cdist` knows, or "haversine" for (latitude, longitude) in radians; a function
        of an (n, d) and a (k, d) array of points that returns their (n, k) matrix; or a matrix,
        whose row and column numbers are then the points. "seuclidean" and "mahalanobis" take their
        scale from the points of all measures in the call, leaving out outliers. To use one scale
        in several calls, give a function.

    Returns
    -------
    Transport
        With `cost`, `distance`, the (n, k) `plan`, the `outliers`, and the cost's derivatives.

    References
    ----------
    Wang, Huang, Yang and Zhang, On robust Wasserstein barycenter: the model and algorithm,
    SDM 2024.

    Examples
    --------
    >>> import rwb
    >>> t = rwb.robust_transport(rwb.Measure([0, 1, 2, 99]), rwb.Measure([3, 4, 5]), zeta=0.25)
    >>> round(t.distance, 6), t.outliers[0].round(6).tolist()
    (3.0, [0.0, 0.0, 0.0, 0.25])
    """
    settings = checked_settings(zeta, z, threads=1)
    one = set_of(checked_type(mu, Measure, "mu"))
    nu = matched(checked_type(nu, Measure, "nu"), one, "nu")
    if metric is not None:
        settings = settings._replace(metric=checked_metric(metric, one, nu))
    return transport_of(solved(one, nu, settings), nu)


def costs(
    Q: Measures,
    nu: Measure,
    zeta: Zeta = 0.0,
    z: float = 2,
    threads: int | None = None,
    zeta_each: ArrayLike | None = None,
    metric: GivenMetric = None,
) -> Floats:
    """Return W_z^z(μ_l, ν) for each measure μ_l of `Q`.

    Parameters
    ----------
    Q : Measures
    nu : Measure
    zeta, z, metric
        As in `robust_transport`.
    threads : int, optional
        All cores by default. The result does not depend on it.
    zeta_each : (m,) array, optional
        A ζ_μ for each input. `zeta` must then be 0, or (0, ζ_ν).

    Returns
    -------
    (m,) array

    References
    ----------
    Wang, Huang, Yang and Zhang, On robust Wasserstein barycenter: the model and algorithm,
    SDM 2024.

    Examples
    --------
    >>> import rwb
    >>> Q = rwb.Measures([[1, 99], [2, 3]])
    >>> rwb.costs(Q, rwb.Measure([0]), zeta_each=[0.5, 0]).round(6).tolist()
    [1.0, 6.5]
    """
    settings = checked_settings(zeta, z, threads).with_shares(
        zeta_each, len(checked_type(Q, Measures, "Q"))
    )
    nu = matched(checked_type(nu, Measure, "nu"), Q, "nu")
    settings = settings._replace(metric=checked_metric(metric, Q, nu))
    return np.concatenate([batch.costs for batch in solved_in_parts(Q, nu, settings)])


def solved_in_parts(measures: Measures, nu: Measure, settings: Settings) -> Iterator[Batch]:
    """Yield a solved batch for each part of the set, since all plans would take much memory."""
    m = len(measures)
    for indices in np.array_split(np.arange(m), min(m, 1 + measures.offsets[-1] // PART_POINTS)):
        part = measures if len(indices) == m else subset(measures, indices)
        yield solved(part, nu, settings.for_subset(indices))


def solved(measures: Measures, nu: Measure, settings: Settings) -> Batch:
    batch = Batch(measures, len(nu), settings)
    batch.solve(nu.points, nu.weights)
    return batch
