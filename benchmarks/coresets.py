"""The solver's coreset beside the whole set and uniform samples, on up to a million measures."""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from threadpoolctl import threadpool_limits

import inputs
import rwb
from rwb.barycenter.coresets.draws import uniform
from rwb.experiments.paper.noise import add_noise, shift
from rwb.plot import canvas
from timing import peak_bytes

ZETA, PER_LAYER, SHIFT_STD = 0.1, 250, 60
# A uniform sample's size, by `per_layer`. These sets have about five layers.
UNIFORM_DRAWS = {PER_LAYER: 1000, 20: 100}
SIZES, SEEDS = (1000, 10_000, 100_000, 1_000_000), 3
COLOURS = {"whole set": canvas.INK, "uniform sample": canvas.ORANGE, "coreset": canvas.BLUE}


def solve(
    method: str, Q: rwb.Measures, seed: int, per_layer: int = PER_LAYER, calibrate: bool = True
) -> tuple[rwb.Measure, float]:
    began, options = time.perf_counter(), {"zeta": ZETA, "seed": seed, "threads": 1}
    if method == "uniform sample":
        Q = uniform(Q, UNIFORM_DRAWS[per_layer], np.random.default_rng(seed))
    elif method == "coreset":
        options |= {"per_layer": per_layer, "calibrate": calibrate}
    return rwb.free_barycenter(Q, **options), time.perf_counter() - began


def against_size(base: rwb.Measures, sizes: list[int], path: Path) -> None:
    """Means over the seeds. The whole set is solved once, and a million only with one seed."""
    rows: dict[str, list[tuple[float, float]]] = {method: [] for method in COLOURS}
    print("| m | Method | Seconds | Above the whole set's cost, by seed |\n|--:|---|--:|---|")
    for m in sizes:
        Q = inputs.drawn(base, m, ZETA, SHIFT_STD)
        for method, row in rows.items():
            seeds = 1 if method == "whole set" or m == SIZES[-1] else SEEDS
            runs = [solve(method, Q, seed) for seed in range(seeds)]
            if method == "whole set":
                best, excess = runs[0][0].cost, [0.0]
            else:
                excess = [rwb.costs(Q, found, ZETA).mean() / best - 1 for found, _ in runs]
            row.append((np.mean([seconds for _, seconds in runs]), 100 * np.mean(excess)))
            shown = ", ".join(f"{share:.4%}" for share in excess)
            print(f"| {m:,} | {method} | {row[-1][0]:.3g} | {shown} |", flush=True)
            del runs

    figure = Figure((10, 3.8), layout="constrained")
    left, right = figure.subplots(1, 2)
    for method, row in rows.items():
        for axes, values in zip((left, right), np.transpose(row), strict=True):
            axes.plot(sizes, values, "o-", color=COLOURS[method], label=method)
            axes.set(xscale="log", xlabel="measures, m")
    left.set(yscale="log", ylabel="seconds on one thread")
    right.set(ylabel="cost above the whole set's, %")
    left.legend(frameon=False)
    canvas.save(figure, path)


def from_one_array(base: rwb.Measures, m: int) -> str:
    """As a user would: arrays that they keep, a set built from them, and its barycenter."""
    threadpool_limits(1)
    solve("coreset", inputs.drawn(base, 2000, ZETA), 0)
    some = inputs.drawn(base, 10_000, ZETA, SHIFT_STD)
    full = [mu for mu in some if len(mu) == some.sizes.max()]
    chosen = np.random.default_rng(0).integers(len(full), size=m)
    points = np.array([mu.points for mu in full])[chosen]
    weights = np.array([mu.weights for mu in full])[chosen]
    began = time.perf_counter()
    Q = rwb.Measures(points, weights)
    built, (_, solved) = time.perf_counter() - began, solve("coreset", Q, 0)
    peak = peak_bytes()
    share = peak / (points.nbytes + weights.nbytes)
    return (
        f"m = {m:,}: built in {built:.2f} s, solved in {solved:.2f} s, peak {share:.2f}× the arrays"
    )


def against_shift(chairs: rwb.Measures) -> None:
    """90 chairs shifted, and 20 draws a layer: the mean excess over ten draws of everything."""
    print("| σ | Uniform | Coreset | Calibrated |\n|--:|--:|--:|--:|")
    for std in (50, 100, 150):
        excess = []
        for seed in range(10):
            rng = np.random.default_rng(seed)
            Q = add_noise(shift(chairs, 90, std, rng), ZETA, 50, 50, rng)
            methods = ("uniform sample", False), ("coreset", False), ("coreset", True)
            found = [solve(method, Q, seed, 20, calibrate)[0] for method, calibrate in methods]
            best = solve("whole set", Q, seed)[0].cost
            excess.append([rwb.costs(Q, one, ZETA).mean() / best - 1 for one in found])
        print(f"| {std} |", *(f"{share:.2%} |" for share in np.mean(excess, axis=0)), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data-dir", type=Path, default=Path("data"))
    parser.add_argument("--up-to", type=int, default=SIZES[-1], help="the largest m")
    parser.add_argument("--plot", type=Path, default=Path("results/coreset-against-size.png"))
    given = parser.parse_args()
    (_, digits), sizes = inputs.digits(given.data_dir), [m for m in SIZES if m <= given.up_to]
    solve("coreset", inputs.drawn(digits, 2000, ZETA), 0)  # compiles
    threadpool_limits(1)
    for m in sizes[-2:]:
        with ProcessPoolExecutor(1, get_context("forkserver")) as child:
            print(child.submit(from_one_array, digits, m).result(), flush=True)
    against_shift(inputs.chairs(given.data_dir)[1])
    against_size(digits, sizes, given.plot)


if __name__ == "__main__":
    main()
