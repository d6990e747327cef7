"""Solve all trials of some settings of an experiment's grid, and compute their costs."""

import json
import logging
from pathlib import Path
from typing import Any

from rwb.pipeline.script import run_script

from rwb.experiments.isolated.stored_noise import read_noise
from rwb.experiments.paper.noisy_sets import NoisySets
from rwb.experiments.paper.setting import solve_setting
from rwb.io import store
from rwb.io.atomic import write_text
from rwb.io.guards.errors import read_json


def main(
    measures: Path,
    noise: Path,
    protocol: str,
    experiment: str,
    options: dict[str, Any],
    constants: dict[str, float],
    seed: list[Any],
    rows: Path,
    reference: Path | None = None,
    pictured: str = "",
    scene: Path | None = None,
) -> None:
    """Write the rows. `scene` gets what the picture of the setting `pictured` shows."""
    data, solved = store.read(measures).measures, []
    known = read_json(reference) if reference else None
    for name, stored in read_noise(noise).items():
        sets = NoisySets(data, stored)
        found, shown = solve_setting(sets, protocol, constants, experiment, options, seed, known)
        solved += [row | {"setting": name} for row in found]
        if name == pictured and shown and scene:
            shown.save(scene)
    write_text(rows, json.dumps(solved))


# Keep the trials' warnings off the console. The log and the column `converged` show them.
run_script(main, console_level=logging.ERROR)
