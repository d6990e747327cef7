"""The losses, misses and false alarms of zeta="auto" and of the suspects, as Markdown tables.

The constants were chosen on the digits 0, 1 and 3, the first 200 chairs, draws 1 and 2 on the other
digits and chairs, synthetic laws, every real set but those in `UNSEEN`, and the half `tuning` of
`noisy_cases.py`. By default this script measures draw 3, on which nothing was chosen. The half
`test` is measured with `--seed 5`, since its draw 3 showed a fault on a line that was then mended.
`real_sets.py` says where each real set comes from.
"""

import argparse
import inspect
import logging
import time
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

import noisy_cases
import real_sets
import rwb
from rwb.barycenter.auto_zeta.doubts import withheld
from rwb.barycenter.auto_zeta.rule import find_shares
from rwb.experiments.robustness import contaminations
from rwb.io.loading.kmeans import reduce

KINDS = [
    "none",
    "far",
    "uneven",
    "background",
    "blots",
    "shared",
    "shifted",
    "mixed",
    "foreign",
    "missing",
]
UNSEEN = "fives", "eights", "teddies"
ATOMS, INPUTS, STRAYS = 60, 100, 15


def spoilt(clean: rwb.Measures, kind: str, level: float, seed: int) -> rwb.Measures:
    points, weights = [mu.points for mu in clean], [mu.weights for mu in clean]
    spoil = getattr(contaminations, kind)
    params = {"strays": STRAYS} if "strays" in inspect.signature(spoil).parameters else {}
    return rwb.Measures(*spoil(points, weights, level, np.random.default_rng(seed), **params))


def spoilt_pictures(pictures: rwb.Measures, kind: str, level: float, seed: int) -> rwb.Measures:
    """Add single pixels, or one round stain, to each picture's ink, and then run k-means."""
    rng, pooled = np.random.default_rng(seed), pictures.flat_points
    centre, radius = pooled.mean(axis=0), np.sqrt(pooled.var(axis=0).sum())
    window, members = np.mgrid[-9:10, -9:10].reshape(2, -1).T, []
    disc = window[np.linalg.norm(window, axis=1).argsort(kind="stable")]
    for ink in pictures:
        count, angle = round(len(ink) * level / (1 - level)), rng.uniform(0, 2 * np.pi)
        if kind == "background":
            pixels = centre + 2 * radius * rng.uniform(-1, 1, (count, 2))
        else:
            pixels = centre + 2 * radius * np.array([np.cos(angle), np.sin(angle)]) + disc[:count]
        pixels = np.unique(np.vstack([ink.points, pixels.round()]), axis=0)
        members.append(reduce(rwb.Measure(pixels), ATOMS, seed))
    return rwb.Measures(members)


def losses(name: str, clean: rwb.Measures, noisy: list[rwb.Measures], level: float) -> None:
    """Print the loss in per cent, then the inputs rejected, and the time over that with ζ given."""
    best, cells, seconds = rwb.free_barycenter(clean, ATOMS, threads=1).cost, [], np.zeros(2)
    for measures in noisy:
        began = time.process_time()
        average = rwb.free_barycenter(measures, ATOMS, "auto", threads=1)
        middle = time.process_time()
        rwb.free_barycenter(measures, ATOMS, level, threads=1)
        seconds += middle - began, time.process_time() - middle
        rejected = f" ({len(average.rejected)})" * bool(len(average.rejected))
        cells.append(f"{100 * (rwb.costs(clean, average).mean() / best - 1):.1f}{rejected}")
    print(f"| {name} | {' | '.join(cells)} | {seconds[0] / seconds[1]:.2f} |", flush=True)


def false_alarms(name: str, clean: rwb.Measures, options: dict[str, object]) -> None:
    """Print what `auto` drops of a clean set, and how often a part of it has a bad input."""
    with withheld() as doubts:
        shares = find_shares(clean).zeta
    rng, parts = np.random.default_rng(3), []
    for size in (size for size in (5, 10, 20, 50) * 3 if size < len(clean)):
        parts.append(clean[rng.choice(len(clean), size, replace=False)])
    rejecting = sum((find_shares(part).zeta == 1).any() for part in parts)
    suspects = [
        rwb.average(part, size=ATOMS, **options).inputs["suspect"].sum() for part in [clean, *parts]
    ]
    print(
        f"| {name} | {len(clean)} | {100 * shares[shares < 1].mean():.1f} | {len(doubts)} "
        f"| {(shares == 1).sum()} | {suspects[0]} | {len(parts)} | {rejecting} "
        f"| {np.count_nonzero(suspects[1:])} |",
        flush=True,
    )


def realistic_noise(data_dir: Path, half: str, seed: int) -> None:
    """Print the losses and warnings on noise that was added before k-means."""
    rows, best = [], {}
    for case in noisy_cases.cases(data_dir, half, seed):
        size = min(ATOMS, int(np.median(case.clean.sizes)))
        if case.data not in best:
            best[case.data] = rwb.free_barycenter(case.clean, size, threads=1).cost
        with withheld() as doubts:
            average = rwb.free_barycenter(case.noisy, size, "auto", threads=1)
        loss = 100 * (rwb.costs(case.clean, average).mean() / best[case.data] - 1)
        rows.append((loss, bool(doubts), case.noise == "none"))
        print(
            f"| {case.data} | {case.noise} | {loss:.1f} | {'warned' if doubts else ''} |",
            flush=True,
        )
    loss, warned, is_clean = map(np.array, zip(*rows, strict=True))
    noisy = ~is_clean
    typical = 3 * np.expm1(np.log1p(loss[noisy].clip(0) / 3).mean())
    print(f"\n{noisy.sum()} noisy and {is_clean.sum()} clean cases; typical loss {typical:.1f} %")
    print(f"Losses above 25 % with no warning: {np.sum(noisy & (loss > 25) & ~warned)}")
    print(f"Warnings where the loss is under 5 %: {np.sum(warned & (loss < 5))}")
    print(
        f"Clean sets that lose over 3 % with no warning: {np.sum(is_clean & (loss > 3) & ~warned)}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data-dir", type=Path, default=Path("data"))
    parser.add_argument("--digits", type=int, nargs="*", default=[2, 4, 5, 6, 7, 8, 9])
    parser.add_argument("--chairs", type=int, nargs="*", default=[200, 400, 600, 800])
    parser.add_argument("--level", type=float, default=0.2)
    parser.add_argument("--seed", type=int, default=3)
    parser.add_argument("--clean", nargs="*", help="the real sets to try; by default all")
    parser.add_argument("--realistic", choices=noisy_cases.HALVES, help="only that half's cases")
    given = parser.parse_args()
    logging.disable(logging.WARNING)
    threadpool_limits(1)
    if given.realistic:
        realistic_noise(given.data_dir, given.realistic, given.seed)
        return
    draw = given.level, given.seed

    print(f"| Set | {' | '.join(KINDS)} | specks in pictures | stains in pictures | Time |")
    print("|---|" + "--:|" * (len(KINDS) + 3))
    mnist, chairs = (given.data_dir / real_sets.REAL_SETS[n].path for n in ("zeros", "chairs"))
    for digit in given.digits:
        pictures = rwb.read(mnist, labels=[digit], count=INPUTS, k="all")
        clean = rwb.Measures([reduce(each, ATOMS, 0) for each in pictures])
        noisy = [spoilt(clean, kind, *draw) for kind in KINDS]
        noisy += [spoilt_pictures(pictures, kind, *draw) for kind in ("background", "blots")]
        losses(f"digit {digit}", clean, noisy, given.level)
    for first in given.chairs:
        clean = rwb.read(chairs, "points", rows_per_measure=ATOMS)[first : first + INPUTS]
        losses(f"chairs from {first}", clean, [spoilt(clean, k, *draw) for k in KINDS], given.level)

    print(
        "\n| Clean set | Inputs | % dropped | Doubts | Rejected | Suspects | Parts tried ", end=""
    )
    print("| with a rejection | with a suspect |\n|---|" + "--:|" * 8)
    for name in real_sets.present(given.data_dir) if given.clean is None else given.clean:
        options = real_sets.REAL_SETS[name].options
        options = {key: options[key] for key in options if key in ("transform", "align", "mirror")}
        clean = real_sets.read(given.data_dir, name)
        clean = clean if clean.dim == 1 else rwb.Measures([reduce(mu, ATOMS, 0) for mu in clean])
        false_alarms(name + " (unseen)" * (name in UNSEEN), clean, options)


if __name__ == "__main__":
    main()
