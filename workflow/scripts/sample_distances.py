"""Compute `wd` for our rows in all experiments on a sample, with a single import of POT."""

import json
from pathlib import Path

from rwb.pipeline.script import run_script

from rwb.experiments.paper.results import distance_key, wd_of
from rwb.io.atomic import write_text
from rwb.io.guards.errors import read_json


def main(solved: list[Path], distances: Path) -> None:
    rows = (row for path in solved for row in read_json(path) if row["barycenter"])
    write_text(distances, json.dumps({distance_key(row): wd_of(row) for row in rows}))


run_script(main)
