"""All trials of some settings of an experiment's grid."""

import json
import logging
from pathlib import Path
from typing import Any

from rwb.experiments.paper.setting import solve_setting
from rwb.io import store
from rwb.io.atomic import write_text
from rwb.io.guards.errors import read_json

CONSOLE_LEVEL = logging.ERROR  # every trial may warn; the log and the column `converged` tell


def run(
    measures: Path,
    protocol: str,
    experiment: str,
    settings: dict[str, dict[str, Any]],
    constants: dict[str, float],
    trials: int,
    seed: list[Any],
    rows: Path,
    reference: Path | None = None,
    pictured: str = "",
    scene: Path | None = None,
) -> None:
    """`scene` gets what the picture of the setting `pictured` shows."""
    data, solved = store.read(measures).measures, []
    ref = read_json(reference) if reference else None
    for name, each in settings.items():
        found, shown = solve_setting(data, protocol, constants, experiment, each, trials, seed, ref)
        solved += [row | {"setting": name} for row in found]
        if name == pictured and shown and scene:
            shown.save(scene)
    write_text(rows, json.dumps(solved))
