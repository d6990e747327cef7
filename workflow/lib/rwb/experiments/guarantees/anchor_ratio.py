"""Test the anchor lemma: how far the best of t fixed-support barycenters is from the optimum."""

import numpy as np

from rwb.barycenter.anchor import GAP
from rwb.barycenter.coresets.draws import evenly_by_weight
from rwb.barycenter.fixed import fixed_barycenter
from rwb.barycenter.free import free_barycenter
from rwb.experiments.paper.scoring import Row
from rwb.experiments.seeds import Seeds
from rwb.measures import Measures, subset

TRIES = (1, 2, 3, 4, 6, 8, 10)
ANCHORS_PER_COUNT = 200
MAX_MEASURES = 40  # larger sets are subsampled, since proving their bound would take minutes
BOUND_TOLERANCE = 0.05


def anchor_ratios(measures: Measures, zeta: float, seeds: Seeds) -> list[Row]:
    """Return a row for each anchor, with its cost divided by a proved lower bound on the optimum.

    `best` is the cost of the best barycenter found, so the optimum lies between the bound and
    `best`.
    """
    if len(measures) > MAX_MEASURES:
        measures = subset(measures, evenly_by_weight(measures, MAX_MEASURES))
    seed = int(seeds.rng("bound").integers(2**32))
    proved = free_barycenter(measures, zeta=zeta, tol=BOUND_TOLERANCE, seed=seed)
    # An anchor is the cheapest of t of these, so each support needs to be solved only once.
    anchors = [fixed_barycenter(measures, member, zeta, tol=GAP) for member in measures]
    on_support = np.array([anchor.cost for anchor in anchors])
    improved = free_barycenter(measures, zeta=zeta, init=anchors[on_support.argmin()], seed=seed)
    bound, best = proved.lower_bound, min(proved.cost, improved.cost)
    rows = []
    for tries in TRIES:
        shape = ANCHORS_PER_COUNT, tries
        drawn = seeds.rng(tries).choice(on_support, shape, p=measures.measure_weights)
        rows += [
            {"tries": tries, "trial": trial, "size": len(measures), "cost": cost, "best": best}
            | {"lower_bound": bound, "ratio": cost / bound if bound else None}
            for trial, cost in enumerate(drawn.min(axis=1).tolist())
        ]
    return rows
