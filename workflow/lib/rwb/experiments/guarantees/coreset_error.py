"""Test the coreset theorem: the error of a sample's objective for solutions near the anchor."""

from collections.abc import Iterator

import numpy as np

from rwb.barycenter.anchor import find_anchor
from rwb.barycenter.coresets.layered import Layers
from rwb.barycenter.start import SMALLEST_SAMPLE, rough_barycenter
from rwb.experiments.paper.scoring import Row
from rwb.experiments.seeds import Seeds
from rwb.measures import Floats, Measure, Measures
from rwb.transport.distance import costs, robust_transport
from rwb.transport.settings import checked_settings

PER_LAYER = (4, 8, 16, 32, 64, 128, 256)
SAMPLES_PER_SIZE = 100
MOVES_PER_KIND = 12


def coreset_errors(measures: Measures, zeta: float, eps: float, seeds: Seeds) -> list[Row]:
    """Return a row for each sample, with its largest relative error over solutions in the ball.

    A Γ at which the coreset would be the whole set is left out, unless it is the first.
    """
    settings = checked_settings(zeta)
    anchor, _ = find_anchor(measures, settings, seeds.rng("anchor"))
    layers, rng = Layers(measures, anchor, settings, eps), seeds.rng("solutions")
    solved, _ = rough_barycenter(measures, anchor, SMALLEST_SAMPLE, settings, rng)
    solutions = solutions_in_ball(anchor, layers.radius, solved, rng)
    table = np.column_stack([costs(measures, solution, zeta) for solution in solutions])
    omega = measures.measure_weights
    whole = omega @ table

    def largest_error(estimate: Floats) -> float:
        return float(np.max(np.abs(estimate - whole) / np.where(whole > 0, whole, 1)))

    rows: list[Row] = []
    for per_layer in PER_LAYER:
        for trial in range(SAMPLES_PER_SIZE):
            rng = seeds.rng(per_layer, trial)
            coreset = layers.draw(per_layer, False, rng)
            if rows and not trial and len(coreset) == len(measures):
                return rows
            drawn = rng.choice(len(measures), len(coreset), p=omega)
            estimates = {
                "coreset": coreset.weights @ table[coreset.indices],
                "uniform": table[drawn].mean(axis=0),
            }
            rows += [
                {"per_layer": per_layer, "method": method, "trial": trial, "size": len(coreset)}
                | {"error": largest_error(estimate)}
                for method, estimate in estimates.items()
            ]
    return rows


def solutions_in_ball(
    anchor: Measure, radius: float, solved: Measure, rng: np.random.Generator
) -> list[Measure]:
    """Return the anchor and random measures within W₂ = `radius` of it, and `solved` if inside."""
    solutions = [anchor, solved] if _distance(anchor, solved) <= radius else [anchor]
    for share in np.linspace(1, 0, MOVES_PER_KIND, endpoint=False):
        for steps in _random_steps(anchor, rng):
            # Moving each atom by its step is one plan, so W₂ is at most the steps' mean length.
            length = np.sqrt(anchor.weights @ np.square(steps).sum(axis=1)) or 1.0
            moved = anchor.points + steps * (share * radius / length)
            solutions.append(Measure(moved, anchor.weights))
        # W₂² is convex in the weights, so it grows at most in proportion to their change.
        other = Measure(anchor.points, rng.dirichlet(np.ones(len(anchor))))
        change = share * min(1.0, radius / (_distance(anchor, other) or 1.0)) ** 2
        mixed = (1 - change) * anchor.weights + change * other.weights
        solutions.append(Measure(anchor.points, mixed))
    return solutions


def _random_steps(anchor: Measure, rng: np.random.Generator) -> Iterator[Floats]:
    """Yield random displacements of the atoms: a shift, a linear map, and independent steps."""
    size, dim = anchor.points.shape
    yield np.tile(rng.normal(size=dim), (size, 1))
    yield (anchor.points - anchor.weights @ anchor.points) @ rng.normal(size=(dim, dim))
    yield rng.normal(size=(size, dim))


def _distance(first: Measure, second: Measure) -> float:
    return float(np.sqrt(robust_transport(first, second).cost))
