"""Write one trial's noisy set in full, or its setting's clean set, as .npz or as a long table."""

from dataclasses import replace
from pathlib import Path

from rwb.pipeline.script import run_script

from rwb.experiments.isolated.point_tables import write_long_table
from rwb.experiments.isolated.stored_noise import read_noise
from rwb.experiments.paper.noisy_sets import NoisySets
from rwb.io import store
from rwb.io.atomic import atomic


def main(measures: Path, noise: Path, setting: str, trial: int | None, out: Path) -> None:
    dataset = store.read(measures)
    sets = NoisySets(dataset.measures, read_noise(noise)[setting])
    chosen = sets.clean if trial is None else sets.noisy(trial)
    if out.suffix == ".npz":
        names = dataset.names[: len(chosen)]
        store.save(replace(dataset, measures=chosen, names=names, totals=None), out)
        return
    with atomic(out) as scratch:
        points, weights = [each.points for each in chosen], [each.weights for each in chosen]
        write_long_table(points, weights, scratch)


run_script(main)
