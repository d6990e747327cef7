"""Resolving a user's inputs and options into files and a `Source`."""

from collections.abc import Mapping, Sequence
from os.path import expanduser
from pathlib import Path
from typing import Any

from rwb.errors import InputError
from rwb.io.discovery.find import find_files, guess_reader
from rwb.io.formats import reader_named
from rwb.io.readers.source import Source


def files_and_source(
    inputs: Sequence[str], options: Mapping[str, Any]
) -> tuple[list[Path], Source]:
    """Return the input files and their `Source`. `options` has only the keys that were given."""
    if "" in inputs:  # an unset shell variable must not stand for the current folder
        raise InputError("the name of an input is empty")
    reader = options.get("reader") or guess_reader([Path(expanduser(word)) for word in inputs])
    defaults: dict[str, Any] = {"k": None} if reader_named(reader).holds == "tables" else {}
    source = Source(**{**defaults, **options, "reader": reader})
    files = []
    for word in inputs:
        if not (found := find_files(word, Path(), reader, source.train_first)):
            raise InputError(f"{word}: it matches no file for the {reader} reader")
        files += found
    return files, source
