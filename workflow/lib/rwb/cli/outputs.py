"""Writing a command's output. Paths are checked before solving, so that no result is lost."""

import os
import sys
from collections.abc import Iterable
from pathlib import Path

from rwb.errors import InputError
from rwb.io.atomic import full_disk_named, write_text
from rwb.progress import log


def check_places(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    taken = {path.resolve(): "an input" for path in inputs if path}
    for path in filter(None, outputs):
        if path.resolve() in taken:
            raise InputError(f"{path}: it is also {taken[path.resolve()]}; choose another name")
        taken[path.resolve()] = "another output"
        folder = next((parent for parent in path.absolute().parents if parent.exists()), path)
        if path.is_dir() or not folder.is_dir() or not os.access(folder, os.W_OK):
            raise InputError(f"{path}: a file cannot be written there")


def warn_if_misnamed(table: Path) -> None:
    """Say so if a table's name promises another format than the CSV that it will be."""
    suffix = table.suffix.lower()
    if suffix[1:2].isalpha() and suffix not in (".csv", ".txt", ".dat"):
        log.warning("%s: it is written as CSV, although its name ends in %s", table, table.suffix)


def write_or_print(text: str, path: Path | None) -> None:
    if path:
        write_text(path, text)
        return
    try:
        with full_disk_named("standard output"):
            sys.stdout.write(text)
            sys.stdout.flush()
    except UnicodeEncodeError as error:
        raise InputError(f"standard output cannot take this text ({error}); use --out") from None
