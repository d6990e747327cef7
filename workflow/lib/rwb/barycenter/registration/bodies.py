"""Estimates of a measure's centre, radius and orientation that are robust to noise.

Its body is the mass nearest to the body's own mean: a trimmed mean, found by the concentration
steps of Rousseeuw and Van Driessen (1999).
"""

from typing import NamedTuple

import numpy as np

from rwb.measures import Floats, Measure, Measures

CONCENTRATION_STEPS = 10
FAR = 3  # mass beyond this many median distances from the centre counts as noise
MARGIN = 0.05  # share added to the far mass, to cover noise that lies nearer


class Bodies(NamedTuple):
    centre: Floats  # (m, d)
    radius: Floats  # (m,): the root mean square distance from the centre
    frame: Floats  # (m, d, d): a rotation whose columns are the principal axes; empty for shifts


def bodies_of(measures: Measures, shares: Floats, turns: bool) -> Bodies:
    found = []
    for measure, share in zip(measures, shares, strict=True):
        kept = body_weights(measure, share)
        offsets = measure.points - (centre := kept @ measure.points)
        frame = np.linalg.eigh((offsets.T * kept) @ offsets)[1] if turns else np.eye(0)
        if np.linalg.det(frame) < 0:
            frame[:, 0] *= -1
        found.append((centre, np.sqrt(kept @ np.sum(offsets**2, axis=1)), frame))
    return Bodies(*map(np.array, zip(*found, strict=True)))


def body_weights(measure: Measure, share: float) -> Floats:
    """Return the weights without the `share` farthest from the trimmed mean, rescaled to sum 1."""
    points, weights = measure.points, measure.weights
    if share == 0:
        return weights
    centre = np.quantile(points, 0.5, axis=0, weights=weights, method="inverted_cdf")
    for _ in range(CONCENTRATION_STEPS):
        order, kept = np.sum((points - centre) ** 2, axis=1).argsort(), np.empty(len(weights))
        kept[order] = np.diff(np.minimum(weights[order].cumsum() / (1 - share), 1), prepend=0)
        kept[kept < 1e-12 * kept.max()] = 0  # or rounding would leave a trace on a far outlier
        centre, before = kept @ points, centre
        if np.array_equal(centre, before):
            break
    return kept


def generous_shares(measures: Measures) -> Floats:
    """Return shares that cover each input's noise, for zeta="auto" before inputs are alike."""
    shares = []
    for measure in measures:
        centre = body_weights(measure, 0.5) @ measure.points
        distances = np.linalg.norm(measure.points - centre, axis=1)
        usual = np.quantile(distances, 0.5, weights=measure.weights, method="inverted_cdf")
        shares.append(measure.weights[distances > FAR * usual].sum() + MARGIN)
    return np.array(shares)
