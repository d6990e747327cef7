"""The choice of a transport solver for each measure, and estimates of its running time."""

import numpy as np

from rwb.measures import Floats, Ints, Measures
from rwb.transport.dense import DenseSolver
from rwb.transport.ground_cost import LARGEST_TABLE, MANY_AXES
from rwb.transport.large.assignment import FEWEST
from rwb.transport.large.solver import LargeSolver
from rwb.transport.line.solver import LineSolver
from rwb.transport.semidiscrete.solver import SemidiscreteSolver
from rwb.transport.settings import Settings

DENSE, LINE, SEMIDISCRETE, LARGE = range(4)
SOLVERS = DenseSolver, LineSolver, SemidiscreteSolver, LargeSolver

# Above this many arcs, or this many points, the dense solver is no longer the fastest.
MANY_ARCS, MANY_POINTS = 120_000, 2500
# The semidiscrete solver takes k² time per path, for k points on the smaller side and n on the
# larger. So it is used only if k ≤ FEW and k² ≤ LOPSIDED · n.
FEW, LOPSIDED = 400, 4


def methods_for(measures: Measures, size: int, settings: Settings) -> Ints:
    if measures.dim == 1 and not settings.metric:
        return np.full(len(measures), LINE)
    most_dense = min(MANY_ARCS // size, MANY_POINTS - size)
    if len(measures.flat_points) <= most_dense:  # the usual case in a loop over small transports
        return np.full(len(measures), DENSE)
    sizes = measures.sizes
    methods = np.where(sizes > most_dense, LARGE, DENSE)
    few, many = np.minimum(sizes, size), np.maximum(sizes, size)
    lopsided = (methods == LARGE) & (few <= FEW) & (few**2 <= LOPSIDED * many)
    if lopsided.any() and (settings.metric or _fits_tables(measures)):
        methods[lopsided & (many * np.maximum(few, 16) <= LARGEST_TABLE)] = SEMIDISCRETE
    return methods


def seconds_for(measures: Measures, size: int, settings: Settings, solves_once: bool) -> Floats:
    """Estimate each transport's time in seconds, from the slow end of timings on one core."""
    n, k, dim = measures.sizes.astype(float), float(size), measures.dim
    few, many, methods = np.minimum(n, k), np.maximum(n, k), methods_for(measures, size, settings)
    drops = settings.shares(len(n)) + settings.zeta_nu > 0
    costs = 2e-10 * n * k * dim
    large = 1e-8 * (n + k) ** 2 + costs * np.where(n * k > LARGEST_TABLE, 10, 1)
    if solves_once and np.ptp(measures.flat_weights) == 0:
        is_assignment = (n == k) & (n >= FEWEST) & ~drops
        large = np.where(is_assignment, 4e-5 * (n + k) + 10 * costs * (dim > 3), large)
    line = (n + k) * np.where(settings.shares(len(n)) * settings.zeta_nu, 2e-6, 1e-7 + 3e-7 * drops)
    semidiscrete = 1e-6 * many + 1e-8 * few**2.5 * many**0.5 + costs
    return np.choose(methods, [2e-8 * n * k + costs, line, semidiscrete, large])


def tabulates(measures: Measures, settings: Settings) -> bool:
    return bool(settings.metric) or (measures.dim >= MANY_AXES and _fits_tables(measures))


def _fits_tables(measures: Measures) -> bool:
    """Return whether the coordinates' scale is moderate enough to tabulate unscaled costs."""
    return bool(1e-100 < max(measures.flat_points.max(), -measures.flat_points.min()) < 1e100)
