"""Detection of outlying inputs, by their distance from a least-trimmed-squares centre.

If a fifth of the inputs are shifted, they pull the barycenter so far that none of them stands out.
They do once the centre is fitted to the nearest inputs alone (Rousseeuw and Van Driessen, 2006).
"""

import numpy as np
from scipy.special import ndtr

from rwb.arrays import Floats, Ints, Mask
from rwb.barycenter.coresets.layered import kept_means
from rwb.barycenter.moves import power_means
from rwb.measures import Measure, Measures, radius, subset, with_measure_weights
from rwb.transport.batch import Batch
from rwb.transport.distance import solved_in_parts
from rwb.transport.settings import Settings, checked_settings

FEWEST_INPUTS = 3  # fewest inputs among which a majority can outvote one
MAJORITY = 0.6  # share of the inputs that counts as most; above 0.5, so that half is not enough
SAMPLE = 64  # number of inputs that are sampled from a larger set
STEPS = 3  # times that the centre is refitted to the majority of inputs nearest to it
# An input is outlying if its distance from the centre exceeds all three limits below.
TIMES_THE_MEDIAN = 3
OUTLIER_DEVIATIONS = 3.5  # standard deviations above the median, on a log scale
MIN_RADII = 1.25  # least distance in radii of the centre, with the input's shift counted twice


def sample_of(measures: Measures, rng: np.random.Generator | None = None) -> Ints:
    """Choose up to `SAMPLE` of the inputs that have a weight; without `rng`, always the same."""
    rng = rng or np.random.default_rng(0)
    return rng.permutation(np.flatnonzero(measures.measure_weights))[:SAMPLE]


def outlying_inputs(
    measures: Measures,
    shares: Floats,
    start: Measure,
    threads: int | None,
    min_radii: float = MIN_RADII,
) -> Mask:
    """Mark the inputs whose W₂ from the centre stands out, after each has dropped its share.

    The usual distances are found from the nearest majority upwards, so that many large ones cannot
    hide each other. Their spread is taken on a log scale, and below the median.
    """
    counted = measures.measure_weights > 0
    if counted.sum() < FEWEST_INPUTS:
        return np.zeros(len(measures), bool)
    settings = checked_settings(threads=threads)._replace(zeta_mu=shares)
    distances, shifts, centre = _trimmed_fit(measures, start, settings)
    # Clean shapes can differ by their whole radius, as two slanted strokes do, but stay in place.
    is_large = np.hypot(distances, shifts) > min_radii * radius(centre)
    # On a line inputs differ in few ways, so their distances have a much longer tail.
    times = TIMES_THE_MEDIAN**2 if measures.dim == 1 else TIMES_THE_MEDIAN
    is_usual = distances <= np.quantile(distances[counted], MAJORITY, method="inverted_cdf")
    while True:
        low, median = np.quantile(distances[counted & is_usual], [ndtr(-1), 0.5])
        spread = median / max(low, median / TIMES_THE_MEDIAN) if median else 1
        stands_out = (
            ~is_usual & is_large & (distances > median * max(times, spread**OUTLIER_DEVIATIONS))
        )
        if (stands_out | is_usual).all():
            return stands_out
        is_usual = ~stands_out


def _trimmed_fit(
    measures: Measures, start: Measure, settings: Settings
) -> tuple[Floats, Floats, Measure]:
    """Fit a centre to the nearest majority.

    Return each input's distance from it, the shift of each input's kept mass, and the centre.
    """
    sample, points = sample_of(measures), start.points
    count = int(np.ceil(MAJORITY * len(sample)))
    batch = Batch(subset(measures, sample), len(start), settings.for_subset(sample))
    for _ in range(STEPS):
        batch.solve(points, start.weights)
        nearest = batch.costs.argsort(kind="stable")[:count]
        is_nearest = np.bincount(nearest, minlength=len(sample)).astype(float)
        batch.measures = with_measure_weights(batch.measures, is_nearest)
        points = power_means(batch, points)
    centre = Measure(points, start.weights)
    costs, means = [], []
    for part in solved_in_parts(measures, centre, settings):
        costs.append(part.costs)
        means.append(kept_means(part))
    distances = np.sqrt(np.concatenate(costs))
    shifts = np.linalg.norm(np.concatenate(means) - centre.weights @ points, axis=1)
    # An input is nearer to a mean of which it is a part, which matters among few.
    distances[sample[nearest]] *= count / (count - 1)
    return distances, shifts, centre
