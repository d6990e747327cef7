"""How the published coreset on the chairs depends on the draw of shifts and on the anchor.

python benchmarks/coreset_luck.py results/modelnet40-authors/measures.npz
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from momentum import with_momentum
from rwb.barycenter.coresets.draws import uniform
from rwb.experiments.paper.noise import shift
from rwb.experiments.paper.published.entropic import entropic_fixed
from rwb.experiments.paper.published.solvers import geometric_coreset
from rwb.experiments.pot_distance import squared_distance
from rwb.experiments.seeds import Seeds
from rwb.io import store
from rwb.measures import Measure
from rwb.transport.distance import costs

SHIFT_STD, SHIFTED, PER_LAYER, TRIALS = 50.0, 90, 10, 10
ZETA, EPSILON, LAYER_COST, LAYER_BASE = 0.1, 50_000, 2000, 1.2
DRAWS, ANCHORS = 100, 30

chairs = store.read(Path(sys.argv[1])).measures


def shifted(seed):
    """The set that the pipeline makes with this seed."""
    rng = Seeds(seed, "modelnet40-authors", SHIFT_STD, SHIFTED).rng("shift")
    return shift(chairs, SHIFTED, SHIFT_STD, rng)


def barycenter(solver, measures, points, zeta):
    for _ in range(3):
        step = solver(measures, points, zeta, EPSILON)
        points = step.centres
    return Measure(points, step.measure.weights)


def compare(clean, candidates=(0, 1, 2), solver=entropic_fixed):
    """The mean wd of both samples, with the anchor on the best of these chairs.

    `intruders` counts the shifted chairs that share a layer with unshifted ones.
    """
    rng = np.random.default_rng(0)
    tries = {index: solver(clean, clean[index].points, ZETA, EPSILON) for index in candidates}
    best = min(tries, key=lambda index: tries[index].objective)
    distances = costs(clean, tries[best].measure, ZETA)
    reference = barycenter(solver, clean, clean[-1].points, 0)
    wd = []
    for _ in range(TRIALS):
        coreset = geometric_coreset(clean, distances, LAYER_COST, LAYER_BASE, PER_LAYER, rng)
        start = uniform(clean, 1, rng)[0].points
        samples = coreset, uniform(clean, len(coreset), rng)
        wd.append(
            [squared_distance(barycenter(solver, s, start, ZETA), reference) for s in samples]
        )
    steps = np.array(
        [new.points[0, 0] - old.points[0, 0] for new, old in zip(clean, chairs, strict=True)]
    )
    layers = np.ceil(np.log(np.maximum(distances / LAYER_COST, 1)) / np.log(LAYER_BASE))
    beside_unshifted = np.isin(layers, layers[SHIFTED:])
    return {
        "anchor_shift": abs(steps[best]),
        "intruders": beside_unshifted[:SHIFTED].sum(),
        **dict(zip(("coreset", "uniform"), np.mean(wd, axis=0), strict=True)),
    }


def show(title, rows):
    print(title, pd.DataFrame(rows).sort_values("anchor_shift").round(3).to_string(), sep="\n")


ours = shifted(0)
show("Without and with momentum", [compare(ours), compare(ours, solver=with_momentum)])
show("Each of the first chairs as the anchor", [compare(ours, [n]) for n in range(ANCHORS)])
show("The shifts of each seed", [compare(shifted(seed)) for seed in range(DRAWS)])
