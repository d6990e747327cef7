"""The sets that the benchmarks run on: the paper's where they are present, and else samples."""

import tempfile
from pathlib import Path

import numpy as np
import skimage.data
from scipy.stats import special_ortho_group
from skimage.transform import resize

import rwb
from rwb.barycenter.coresets.draws import uniform
from rwb.datasets.samples import samples
from rwb.experiments.paper.noise import add_noise, shift
from rwb.io.discovery.find import find_files
from rwb.io.loading.load import load
from rwb.io.readers.source import Source
from rwb.measures import Floats

NOISE_LEVELS = {2: 40, 3: 50}  # by dimension, as in the paper's coreset experiments


def digits(data_dir: Path, count: int = 3000, k: int | None = 60) -> tuple[str, rwb.Measures]:
    source = Source("idx", labels=[0], count=count, k=k)
    if files := find_files("MNIST/raw/train-images*", data_dir, "idx"):
        return "digits", load(files, source).measures
    return "digits (sample)", _sample("mnist-sample", count, source)


def chairs(data_dir: Path) -> tuple[str, rwb.Measures]:
    if files := find_files("authors/8Kmeans.matrix_2023_0922", data_dir, "points"):
        return "chairs", load(files, Source("points", rows_per_measure=60, scale=50)).measures
    return "synthetic chairs", _sample("chairs-synthetic", 300, Source("meshes", scale=50))


def bright_digits(
    data_dir: Path, count: int, labels: list[int | str] | None = None
) -> rwb.Measures:
    """Every pixel of MNIST's first digits, weighed by its brightness."""
    source = Source("idx", labels=labels, count=count, k=None, mass="brightness")
    return load(find_files("MNIST/raw/train-images*", data_dir, "idx"), source).measures


def pixels(side: int) -> Floats:
    return np.indices((side, side), float).reshape(2, -1).T


def photograph(name: str, side: int) -> rwb.Measure:
    """One of scikit-image's."""
    picture = resize(np.atleast_3d(getattr(skimage.data, name)()).mean(axis=2), (side, side))
    return rwb.Measure(pixels(side), picture.ravel())


def cells(data_dir: Path, count: int) -> list[Floats]:
    """So many cells, drawn from each of the cytometry samples."""
    rng = np.random.default_rng(0)
    return [rng.permutation(mu.points)[:count] for mu in rwb.read(data_dir / "gvhd")]


def drawn(
    measures: rwb.Measures, count: int, zeta: float = 0, shift_std: float = 0
) -> rwb.Measures:
    """`count` draws with replacement, each with its own noise of mass `zeta`; a tenth shifted."""
    rng, level = np.random.default_rng(0), NOISE_LEVELS[measures.dim]
    sample = uniform(measures, count, rng)
    if shift_std:
        sample = shift(sample, count // 10, shift_std, rng)
    return add_noise(sample, zeta, level, level, rng)


def with_noise(measures: rwb.Measures, zeta: float) -> rwb.Measures:
    level = NOISE_LEVELS[measures.dim]
    return add_noise(measures, zeta, level, level, np.random.default_rng(0))


def in_random_poses(measures: rwb.Measures) -> rwb.Measures:
    rng, dim = np.random.default_rng(0), measures.dim
    turns = special_ortho_group.rvs(dim, len(measures), rng)
    moved = [
        mu.points @ turn + rng.normal(0, 30, dim) for mu, turn in zip(measures, turns, strict=True)
    ]
    return rwb.Measures(moved, [mu.weights for mu in measures])


def _sample(name: str, count: int, source: Source) -> rwb.Measures:
    with tempfile.TemporaryDirectory() as folder:
        return load(samples.write(name, Path(folder), count, 0), source).measures
