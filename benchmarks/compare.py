"""rwb beside POT and HiGHS, as a Markdown table. It takes half an hour, on an idle machine."""

import argparse
import itertools
import logging
import resource
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

import curve
import inputs
import peers
import rwb
from timing import clocked

Timed = tuple[float, float]  # objective, seconds
PARTS = ["peers", "scaling", "coreset", "large", "curve"]
PER_LAYER = 3000


def show(work: str, name: str, ours: Timed, beside: str, theirs: Timed) -> None:
    cells = [
        work,
        name,
        f"{ours[1]:.3g}",
        beside,
        f"{theirs[1]:.3g}",
        f"{theirs[1] / ours[1]:.3g}×",
    ]
    print("|", " | ".join([*cells, f"{ours[0]:.6g}", f"{theirs[0]:.6g}"]), "|", flush=True)


def solving(solver: Callable[..., rwb.Barycenter], *problem: object, **options: object) -> Timed:
    return clocked(lambda: solver(*problem, **{"threads": 1} | options).cost)


def costs(name: str, measures: rwb.Measures) -> None:
    nu = measures[0]
    ours = clocked(lambda: rwb.costs(measures, nu, threads=1).mean())
    theirs = clocked(peers.emd_loop(measures, nu))
    show(f"`costs`, m = {len(measures)}", name, ours, "`ot.emd2`", theirs)


def fixed(name: str, measures: rwb.Measures, zeta: float) -> None:
    support = measures[0].points
    ours = solving(rwb.fixed_barycenter, measures, support, zeta)
    theirs = clocked(peers.highs(measures, support, zeta))
    show(f"fixed, m = {len(measures)}, ζ = {zeta}", name, ours, "HiGHS", theirs)


def free(name: str, measures: rwb.Measures, peer_steps: tuple[int, ...]) -> None:
    """POT is scored outside its time. Our time to its cost is that of the least `max_iter`."""
    start, work = measures[0].points, f"free, m = {len(measures)}"
    solve = partial(rwb.free_barycenter, measures, init=start)
    for steps in peer_steps:
        found, seconds = clocked(peers.free_support(measures, start, steps))
        theirs, beside = (rwb.costs(measures, found).mean(), seconds), f"POT, {steps} steps"
        if steps == peer_steps[0]:
            show(f"{work}, to the end", name, solving(solve), beside, theirs)
        for enough in itertools.count(1):
            if (reached := solve(max_iter=enough)).cost <= theirs[0] or reached.converged:
                break
        show(f"{work}, to POT's cost", name, solving(solve, max_iter=enough), beside, theirs)


def scaling(name: str, base: rwb.Measures) -> None:
    solve = partial(solving, rwb.free_barycenter, zeta=0.1, init=base[0].points)
    small, large = inputs.drawn(base, 3000, 0.1), inputs.drawn(base, 30_000, 0.1)
    # In turns, so that a slow spell of the machine cannot fall on one side alone.
    rounds = [(solve(small), solve(large), solve(large, threads=2)) for _ in range(3)]
    few, one, two = map(min, zip(*rounds, strict=True))
    show("free, m = 3000", name, few, "m = 30,000", one)
    show("free, m = 30,000, two threads", name, two, "one thread", one)
    with ProcessPoolExecutor(1, get_context("forkserver")) as child:
        peak = child.submit(peak_megabytes, base).result()
    print(f"| the same: peak memory {peak:.0f} MB | {name} |")


def coreset(name: str, base: rwb.Measures) -> None:
    """Means over three seeds, since each solve ends in a local minimum of its own."""
    solve = partial(rwb.free_barycenter, inputs.drawn(base, 100_000, 0.1), zeta=0.1, threads=1)
    runs = []
    for seed in range(3):
        found, seconds = clocked(partial(solve, per_layer=PER_LAYER, calibrate=True, seed=seed))
        cost, scoring = clocked(partial(getattr, found, "cost"), budget=0)
        runs.append([(cost, seconds), (cost, seconds + scoring), solving(solve, seed=seed)])
    alone, scored, whole = np.mean(runs, axis=0)
    show(f"free, m = 100,000, calibrated, Γ = {PER_LAYER}", name, alone, "no coreset", whole)
    show("the same, and reading its `cost`", name, scored, "no coreset", whole)


def peak_megabytes(base: rwb.Measures) -> float:
    rwb.free_barycenter(inputs.drawn(base, 30_000, 0.1), zeta=0.1, threads=2)
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def large(k: int) -> None:
    name, measures = inputs.synthetic_chairs(30, k)
    costs(name, measures)
    for count in (2, 10) if k <= 200 else (2,):
        fixed(name, rwb.Measures(list(measures)[1 : count + 1]), 0)
    free(name, measures, (100,))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data-dir", type=Path, default=Path("data"))
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--plot", type=Path, default=Path("results/objective-against-time.png"))
    given = parser.parse_args()
    sets = [inputs.digits(given.data_dir), inputs.chairs(given.data_dir)]
    rwb.free_barycenter(inputs.drawn(sets[0][1], 10), per_layer=3)  # compiles
    logging.getLogger("rwb").addHandler(logging.NullHandler())  # `max_iter` is low on purpose
    threadpool_limits(1)

    print("| Work | Data | Seconds | Beside | Seconds | Ratio | Our objective | Theirs |")
    print("|---|---|--:|---|--:|--:|--:|--:|")
    for name, base in sets:
        if "peers" in given.only:
            costs(name, inputs.drawn(base, 3000))
            for zeta in (0, 0.2):
                fixed(name, inputs.drawn(base, 100, zeta), zeta)
            free(name, inputs.drawn(base, 1000), (100, 20))
        if "scaling" in given.only:
            scaling(name, base)
        if "coreset" in given.only:
            coreset(name, base)
    if "large" in given.only:
        large(200)
        large(600)
    if "curve" in given.only:
        curve.draw(given.data_dir, given.plot)


if __name__ == "__main__":
    main()
