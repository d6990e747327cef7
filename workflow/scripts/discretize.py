"""Read a dataset's files, and write measures.npz and a record with their checksums."""

import hashlib
import json
import os
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from rwb.pipeline.script import run_script

from rwb.datasets.origin import files_of
from rwb.io import store
from rwb.io.atomic import write_text
from rwb.io.discovery.find import companions
from rwb.io.guards.errors import read_json
from rwb.io.guards.notices import gathered, notice
from rwb.io.loading.load import load
from rwb.io.loading.parts import join, read_part
from rwb.io.readers.source import Source


def main(
    origin: dict[str, str],
    source: dict[str, Any],
    seed: int,
    parts: list[Path],
    notices: list[Path],
    measures: Path,
    record: Path,
) -> None:
    """Write the dataset's measures and its record.

    The files are looked up again here, as their names may be too many for a command line. A large
    dataset arrives as `parts` and their `notices`, and is only joined.
    """
    reading = Source(**source)
    with TemporaryDirectory() as scratch, gathered():
        root = Path(origin.get("data_dir", scratch))
        files = files_of(origin, reading, Path(scratch), seed)
        if parts:
            _repeat(notices)
            dataset = join(map(read_part, parts), files, reading, seed)
        else:
            dataset = load(files, reading, seed)
        if dataset.advice:
            notice(files[0], dataset.advice)
        checksums = {
            os.path.relpath(path, root): _sha256(path)
            for path in (*files, *companions(files, reading.reader))
            if path.is_file()
        }
    found = dataset.measures
    shape = {"measures": len(found), "points": int(found.sizes.max()), "dim": found.dim}
    store.save(dataset, measures)
    write_text(
        record, json.dumps(shape | {"axes": dataset.axes, "sha256": checksums}, indent=1) + "\n"
    )


def _repeat(notices: list[Path]) -> None:
    """Log each of the parts' notices once, although several parts may have read the same file."""
    held = (entry for path in notices for entry in read_json(path))
    for message, level in {message: level for level, message in held}.items():
        place, _, what = message.partition(": ")
        notice(place, what, level)


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


run_script(main)
