"""Alignment of measures (`rwb.align`), and an estimate of how much it would lower the cost."""

from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from rwb.barycenter.clustering import find_clusters, first_settings, shares_once_alike
from rwb.barycenter.coresets.draws import evenly_by_weight
from rwb.barycenter.lloyd import Lloyd
from rwb.barycenter.registration.poses import Aligned, checked_motion
from rwb.barycenter.registration.search import registered
from rwb.barycenter.thinning import all_thinned, thinned
from rwb.checks import checked_type, generator
from rwb.errors import InputError
from rwb.measures import Floats, Measure, Measures, matched, subset
from rwb.transport.settings import Zeta, checked_settings, is_auto

TRIAL_INPUTS, TRIAL_POINTS = 12, 60  # size of the trial in `gain_from_aligning` (about 0.1 s)


def align(
    Q: Measures,
    motion: str,
    zeta: Zeta = 0.0,
    z: float = 2,
    to: Measure | ArrayLike | None = None,
    mirror: bool = False,
    seed: int = 0,
    threads: int | None = None,
    zeta_each: ArrayLike | None = None,
) -> Aligned:
    """Move the measures onto each other, or onto `to`.

    It seeks a motion T_l for each measure, and without `to` a measure ν too, that minimise
    Σ ω_l W_z^z(T_l μ_l, ν). The mass that is dropped has no influence. The search starts from
    evenly spread rotations, but its result is a local minimum.

    Parameters
    ----------
    Q : Measures
    motion : {"shift", "rigid", "similarity"}
        "shift" works in any dimension. "rigid" adds a rotation, and "similarity" also a scale;
        these two need d = 2 or 3.
    zeta : float, pair of floats or "auto"
        The share that each input drops, and that of ν.
    z : float
        The power of the distance, at least 1.
    to : Measure or (k, d) array, optional
        The target. Without it, the set stays where it was on average, and keeps its mean size.
    mirror : bool
        Allow reflections.
    seed, threads : int, optional
    zeta_each : (m,) array, optional
        A share to drop for each input. `zeta` must then be 0, or (0, ζ_ν).

    Returns
    -------
    Measures
        The moved inputs, with `rotation` (m, d, d), `shift` (m, d) and `scale` (m,). A point x of
        input l is now at ``scale[l] * rotation[l] @ x + shift[l]``.

    References
    ----------
    Cohen and Guibas, The Earth Mover's Distance under transformation sets, ICCV 1999.

    Examples
    --------
    >>> import numpy as np, rwb
    >>> hook = np.array([[0, 0], [4, 0], [4, 1], [1, 2]])
    >>> turned = hook @ [[0, 1], [-1, 0]] + 7
    >>> moved = rwb.align(rwb.Measures([turned]), "rigid", to=hook)
    >>> np.allclose(moved[0].points, hook)
    True
    """
    if (moves := checked_motion(motion, mirror, checked_type(Q, Measures, "Q").dim)) is None:
        raise InputError("the motion must be shift, rigid or similarity, not None")
    if is_auto(zeta) and zeta_each is not None:
        raise InputError('zeta="auto" finds the shares, so it cannot go with zeta_each')
    if to is None:
        one = find_clusters(Q, 1, zeta, z, 1, motion, mirror, seed, threads, zeta_each)
        return cast(Aligned, one.moved)
    target, settings = matched(to, Q, "to"), first_settings(Q, zeta, z, threads)
    poses = registered(Q, settings.with_shares(zeta_each, len(Q)), target, moves)
    if is_auto(zeta):
        shares = shares_once_alike(poses.applied(Q), settings.shares(len(Q)))
        poses = registered(Q, settings._replace(zeta_mu=shares), target, moves, poses)
    return poses.aligned(Q)


def gain_from_aligning(
    Q: Measures,
    barycenter: Measure,
    shares: Floats,
    z: float,
    motion: str,
    seed: int = 0,
    threads: int | None = None,
) -> float:
    """Estimate the factor by which aligning lowers the barycenter's cost, from a few inputs."""
    usable = np.flatnonzero(np.asarray(shares) < 1)
    drawn = usable[np.unique(evenly_by_weight(subset(Q, usable), TRIAL_INPUTS))]
    few = all_thinned(subset(Q, drawn), TRIAL_POINTS)
    settings = checked_settings(0, z, threads)._replace(zeta_mu=np.asarray(shares)[drawn])
    in_place = Lloyd(few, settings, None, generator(seed))
    before = in_place.after_rounds(thinned(barycenter, TRIAL_POINTS), 1)
    moving = Lloyd(few, settings, checked_motion(motion, False, Q.dim), generator(seed))
    after = moving.after_rounds(moving.body(int(before.costs.argmin())), 2)
    width = np.ptp(before.centre.points[before.centre.weights > 0], axis=0).max()
    floor = (1e-6 * width) ** z + 1e-300  # so that copies in one place gain nothing
    return float((before.costs.mean() + floor) / (after.costs.mean() + floor))
