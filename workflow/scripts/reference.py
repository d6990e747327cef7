"""The barycenter of the noise-free set, against which all `exact` settings of `free` are scored."""

import json
from pathlib import Path
from typing import Any

from rwb.pipeline.script import run_script

from rwb.experiments.paper.setting import free_reference
from rwb.io import store
from rwb.io.atomic import write_text


def main(measures: Path, seed: list[Any], out: Path) -> None:
    write_text(out, json.dumps(free_reference(store.read(measures).measures, seed)))


run_script(main)
