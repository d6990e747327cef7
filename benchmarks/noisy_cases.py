"""Real sets with synthetic noise as real data has it: put in before k-means, not after.

The kinds of noise follow MNIST-C (Mu and Gilmer, 2019), ModelNet40-C (Sun and others, 2022) and
the models of Huber and Tukey. The halves `tuning` and `test` share the kinds, but no draw and,
except for the two sets of reaction times, no input.
"""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.random import Generator

import real_sets
import rwb
from rwb.io.loading.kmeans import reduce

Cloud = np.ndarray  # points of equal weight
Noise = Callable[[list[Cloud], Generator], list[Cloud]]
HALVES = "tuning", "test"


class Case(NamedTuple):
    data: str
    noise: str  # "none" in a clean case
    clean: rwb.Measures
    noisy: rwb.Measures


def cases(data_dir: Path, half: str, seed: int = 0) -> Iterator[Case]:
    """Yield every set of this half, clean and with each noise that suits it."""
    side = HALVES.index(half)
    rng = np.random.default_rng([side, seed])
    for name, clouds, size, noises in _sets(data_dir, side, rng):
        clean = _reduced(clouds, size)
        yield Case(name, "none", clean, clean)
        for kind, noise in noises.items():
            yield Case(name, kind, clean, _reduced(noise(clouds, rng), size))


def _reduced(clouds: list[Cloud], size: int) -> rwb.Measures:
    return rwb.Measures([reduce(rwb.Measure(cloud), size, 0) for cloud in clouds])


def _sets(
    data_dir: Path, side: int, rng: Generator
) -> Iterator[tuple[str, list[Cloud], int, dict[str, Noise]]]:
    """Yield each set's name, its inputs, the points that k-means leaves of each, and its noises."""

    def some(noises: dict[str, Noise], count: int) -> dict[str, Noise]:
        return {str(kind): noises[kind] for kind in rng.permutation(list(noises))[:count]}

    mnist = data_dir / real_sets.REAL_SETS["zeros"].path
    digits = [(0, 3, 4, 7, 1), (2, 5, 6, 8, 9)][side]
    for digit, count, size in zip(digits, (40, 20, 60, 30, 30), (60, 60, 30, 60, 30), strict=True):
        read = rwb.read(mnist, labels=[digit], count=2 * count, k="all")
        ink = [mu.points for mu in read]
        noises = _on_pictures(28) | _on_shapes(ink[count:])
        yield f"digit {digit}", ink[:count], size, some(noises, 7)
    folders = [
        ("silhouettes/apple", "silhouettes/bone"),
        ("silhouettes/horse", "silhouettes/teddy"),
    ]
    for folder, size in zip(folders[side], (60, 200), strict=True):
        ink = [_on_small_canvas(mu.points) for mu in rwb.read(data_dir / folder, k="all")]
        yield Path(folder).name, ink, size, some(_on_pictures(64) | _on_shapes(ink), 7)

    chairs = rwb.read(data_dir / real_sets.REAL_SETS["chairs"].path, "points", rows_per_measure=60)
    for first, size in (500 * side, 60), (500 * side + 100, 30):
        scans = [_scanned(mu, rng) for mu in chairs[first : first + 60]]
        yield (
            f"chairs from {first}",
            scans[:30],
            size,
            _on_scans() | some(_on_shapes(scans[30:]), 2),
        )

    for dim, points, size in [(1, 200, 200), (2, 60, 60), (3, 600, 60), (5, 200, 200)]:
        draws = rng.normal(rng.normal(0, 0.15, (20, 1, dim)), size=(20, points, dim))
        yield f"Gaussian in {dim}-D", list(draws), size, some(_among_samples(), 5)
    skewed = list(rng.gamma(3, size=(20, 400, 2)))
    yield "Gamma(3)", skewed, 60, some(_among_samples(), 3)
    for name in [("kilpisjarvi", "lotka_volterra"), ("earn_height", "one_comp")][side]:
        chains = [mu.points for mu in real_sets.read(data_dir, name)]
        halves = [half for chain in _whitened(chains) for half in np.split(chain, 2)]
        yield name, halves, 60, _in_chains() | some(_among_samples(), 2)

    files = sorted((data_dir / "gvhd").iterdir())[side::2]
    cells = [pd.read_csv(path).to_numpy(float)[:4000] for path in files]
    gates = [np.loadtxt(data_dir / "gvhd-gates" / path.name)[:4000] for path in files]
    parts = [
        (part[gate > 0], part[gate == 0])
        for sample, labels in zip(cells, gates, strict=True)
        for part, gate in zip(np.split(sample, 4), np.split(labels, 4), strict=True)
    ]
    gated, ungated = map(list, zip(*parts, strict=True))
    for size in 60, 30:
        yield f"cells in {size} points", gated, size, _in_cells(ungated)

    times = pd.read_csv(data_dir / "speed-accuracy/times.csv.gz").query("not censor")
    of_people = [own[["rt"]].to_numpy() for _, own in times.groupby("cell")][side::2]
    yield "speed-accuracy", of_people, 60, _in_reaction_times()
    of_subjects = [mu.points for mu in real_sets.read(data_dir, "reaction_times")]
    yield "reaction times", [each[side::2] for each in of_subjects], 200, _in_reaction_times()
    storms = [mu.points for mu in real_sets.read(data_dir, "storms")][side::2]
    yield "storms", storms, 60, _in_positions()


def _on_pictures(width: int) -> dict[str, Noise]:
    def with_ink(draw: Callable[[Generator], Cloud], share_of_inputs: float = 1) -> Noise:
        def add(ink: Cloud, rng: Generator) -> Cloud:
            pixels = draw(rng).round().clip(0, width - 1)
            return np.unique(np.vstack([ink, pixels]), axis=0)

        return _in_some(add, share_of_inputs)

    def path(corners: Cloud) -> Cloud:
        return np.linspace(corners[:-1], corners[1:], 2 * width, axis=1).reshape(-1, 2)

    def across(rng: Generator, corners: int) -> Cloud:
        ends = np.c_[[0.05, 0.95], rng.uniform(0.1, 0.9, 2)][:, :: rng.choice([-1, 1])]
        return width * np.linspace(*ends, corners)

    def zigzag(rng: Generator) -> Cloud:
        line = path(across(rng, 7) + width / 14 * (-1) ** np.arange(7)[:, None] * [1, -1])
        return np.vstack([line, line + 0.5])

    def salt(share: float, rng: Generator) -> Cloud:
        return rng.integers(width, size=(round(share * width**2), 2))

    def spatter(rng: Generator) -> Cloud:
        return rng.normal(rng.uniform(0, width, (5, 1, 2)), width / 40, (5, width // 2, 2)).reshape(
            -1, 2
        )

    frame = path((width - 1) * np.array([[0, 0], [0, 1], [1, 1], [1, 0], [0, 0]]))
    underline = path(width * np.array([[0.1, 0.03], [0.9, 0.03]]))
    return {
        "zigzag": with_ink(zigzag),
        "dotted line": with_ink(lambda rng: across(rng, width // 2)),
        "frame": with_ink(lambda rng: frame, 0.25),
        "underline": with_ink(lambda rng: underline, 0.4),
        **{f"salt {s:.1%}": with_ink(partial(salt, s)) for s in (0.005, 0.02, 0.05)},
        "spatter": with_ink(spatter),
    }


def _on_shapes(others: list[Cloud]) -> dict[str, Noise]:
    def heavy_strays(cloud: Cloud, rng: Generator) -> Cloud:
        count = rng.integers(1, 4)
        places = cloud.mean(axis=0) + 3 * _radius(cloud) * _directions(count, cloud, rng)
        return np.vstack([cloud, places.repeat(len(cloud) // (8 * count), axis=0)])

    def of_another_kind(cloud: Cloud, rng: Generator) -> Cloud:
        other = others[rng.integers(len(others))]
        return cloud.mean(axis=0) + np.roll(other - other.mean(axis=0), 1, axis=1)

    def cut_out(cloud: Cloud, rng: Generator) -> Cloud:
        distances = np.linalg.norm(cloud - rng.choice(cloud), axis=1)
        return cloud[distances > np.quantile(distances, 0.25)]

    return {
        "heavy strays": _in_some(heavy_strays),
        "another kind": _in_some(of_another_kind, 0.2),
        "part cut out": _in_some(cut_out, 0.5),
    }


def _on_scans() -> dict[str, Noise]:
    def box(share: float, grown: float, cloud: Cloud, rng: Generator) -> Cloud:
        low, high = cloud.min(axis=0), cloud.max(axis=0)
        corners = low - grown * (high - low), high + grown * (high - low)
        return np.vstack([cloud, rng.uniform(*corners, (round(share * len(cloud)), 3))])

    def impulses(cloud: Cloud, rng: Generator) -> Cloud:
        steps = 0.5 * _radius(cloud) * rng.choice([-1, 1], cloud.shape)
        return cloud + steps * (rng.random((len(cloud), 1)) < 0.1)

    def floor(cloud: Cloud, rng: Generator) -> Cloud:
        points = cloud.mean(axis=0) + 1.5 * _radius(cloud) * rng.uniform(
            -1, 1, (len(cloud) // 5, 3)
        )
        points[:, 2] = cloud[:, 2].min()
        return np.vstack([cloud, points])

    return {
        "box": _in_some(partial(box, 0.2, 0)),
        "wide box": _in_some(partial(box, 0.1, 0.4)),
        "impulses": _in_some(impulses),
        "floor": _in_some(floor, 0.5),
    }


def _among_samples() -> dict[str, Noise]:
    def mixed(share: float, away: float, wide: float, cloud: Cloud, rng: Generator) -> Cloud:
        deviation = cloud.std(axis=0)
        centre = cloud.mean(axis=0) + away * deviation * _directions(1, cloud, rng)
        return _replaced(cloud, share, rng.normal(centre, wide * deviation, cloud.shape), rng)

    def t_tails(cloud: Cloud, rng: Generator) -> Cloud:
        draws = cloud.mean(axis=0) + cloud.std(axis=0) * rng.standard_t(1.5, cloud.shape)
        return _replaced(cloud, 0.2, draws, rng)

    return {
        "3 deviations away": _in_some(partial(mixed, 0.15, 3, 1)),
        "6 deviations away": _in_some(partial(mixed, 0.1, 6, 1)),
        "a clump 4 deviations away": _in_some(partial(mixed, 0.2, 4, 0.3)),
        "3 times as wide": _in_some(partial(mixed, 0.2, 0, 3)),
        "6 times as wide": _in_some(partial(mixed, 0.1, 0, 6)),
        "t-tails": _in_some(t_tails),
    }


def _in_chains() -> dict[str, Noise]:
    def stuck(chain: Cloud, rng: Generator) -> Cloud:
        return rng.normal(3 * _directions(1, chain, rng), 0.05, chain.shape)

    def burn_in(chain: Cloud, rng: Generator) -> Cloud:
        fading = np.exp(-np.arange(len(chain)) / (0.05 * len(chain)))[:, None]
        return chain + 12 * _directions(1, chain, rng) * fading

    return {"stuck": _in_some(stuck, 0.2), "burn-in": _in_some(burn_in)}


def _in_cells(ungated: list[Cloud]) -> dict[str, Noise]:
    def saturated(cells: Cloud, rng: Generator) -> Cloud:
        at_limit = np.where(rng.random(cells.shape) < 0.4, 1023, cells)
        return _replaced(cells, 0.05, at_limit, rng)

    return {
        "ungated": lambda clouds, rng: list(map(np.vstack, zip(clouds, ungated, strict=True))),
        "saturated": _in_some(saturated),
    }


def _in_reaction_times() -> dict[str, Noise]:
    def lapses(share: float, times: Cloud, rng: Generator) -> Cloud:
        return _replaced(times, share, rng.uniform(0, 10 * np.median(times), times.shape), rng)

    return {
        "few lapses": _in_some(partial(lapses, 0.03)),
        "many lapses": _in_some(partial(lapses, 0.1)),
        "slipped decimals": _in_some(lambda times, rng: _replaced(times, 0.02, 10 * times, rng)),
    }


def _in_positions() -> dict[str, Noise]:
    return {
        "at (0, 0)": _in_some(lambda at, rng: _replaced(at, 0.1, 0 * at, rng), 0.4),
        "wrong sign": _in_some(lambda at, rng: _replaced(at, 0.05, at * [-1, 1], rng)),
    }


def _in_some(change: Callable[[Cloud, Generator], Cloud], share_of_inputs: float = 1) -> Noise:
    def noise(clouds: list[Cloud], rng: Generator) -> list[Cloud]:
        chosen = rng.permutation(len(clouds)) < share_of_inputs * len(clouds)
        return [
            change(c, rng) if is_chosen else c for c, is_chosen in zip(clouds, chosen, strict=True)
        ]

    return noise


def _replaced(cloud: Cloud, share: float, others: Cloud, rng: Generator) -> Cloud:
    return np.where(rng.permutation(len(cloud))[:, None] < share * len(cloud), others, cloud)


def _directions(count: int, cloud: Cloud, rng: Generator) -> Cloud:
    directions = rng.normal(size=(count, cloud.shape[1]))
    return directions / np.linalg.norm(directions, axis=1, keepdims=True)


def _radius(cloud: Cloud) -> float:
    return float(np.sqrt(cloud.var(axis=0).sum()))


def _on_small_canvas(ink: Cloud) -> Cloud:
    """Centre a silhouette on 64 × 64 pixels, with a radius of 12."""
    return np.unique((32 + 12 * (ink - ink.mean(axis=0)) / _radius(ink)).round(), axis=0)


def _scanned(chair: rwb.Measure, rng: Generator) -> Cloud:
    """Draw 600 points around a chair's 60, which are all that its table has."""
    drawn = rng.choice(chair.points, 600, p=chair.weights)
    return rng.normal(drawn, 0.06 * _radius(drawn))


def _whitened(chains: list[Cloud]) -> list[Cloud]:
    pooled = np.vstack(chains)
    root = np.linalg.cholesky(np.cov(pooled.T))
    return [np.linalg.solve(root, (chain - pooled.mean(axis=0)).T).T for chain in chains]
