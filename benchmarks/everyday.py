"""rwb beside POT on lines, embeddings, lopsided or ragged sets, and histograms; synthetic."""

from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np
import ot
from scipy.spatial.distance import cdist
from threadpoolctl import threadpool_limits

import rwb
from timing import HEADER, Timed, clocked, show, solving

rng = np.random.default_rng(0)


def ours(x: np.ndarray, y: np.ndarray, zeta: object = 0, **options: object) -> Timed:
    return clocked(
        lambda: rwb.robust_transport(rwb.Measure(x), rwb.Measure(y), zeta, **options).cost
    )


def emd2(x: np.ndarray, y: np.ndarray, costs: Callable[..., np.ndarray] = ot.dist) -> Timed:
    options = {"check_marginals": False, "center_dual": False, "numItermax": 10**9}
    return clocked(lambda: ot.emd2([], [], costs(x, y), **options))


def lines() -> None:
    x, y = rng.normal(size=(2, 100_000))
    theirs = clocked(lambda: ot.emd2_1d(x, y + 0.5))
    for zeta in (0, 0.1):
        show(
            f"one transport, ζ = {zeta}",
            "100,000 on a line",
            ours(x, y + 0.5, zeta),
            "`ot.emd2_1d`",
            theirs,
        )

    for spread, shift in product((1, 3, 10), (0, 1)):
        centres = rng.normal(0, spread, 5) + shift * rng.normal(size=(2, 5))
        x, y = (rng.normal(rng.choice(own, 100_000)) for own in centres)
        theirs = clocked(partial(ot.emd2_1d, x, y))
        data = f"100,000 from five Gaussians, spread by {spread} and shifted by {shift}"
        show("one transport", data, ours(x, y), "`ot.emd2_1d`", theirs)

    samples = rng.normal(size=(100, 10_000))
    few = samples[:, :1000].copy()
    _, seconds = clocked(lambda: np.sort(few).mean(axis=0))
    found = solving(rwb.free_barycenter, rwb.Measures(few[..., None]))
    show(
        "free", "100 × 1000 on a line", found, "sorting", (np.sort(few).var(axis=0).mean(), seconds)
    )
    shifted = samples * rng.uniform(0.5, 2, (100, 1)) + rng.normal(size=(100, 1))
    shifted[:, ::10] = rng.uniform(20, 100, (100, 1000))
    for name, points in (("of one law", samples), ("unlike, a tenth noise", shifted)):
        small, large = (
            solving(rwb.free_barycenter, rwb.Measures(points[:, :n, None]), None, 0.1)
            for n in (1000, 10_000)
        )
        show("free, ζ = 0.1", f"100 × 10,000, {name}", large, "100 × 1000", small)


def partial_lines() -> None:
    def peer(x: np.ndarray, y: np.ndarray) -> float:
        kept = len(x) * 9 // 10
        return ot.partial.partial_wasserstein_1d(x, y, kept, p=1)[2].sum() / kept

    name, (x, y) = "`partial_wasserstein_1d`", rng.normal(size=(2, 5000))
    for shift in (0, 0.5):
        found, theirs = ours(x, y + shift, (0.1, 0.1), z=1), clocked(partial(peer, x, y + shift))
        show("both drop a tenth", f"5000 on a line, {shift} apart", found, name, theirs)
    samples = rng.normal(size=(200, 1000)) + rng.normal(0, 0.3, (200, 1))
    measures = rwb.Measures(samples[..., None])
    found = clocked(lambda: rwb.pairwise(measures, 0.1, z=1, threads=1).sum() / 2)
    theirs = clocked(lambda: sum(peer(a, b) for at, a in enumerate(samples) for b in samples[:at]))
    show("`pairwise`, ζ = 0.1", "200 × 1000 on a line", found, name, theirs)


def circle() -> None:
    def around(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        apart = np.abs(x - y.T)
        return np.minimum(apart, 1 - apart)

    x, y = np.random.default_rng(0).vonmises([[0], [2]], 1, (2, 3000)) / (2 * np.pi) % 1
    theirs = clocked(lambda: ot.wasserstein_circle(x, y, p=2).item())
    found = ours(x, y, metric=around)
    show("one transport", "3000 on a circle", found, "`ot.wasserstein_circle`", theirs)


def repeats() -> None:
    def merged(points: np.ndarray) -> rwb.Measure:
        return rwb.Measure(*np.unique(points, axis=0, return_counts=True))

    def merged_emd2() -> float:
        mu, nu = merged(x), merged(y)
        return ot.emd2(mu.weights, nu.weights, ot.dist(mu.points, nu.points))

    x, y = rng.normal(size=(2, 20_000, 2)) * (np.arange(20_000) % 10 > 0)[:, None]
    beside = clocked(lambda: rwb.robust_transport(merged(x), merged(y)).cost)
    show("one transport", "20,000, a tenth at the origin", ours(x, y), "merged first", beside)
    x, y = rng.integers(5, size=(2, 20_000, 2)).astype(float)
    beside = clocked(merged_emd2)
    show("one transport", "20,000 on a 5 × 5 grid", ours(x, y), "merging, `ot.emd2`", beside)


def transports() -> None:
    for n, k, dim in ((30, 30, 2), (60, 60, 768), (1000, 1000, 384), (50_000, 10, 2)):
        x, y = rng.normal(size=(n, dim)), rng.normal(size=(k, dim))
        show("one transport", f"{n} and {k} in {dim}-D", ours(x, y), "`ot.emd2`", emd2(x, y))
    x, y = rng.normal(size=(2, 2000, 2))
    theirs = emd2(x, y, partial(cdist, metric="cityblock"))
    show("cityblock", "2000 in 2-D", ours(x, y, z=1, metric="cityblock"), "`ot.emd2`", theirs)
    for zeta, shift in (0, 0), (0.1, 0), (0.1, 1):
        pairs = (rng.normal(size=(2, n, 2)) for n in (10_000, 100_000))
        small, large = (ours(x, y + shift, zeta) for x, y in pairs)
        show(f"one transport, ζ = {zeta}", f"100,000 in 2-D, {shift} apart", large, "10,000", small)


def sets() -> None:
    small, large = list(rng.normal(size=(2000, 60, 2))), [rng.normal(size=(2500, 2))]
    nu = rwb.Measure(rng.normal(size=(60, 2)))
    whole, *parts = (
        clocked(lambda Q=Q: rwb.costs(Q, nu, threads=1).sum())
        for Q in map(rwb.Measures, (small + large, small, large))
    )
    show("`costs`", "2000 × 60 and 1 × 2500", whole, "the two parts", tuple(np.sum(parts, axis=0)))

    three = rwb.Measures(rng.normal(size=(3, 100, 2)))
    found, beside = (solving(rwb.free_barycenter, three, size) for size in (64, 65))
    show("free, 64 atoms", "3 × 100", found, "65 atoms", beside)

    weights, matrix = rng.dirichlet(np.ones(60), 100), cdist(*[rng.normal(size=(60, 3))] * 2)
    histograms = rwb.Measures([np.arange(60)] * len(weights), weights)
    pairs = [(a, b) for at, a in enumerate(weights) for b in weights[:at]]
    found = clocked(lambda: rwb.pairwise(histograms, z=1, threads=1, metric=matrix).sum() / 2)
    options = {"check_marginals": False, "center_dual": False}
    theirs = clocked(lambda: sum(ot.emd2(a, b, matrix, **options) for a, b in pairs))
    show("`pairwise` with a matrix", "100 × 60 bins", found, "`ot.emd2`", theirs)


if __name__ == "__main__":
    threadpool_limits(1)
    for n, k, dim in (
        (9, 9, 1),
        (9, 9, 20),
        (400, 400, 20),
        (1000, 1000, 2),
        (3000, 3, 2),
    ):  # compiles
        rwb.free_barycenter(rwb.Measures(rng.normal(size=(2, n, dim))), k)
        rwb.robust_transport(*(rwb.Measure(rng.normal(size=(size, dim))) for size in (n, k)))
    ours(*rng.integers(3, size=(2, 2000, 2)))
    ours(*rng.normal(size=(2, 2000, 2)), 0.1)
    print(HEADER)
    lines()
    partial_lines()
    circle()
    repeats()
    transports()
    sets()
