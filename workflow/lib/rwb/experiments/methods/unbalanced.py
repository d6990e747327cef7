"""POT's unbalanced barycenter, in which changing an input's mass costs `penalty` times its KL.

The unit of length is the median distance of the points from their median. POT's solver is slow,
so by default it takes 10 `steps` of 100 `iterations`, where POT would allow 1000 of each.
"""

import numpy as np
import ot

# The atoms are held to their weights more firmly than the inputs, which gives a lower loss.
RELATIVE_PENALTY_OF_ATOMS = 5


def solve(
    points: list[np.ndarray],
    weights: list[np.ndarray],
    size: int,
    zeta: float,
    rng: np.random.Generator,
    penalty: float = 0.2,
    steps: int = 10,
    iterations: int = 100,
) -> tuple[np.ndarray, np.ndarray]:
    pooled, mass = np.concatenate(points), np.concatenate(weights)
    centre = np.median(pooled, axis=0)
    distances = np.linalg.norm(pooled - centre, axis=1)
    unit = np.median(distances) or distances.mean() or 1
    # An atom that starts among the strays would stay there.
    mass *= distances <= np.quantile(distances, 1 - zeta, weights=mass, method="inverted_cdf")
    start = rng.choice(pooled, min(size, int(np.sum(mass > 0))), False, mass / mass.sum())
    mean = ot.solve_bary_sample(
        [(x - centre) / unit for x in points],
        len(start),
        weights,
        X_b_init=(start - centre) / unit,
        unbalanced=(penalty, RELATIVE_PENALTY_OF_ATOMS * penalty),
        max_iter_bary=steps,
        max_iter=iterations,
    )
    # POT returns equal weights. The mass that each atom received gives a lower loss.
    received = np.concatenate([each.plan for each in mean.list_res]).sum(axis=0)
    return centre + unit * mean.X, received
