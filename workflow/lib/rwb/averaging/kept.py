"""The mass that the inputs keep, and rescaling a whitened average to the spread of that mass."""

import numpy as np
from scipy.spatial import KDTree

from rwb.arrays import Floats, Ints
from rwb.averaging.arrange import Arrangement
from rwb.averaging.covariances import bures_barycenter, covariance, power, with_covariance
from rwb.averaging.prepare import Inputs
from rwb.averaging.spreads import centred
from rwb.averaging.units import Units
from rwb.measures import Measure, Measures

MIN_KEPT_SHARE = 1e-6  # a point that keeps a smaller share of its mass counts as dropped
MIN_DEVIATION = 1e-6  # a standardized column with a smaller deviation counts as constant


def kept_part(whole: Measure, reduced: Measure, dropped: Floats) -> Measure:
    """Let each point of an input keep the share of its mass that its k-means centre keeps."""
    nearest = KDTree(reduced.points).query(whole.points)[1]
    return Measure(whole.points, whole.weights * _kept_shares(reduced, dropped)[nearest])


def kept_inputs(
    inputs: Inputs, arrangement: Arrangement, dropped: Floats, members: Ints
) -> Measures:
    """Return these inputs' kept mass in the solver's frame, using `inputs.sample` if it is set."""
    measures, parts = arrangement.measures, []
    for index in members.tolist():
        own, lost = measures[index], dropped[slice(*measures.offsets[index : index + 2])]
        if inputs.sample is None:
            parts.append(Measure(own.points, own.weights * _kept_shares(own, lost)))
        else:
            points, poses = inputs.sample[index].points, arrangement.poses
            points = poses.apply(index, points) if poses else points
            parts.append(kept_part(Measure(points, inputs.sample[index].weights), own, lost))
    weights = measures.measure_weights[members]
    return Measures(parts, measure_weights=weights if weights.any() else None)


def with_spread_of(kept: Measures, average: Measure, units: Units) -> Measure:
    """Rescale an average to the covariance of the barycenter of Gaussians fitted to the inputs.

    Matching finite samples shrinks their average, especially in many dimensions. For inputs that
    differ by affine maps, this is the covariance of the barycenter of their distributions.
    """
    # The robust whitening ignores a far value that is kept, whose variance would then drown the
    # others in rounding. So work where the kept mass itself has unit covariance.
    masses = kept.flat_weights * np.repeat(kept.measure_weights, kept.sizes)
    offsets = centred(units.unwhitened(kept.flat_points), kept.offsets, kept.flat_weights)
    deviations = np.sqrt(masses @ np.square(offsets))
    scales = np.where(deviations > MIN_DEVIATION, deviations, 1)
    matrix = power(covariance(offsets / scales, masses), -0.5, if_constant=1) / scales[:, None]
    parts = np.split(offsets @ matrix, kept.offsets[1:-1])
    each = [covariance(part, mu.weights) for part, mu in zip(parts, kept, strict=True)]
    target = bures_barycenter(np.array(each), kept.measure_weights)
    atoms = Measure(units.unwhitened(average.points) @ matrix, average.weights)
    points = with_covariance(atoms, target).points @ np.linalg.inv(matrix)
    return Measure(points @ units.whitening, average.weights)


def _kept_shares(measure: Measure, dropped: Floats) -> Floats:
    shares = 1 - dropped / np.where(measure.weights, measure.weights, 1)
    return np.where(shares > MIN_KEPT_SHARE, shares, 0)
