"""Finding the files of a dataset, and the reader for them."""

import re
from collections.abc import Sequence
from os.path import expanduser, isfile
from pathlib import Path

from rwb.errors import InputError
from rwb.io.discovery.kinds import (
    ending_in,
    holds_numbers,
    idx_folder,
    idx_name,
    is_aside,
    is_text,
    reader_of,
)
from rwb.io.discovery.sifting import sift
from rwb.io.discovery.walk import files_below, matches
from rwb.io.formats import READERS, reader_named
from rwb.io.guards import foreign, raw
from rwb.io.guards.errors import naming
from rwb.io.guards.notices import gathered
from rwb.spelling import option


def find_files(pattern: str, root: Path, reader: str, train_first: bool = False) -> list[Path]:
    """Return the sorted files that a glob, a file or a folder refers to; [] if nothing matches."""
    its = reader_named(reader)
    place = root / expanduser(pattern)
    if isfile(place) and not its.package:  # noqa: PTH113
        return [place]
    with gathered():
        found = matches(place)
        if its.package:
            return [path for path in found if path.is_dir()]
        below = [file for path in found if path.is_dir() for file in files_below(path)]
    named = [path for path in found if path.is_file() and not is_aside(path)]
    files = sorted({*named, *(path for path in below if not is_aside(path))})
    # A glob may name files whose suffix says nothing, as those of the authors' tables do.
    files = sift(files, reader, place, otherwise=named)
    return sorted(files, key=lambda path: not _is_for_training(path)) if train_first else files


def companions(files: Sequence[Path], reader: str) -> list[Path]:
    """Return the other files that are needed to read `files`, such as label files."""
    if READERS[reader].has_label_files:
        return sorted({labels for path in files if (labels := idx_label_file(path))})
    if READERS[reader].package:
        return sorted(file for folder in files for file in files_below(folder))
    return []


def guess_reader(paths: Sequence[Path]) -> str:
    """Return the one reader that fits these files, folders and patterns."""
    examples: dict[str, Path] = {}
    for path in paths:
        if not (matched := matches(path)):
            raise InputError(f"{path}: no such file or folder")
        files = [file for at in matched for file in (files_below(at) if at.is_dir() else [at])]
        if not (files := [file for file in files if not is_aside(file)]):
            raise InputError(f"{path}: it holds no file that can be read")
        if not (found := _readers_of(files)):
            _refuse_foreign(files)
            raise InputError(
                f"{path}: cannot tell how to read it; "
                f"name one of the readers {', '.join(READERS)} with {option('reader')}"
            )
        examples |= found
    if len(examples) != 1:
        kinds = ", ".join(f"{path} is for {reader}" for reader, path in examples.items())
        raise InputError(f"the inputs must be of one kind, but {kinds or 'there are none'}")
    return next(iter(examples))


def idx_label_file(images: Path) -> Path | None:
    """Find the label file of an IDX image file: beside it, or in a folder of its own name there."""
    wanted = idx_name(images).replace("images", "labels").replace("idx3", "idx1")
    beside = [path for path in idx_folder(images).glob("*") if idx_name(path) == wanted]
    nested = [path for folder in beside for path in folder.glob("*") if idx_name(path) == wanted]
    files = [path for path in sorted(beside) + sorted(nested) if path.is_file()]
    return files[0] if files and wanted != idx_name(images) else None


def _is_for_training(path: Path) -> bool:
    """Tell whether `train` is a word in the name of the file or of its folder."""
    return "train" in re.findall("[a-z]+", f"{path.parent.name} {path.name}".lower())


def _readers_of(files: list[Path]) -> dict[str, Path]:
    """Return the readers that the files' suffixes suggest, each with an example file."""
    usual = [file for reader in READERS.values() for file in ending_in(files, reader.endings)]
    rarer = [file for reader in READERS.values() for file in ending_in(files, reader.rarer)]
    others = rarer or ending_in(files, READERS["points"].last_resort)
    # Notes lie beside data of every kind.
    if not usual or (others and all(is_text(file) and not holds_numbers(file) for file in usual)):
        usual = others
    found = {reader_of(file): file for file in usual}
    if len(found) > 1:
        found = {reader_of(file): file for file in usual if not is_text(file)}
    return found


def _refuse_foreign(files: list[Path]) -> None:
    """Refuse the largest file, which is most likely the data, if it is in an unsupported format."""
    largest = max(files, key=lambda file: file.stat().st_size)
    with naming(largest):
        foreign.check_content(raw.first_bytes(largest, 512))
        foreign.check_name(largest)
