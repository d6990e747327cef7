"""Whiten correlated columns, and restore the covariance that an average of samples has lost."""

import numpy as np
from scipy.special import chdtri

from rwb.arrays import Floats
from rwb.averaging.spreads import centred, quantiles
from rwb.measures import Measure, Measures

CORE_SHARE = 0.5  # the robust covariance starts from this share of the mass
# The robust covariance then adds all points whose Gaussian tail probability exceeds this.
STRAY_ODDS = 1e-5
STEPS = 20  # steps of each iteration in this module; all converge in about ten
MIN_VARIANCE = 1e-11  # a direction with a smaller share of the largest variance counts as constant


def covariance(offsets: Floats, masses: Floats) -> Floats:
    """Return the weighted covariance of centred points."""
    return (offsets.T * masses) @ offsets / masses.sum()


def power(matrix: Floats, exponent: float, if_constant: float = 0) -> Floats:
    """Raise a covariance to a power. Directions that do not vary get the factor `if_constant`."""
    variances, directions = np.linalg.eigh(matrix)
    varies = variances > MIN_VARIANCE * variances.max()
    factors = np.where(varies, np.where(varies, variances, 1) ** exponent, if_constant)
    return (directions * factors) @ directions.T


def whitening(standardized: Measures) -> Floats:
    """Return the symmetric matrix that makes the inputs' mean covariance the identity, robustly.

    It concentrates on the densest half of the mass, as the minimum covariance determinant does
    (Rousseeuw and Van Driessen, 1999), and then adds all points that are not far from that half.
    """
    masses = standardized.flat_weights * np.repeat(standardized.measure_weights, standardized.sizes)
    medians = [quantiles(each.points, each.weights, [0.5])[0] for each in standardized]
    offsets = standardized.flat_points - np.repeat(medians, standardized.sizes, axis=0)
    matrix, limit = np.eye(standardized.dim), chdtri(standardized.dim, STRAY_ODDS)
    for step in range(2 * STEPS):
        squares = np.square(offsets @ matrix).sum(axis=1)
        core = quantiles(squares, masses, [CORE_SHARE])[0]
        inliers = masses * (squares <= (core if step < STEPS else max(core, limit)))
        offsets = centred(offsets, standardized.offsets, inliers)
        matrix = power(covariance(offsets, inliers), -0.5, if_constant=1)
    return matrix


def bures_barycenter(covariances: Floats, weights: Floats) -> Floats:
    """Return the covariance of the barycenter of Gaussians with these covariances.

    This is the fixed-point iteration of Álvarez-Esteban, del Barrio, Cuesta-Albertos and Matrán.
    """
    mean: Floats = np.average(covariances, axis=0, weights=weights)
    for _ in range(STEPS):
        step = np.average([_linear_map(mean, each) for each in covariances], 0, weights)
        mean, before = step @ mean @ step, mean
        if np.allclose(mean, before, atol=1e-6):
            break
    return mean


def with_covariance(measure: Measure, target: Floats) -> Measure:
    """Stretch a measure about its mean to this covariance, by the map that moves it least."""
    mean = measure.weights @ measure.points
    offsets = measure.points - mean
    stretch = _linear_map(covariance(offsets, measure.weights), target)
    return Measure(mean + offsets @ stretch, measure.weights)


def _linear_map(source: Floats, target: Floats) -> Floats:
    """Return the optimal transport map between centred Gaussians with these covariances."""
    root, inverse_root = power(source, 0.5), power(source, -0.5)
    return inverse_root @ power(root @ target @ root, 0.5) @ inverse_root
