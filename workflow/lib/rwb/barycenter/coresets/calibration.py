"""Raking (Deville and Särndal, 1992): reweighting a sample to match the whole set's means."""

import numpy as np
from scipy.special import logsumexp, softmax

from rwb.measures import Floats

NEWTON_STEPS = 50


def standardised(features: Floats, weights: Floats) -> Floats:
    """Scale each feature to weighted mean 0 and variance 1, or to 0 if it is nearly constant."""
    features = features / np.maximum(np.abs(features).max(axis=0), 1e-300)
    centred = features - weights @ features
    spread = np.sqrt(weights @ centred**2)
    return np.divide(centred, spread, out=np.zeros_like(centred), where=spread > 1e-12)


def calibrated(weights: Floats, features: Floats) -> Floats:
    """Return weights · exp(λ · features) that give the features mean 0; failing that, `weights`.

    Such a λ minimises the convex log Σ weights · exp(λ · features).
    """
    with np.errstate(divide="ignore"):
        logs = np.log(weights)
    for _ in range(NEWTON_STEPS):
        tilted = softmax(logs)
        mean = tilted @ features
        if np.abs(mean).max() < 1e-10:
            return tilted
        covariance = ((features - mean).T * tilted) @ (features - mean)
        if covariance.max() < 1e-12:  # all the weight has run to one member
            break
        step = features @ np.linalg.lstsq(covariance, mean, rcond=1e-12)[0]
        step /= max(1, np.abs(step).max() / 30)
        while logsumexp(logs - step) > logsumexp(logs) + 1e-12:
            step /= 2
        logs = logs - step
    return weights
