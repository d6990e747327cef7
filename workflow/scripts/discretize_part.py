"""Read some of a large dataset's files, or some of one file's items, for `discretize` to join."""

import json
import logging
from pathlib import Path
from typing import Any

from rwb.pipeline.script import run_script

from rwb.io.atomic import write_text
from rwb.io.discovery.find import find_files
from rwb.io.loading.load import load_part
from rwb.io.loading.parts import save_part
from rwb.io.readers.source import Source


def main(
    origin: dict[str, str],
    source: dict[str, Any],
    seed: int,
    span: list[str],
    share: tuple[int, int],
    found: Path,
    notices: Path,
) -> None:
    """Write one part. `span` names its first and last file, or is empty for all files."""
    held: list[tuple[int, str]] = []

    def hold(record: logging.LogRecord) -> bool:
        """Store a log record for `discretize` to report, and let only errors through now."""
        held.append((record.levelno, record.getMessage()))
        return record.levelno >= logging.ERROR

    logging.getLogger("rwb").addFilter(hold)
    reading = Source(**source)
    root = Path(origin["data_dir"])
    files = find_files(origin["pattern"], root, reading.reader, reading.train_first)
    held.clear()  # the join finds the files too
    first, last = (files.index(Path(name)) for name in span) if span else (0, len(files) - 1)
    save_part(load_part(files, reading, seed, range(first, last + 1), share), found)
    write_text(notices, json.dumps(held))


run_script(main)
