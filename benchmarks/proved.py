"""Proved gaps of free support: how long they take, and how far the paper's protocols lie above."""

import argparse
from functools import partial
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

import inputs
import rwb
from rwb.experiments.paper.published.entropic import entropic_free
from rwb.experiments.paper.published.solvers import FREE_ROUNDS
from timing import clocked

ZETA, SIZES = 0.2, (60, 120, 240)
TOLERANCE = {2: 0.02, 3: 0.04}  # half of which a thousand measures reach within the memory limit
EPSILON = {2: 10_000, 3: 50_000}  # of the paper's solver, by dimension


def times(data_dir: Path) -> None:
    digits, chairs = inputs.digits(data_dir, 100)[1], inputs.chairs(data_dir)[1]
    rows = [
        ("ellipses", rwb.read(data_dir / "ellipses.csv"), 0, (1e-3, 1e-4)),
        ("100 digits", inputs.with_noise(digits, ZETA), ZETA, (1e-2,)),
        ("20 chairs", inputs.with_noise(chairs[:20], ZETA), ZETA, (2e-2, 5e-3)),
    ]
    print("| Data | `tol` | Seconds | Atoms | Cost | Bound | Gap |\n|---|--:|--:|--:|--:|--:|--:|")
    for name, measures, zeta, tolerances in rows:
        for tol in tolerances:
            solve = partial(rwb.free_barycenter, measures, zeta=zeta, tol=tol, threads=1)
            found, seconds = clocked(solve, budget=0)
            proof = f"{found.cost:.7g} | {found.lower_bound:.7g} | {found.gap:.3%}"
            print(f"| {name} | {tol:g} | {seconds:.1f} | {len(found)} | {proof} |", flush=True)


def protocols(data_dir: Path, count: int) -> None:
    """Both are scored by the robust objective on the noisy set, which the bound is for."""
    for name, whole in (inputs.digits(data_dir, count), inputs.chairs(data_dir)):
        clean = whole[:count]
        noisy, tol = inputs.with_noise(clean, ZETA), TOLERANCE[clean.dim]
        proved, seconds = clocked(partial(rwb.free_barycenter, noisy, zeta=ZETA, tol=tol), budget=0)
        bound = proved.lower_bound
        print(f"{len(noisy)} {name}: bound {bound:.5g}, in {seconds:.0f} s", flush=True)
        print(f"  with tol: {proved.cost / bound - 1:.2%} above, {len(proved)} atoms")
        for size in SIZES:
            start = np.array(clean.flat_points[:size])
            theirs = entropic_free(noisy, start, ZETA, EPSILON[noisy.dim], FREE_ROUNDS).measure
            costs = (
                rwb.free_barycenter(noisy, size, ZETA).cost,
                rwb.costs(noisy, theirs, ZETA).mean(),
            )
            exact, published = (cost / bound - 1 for cost in costs)
            print(f"  {size} atoms: exact {exact:.1%} above, published {published:.0%}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["times", "protocols"])
    parser.add_argument("--data-dir", type=Path, default=Path("data"))
    parser.add_argument("--count", type=int, default=1000, help="of measures, for the protocols")
    given = parser.parse_args()
    sample = rwb.Measures(np.random.default_rng(0).random((3, 400, 2)))
    rwb.free_barycenter(sample, zeta=ZETA, tol=0.1)  # compiles
    threadpool_limits(1)
    if given.part == "times":
        times(given.data_dir)
    else:
        protocols(given.data_dir, given.count)


if __name__ == "__main__":
    main()
