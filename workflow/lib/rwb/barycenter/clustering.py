"""Clustering of a set of measures, alignment of it, or both."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rwb.barycenter.auto_zeta.doubts import withheld
from rwb.barycenter.auto_zeta.rule import find_shares
from rwb.barycenter.free import default_size
from rwb.barycenter.lloyd import Fit, Lloyd, labels_of
from rwb.barycenter.registration.bodies import bodies_of, generous_shares
from rwb.barycenter.registration.poses import (
    Motion,
    Poses,
    carrying,
    checked_motion,
    nearest_rotations,
)
from rwb.barycenter.registration.search import SEARCH_POINTS, registered
from rwb.barycenter.start import resized
from rwb.barycenter.thinning import all_thinned, thinned
from rwb.checks import checked_count, checked_type, generator
from rwb.errors import InputError
from rwb.measures import Floats, Ints, Measure, Measures, subset
from rwb.transport.settings import Settings, Zeta, checked_settings, is_auto

CLUSTER_POINTS = 200  # larger inputs are thinned to this many points, if there is no alignment
# Inputs per cluster in the sample on which a large set's starts are compared.
SAMPLE_PER_CLUSTER = 100
TINY = 0.1  # inputs below this share of the median radius do not affect the aligned set's scale


class Clustering(NamedTuple):
    labels: Ints  # cluster of each input; clusters are numbered by first appearance
    centres: list[Measure]  # rough centres, as starts for the clusters' barycenters
    moved: Measures


def find_clusters(
    Q: Measures,
    n_clusters: int = 1,
    zeta: Zeta = 0.0,
    z: float = 2,
    size: int | None = None,
    motion: str | None = None,
    mirror: bool = False,
    seed: int = 0,
    threads: int | None = None,
    zeta_each: ArrayLike | None = None,
) -> Clustering:
    """Cluster the measures by Lloyd's method, and align them too if `motion` is given.

    With zeta="auto" it runs with generous shares first, and again with those found in each cluster.
    """
    m, rng = len(checked_type(Q, Measures, "Q")), generator(seed)
    if checked_count(n_clusters, "the number of clusters") > m:
        raise InputError(f"{n_clusters} clusters need at least as many inputs, but there are {m}")
    size = default_size(Q) if size is None else checked_count(size, "size")
    moves, settings = checked_motion(motion, mirror, Q.dim), first_settings(Q, zeta, z, threads)
    settings = settings.with_shares(zeta_each, m)
    few = all_thinned(Q, SEARCH_POINTS if moves else CLUSTER_POINTS)
    fits = _best_fits(few, settings, moves, n_clusters, rng)
    if is_auto(zeta):
        shares, labels = settings.shares(m), labels_of(fits)
        for label, fit in enumerate(fits):
            part = subset(Q, members := np.flatnonzero(labels == label))
            moved = fit.poses.at(members).applied(part) if fit.poses else part
            shares[members] = shares_once_alike(moved, shares[members])
        settings = settings._replace(zeta_mu=shares)
        lloyd = Lloyd(few, settings, moves, rng)
        fits = lloyd.run([lloyd.fit(fit.centre, fit._replace(batch=None)) for fit in fits])

    labels = labels_of(fits)
    order = np.unique(labels, return_index=True)[1].argsort()
    labels, fits = order.argsort()[labels], [fits[label] for label in order]
    centres, moved = [fit.centre for fit in fits], Q
    if moves:
        poses = Poses.at_rest(m, Q.dim, moves)
        for label, fit in enumerate(fits):
            members = np.flatnonzero(labels == label)
            own, centres[label] = _settled(Q, members, settings, moves, fit)
            poses.put(members, own)
        moved = poses.aligned(Q)
    centres = [resized(thinned(centre, size), size, rng) for centre in centres]
    return Clustering(labels, centres, moved)


def first_settings(measures: Measures, zeta: Zeta, z: float, threads: int | None) -> Settings:
    if is_auto(zeta):
        return checked_settings(0, z, threads)._replace(zeta_mu=generous_shares(measures))
    return checked_settings(zeta, z, threads)


def shares_once_alike(measures: Measures, generous: Floats) -> Floats:
    """Return the shares of zeta="auto", or `generous` for rejected inputs and sets under three."""
    if len(measures) < 3:
        return generous
    with withheld():  # the solve that follows has the same doubts
        found = find_shares(measures).zeta
    return np.where(found < 1, found, generous)


def _best_fits(
    measures: Measures,
    settings: Settings,
    motion: Motion | None,
    clusters: int,
    rng: np.random.Generator,
) -> list[Fit]:
    lloyd, most = Lloyd(measures, settings, motion, rng), SAMPLE_PER_CLUSTER * clusters
    if len(measures) <= 2 * most:
        return lloyd.best_of_several(clusters)
    drawn = rng.choice(len(measures), most, p=measures.measure_weights)
    on_sample = Lloyd(subset(measures, drawn), settings.for_subset(drawn), motion, rng)
    return lloyd.run([lloyd.fit(fit.centre) for fit in on_sample.best_of_several(clusters)])


def _settled(
    measures: Measures, members: Ints, settings: Settings, motion: Motion, fit: Fit
) -> tuple[Poses, Measure]:
    """Return the members' final poses and centre, placed so that on average nothing has moved."""
    assert fit.poses
    part, settings = subset(measures, members), settings.for_subset(members)
    poses = registered(part, settings, fit.centre, motion, fit.poses.at(members))
    places, radii, _ = bodies_of(part, settings.shares(len(part)), turns=False)
    weights = measures.measure_weights[members]
    weights = weights if weights.any() else np.ones(len(members))

    def mean(values: Floats) -> Floats:
        return np.average(values, axis=0, weights=weights, keepdims=True)

    turn = mean(poses.rotation).transpose(0, 2, 1)
    turn = nearest_rotations(turn, motion.mirrors) if motion.turns else turn
    # An input that is nearly one point is scaled up without bound, and must not shrink the rest.
    usual = np.quantile(radii[(weights > 0) & (radii > 0)].tolist() or [0], 0.5, method="higher")
    sized = weights * (radii >= TINY * usual)
    scale = np.exp(-np.average(np.log(poses.scale), weights=sized, keepdims=True))
    back = carrying(turn, scale, mean(poses.of_points(places)), mean(places))
    centre = Measure(back.of_points(fit.centre.points, len(fit.centre)), fit.centre.weights)
    return poses.followed_by(back), centre
