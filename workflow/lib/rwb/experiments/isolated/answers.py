"""Checking what a method, a sampler, a contamination or a score has returned."""

from __future__ import annotations

import numpy as np

# A negative weight below this share of the largest is a solver's rounding error.
MAX_RELATIVE_NEGATIVE_WEIGHT = 1e-7
MAX_COORDINATE = 1e100  # the squares of larger coordinates could overflow
# A support point may be off by this share of the largest coordinate, so printing 6 digits suffices.
MAX_RELATIVE_DISTANCE_TO_SUPPORT = 1e-5
# A support point must also be within this share of the support's width, for data far from 0.
MAX_DISTANCE_TO_SUPPORT_IN_WIDTHS = 1e-3


class Failure(Exception):
    """A call that gave no usable result. `status` goes into its row, and the message to the log."""

    def __init__(self, status: str, message: str) -> None:
        super().__init__(message)
        self.status = status


class Timeout(Failure):
    def __init__(self, seconds: float) -> None:
        super().__init__("timeout", f"it passed its timeout of {seconds:g} seconds")


def checked_barycenter(
    answer: list[np.ndarray], dim: int, size: int
) -> tuple[np.ndarray, np.ndarray]:
    """Validate a returned barycenter, and return its points and weights without empty atoms."""
    points, weights = _checked_measure(answer[0], answer[1], dim)
    if len(weights) > size:
        raise Failure("too many atoms", f"it returned {len(weights)} atoms, and size is {size}")
    return points, weights


def checked_on_support(
    answer: list[np.ndarray], support: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return the support and its weights. The answer may reorder or omit support points."""
    points, weights = _checked_measure(answer[0], answer[1], support.shape[1])
    tolerance = MAX_RELATIVE_DISTANCE_TO_SUPPORT * np.abs(support).max()
    if width := np.ptp(support, axis=0).max():
        tolerance = min(tolerance, MAX_DISTANCE_TO_SUPPORT_IN_WIDTHS * width)
    on_support = np.zeros(len(support))
    for point, weight in zip(points, weights):
        distances = np.abs(support - point).max(axis=1)
        if distances.min() > tolerance:
            problem = f"it put weight on {point.tolist()}, which is not a point of the support"
            raise Failure("off the support", problem)
        on_support[distances.argmin()] += weight
    return support, on_support


def checked_sample(
    answer: list[np.ndarray], count: int, size: int
) -> tuple[np.ndarray, np.ndarray]:
    """Validate a sample of `count` inputs, and return its indices and nonzero weights."""
    if answer[0].ndim != 1 or answer[0].shape != answer[1].shape:
        shapes = f"indices of shape {answer[0].shape} and weights of shape {answer[1].shape}"
        raise Failure("wrong shape", f"it returned {shapes}; both must be (k,)")
    column, weights = _checked_measure(answer[0], answer[1], 1)
    indices = column[:, 0]
    is_wrong = ~np.isin(indices, np.arange(count))
    if is_wrong.any():
        problem = f"it returned the index {indices[is_wrong][0]:g}, and there are 0 to {count - 1}"
        raise Failure("bad index", problem)
    if len(indices) > size:
        raise Failure("too many inputs", f"it returned {len(indices)} inputs, and size is {size}")
    return indices.astype(np.int64), weights


def checked_inputs(
    answer: list[list[np.ndarray]], dim: int
) -> tuple[list[np.ndarray], list[np.ndarray]]:
    points, weights = answer
    if not 0 < len(points) == len(weights):
        counts = f"{len(points)} arrays of points and {len(weights)} of weights"
        raise Failure("wrong shape", f"it returned {counts}")
    measures = [_checked_measure(x, w, dim) for x, w in zip(points, weights)]
    return [x for x, _ in measures], [w for _, w in measures]


def checked_number(answer: np.ndarray) -> float:
    if answer.size != 1:
        raise Failure("wrong shape", f"it returned {answer.size} numbers in place of one")
    _check_finite(answer)
    return float(answer.item())


def _checked_measure(
    points: np.ndarray, weights: np.ndarray, dim: int
) -> tuple[np.ndarray, np.ndarray]:
    if dim == 1 and points.ndim == 1:
        points = points[:, None]
    if weights.ndim != 1 or points.shape != (len(weights), dim):
        shapes = f"points of shape {points.shape} and weights of shape {weights.shape}"
        raise Failure("wrong shape", f"it returned {shapes}; they must be (k, {dim}) and (k,)")
    _check_finite(points)
    _check_finite(weights)
    if (weights < -MAX_RELATIVE_NEGATIVE_WEIGHT * weights.max(initial=0)).any():
        raise Failure("negative weights", f"it returned the weight {weights.min():g}")
    has_mass = weights > 0
    if not has_mass.any():
        raise Failure("no mass", "it returned no atom with a weight above 0")
    return points[has_mass], weights[has_mass] / weights[has_mass].sum()


def _check_finite(values: np.ndarray) -> None:
    if np.isnan(values).any():
        raise Failure("returned NaN", "its result holds NaN")
    if (np.abs(values) > MAX_COORDINATE).any():
        raise Failure("returned infinity", f"its result reaches {np.abs(values).max():g}")
