"""Selecting a folder's files for a reader, and reporting those that are left out."""

import re
from collections.abc import Callable
from pathlib import Path

from rwb.io.discovery.kinds import (
    ending_in,
    holds_numbers,
    idx_folder,
    idx_name,
    is_animation,
    is_text,
)
from rwb.io.formats import FCS, READERS
from rwb.io.guards.notices import notice
from rwb.io.guards.raw import first_bytes

_HCP_RUN = re.compile(r"[tr]fMRI_\w+_(LR|RL|AP|PA)")
_BESIDE_A_RUN = re.compile(
    r"sbref|jacobian|mask(?!ed)|\.[dp](tseries|scalar|label|conn)\.", re.IGNORECASE
)
_IDX_LABELS = re.compile("labels|idx1")
_BY_NAME = "to read them, name them or give a pattern that matches only them"


def sift(files: list[Path], reader: str, place: Path, otherwise: list[Path]) -> list[Path]:
    """Return those of `files` that the reader takes, or `otherwise` if there are none."""
    its = READERS[reader]
    taken = ending_in(files, its.endings + its.rarer)
    if all(is_text(path) and not holds_numbers(path) for path in taken):
        taken = ending_in(files, its.last_resort) or taken
    if not (taken := taken or otherwise):
        return []
    spare = set(ending_in(files, its.last_resort))
    _tell(place, set(files) - spare - set(taken), f"of other kinds than the {reader} reader takes")
    _tell(place, spare - set(taken), f"that may not be inputs; {_BY_NAME}")
    if its.has_label_files:  # the labels are read with their images
        taken = [path for path in taken if not _IDX_LABELS.search(idx_name(path))]
    for sieve, reason in _SIEVES["collections" if its.has_label_files else its.holds]:
        if kept := sieve(taken):
            _tell(place, set(taken) - set(kept), reason)
            taken = kept
    return taken


def _tell(place: Path, left_out: set[Path], reason: str) -> None:
    if not left_out:
        return
    # One of each suffix comes first, so that a few names show the most.
    names = sorted(path.name for path in left_out)
    samples = sorted({name.lower().rpartition(".")[2]: name for name in reversed(names)}.values())
    shown = list(dict.fromkeys(samples + names))[:4]
    listed = ", ".join(name if name.isprintable() else repr(name) for name in shown)
    count = f"{len(names):,} files" if len(names) > 1 else "1 file"
    notice(place, f"left out {count} ({listed}{', …' * (len(names) > len(shown))}) {reason}")


def _idx_once(files: list[Path]) -> list[Path]:
    # The compressed copy sorts last and wins, so that decompressing it later changes nothing.
    return sorted({(idx_folder(path), idx_name(path)): path for path in files}.values())


def _hcp_runs(files: list[Path]) -> list[Path]:
    return [
        path
        for path in files
        if _HCP_RUN.fullmatch(path.parent.name) and path.name.split(".")[0] == path.parent.name
    ]


def _scans(files: list[Path]) -> list[Path]:
    return [path for path in files if not _BESIDE_A_RUN.search(path.name)]


def _meshes(files: list[Path]) -> list[Path]:
    return [path for path in files if not is_text(path)]


def _stills(files: list[Path]) -> list[Path]:
    moving = set(filter(is_animation, ending_in(files, (".gif", ".apng", ".webp"))))
    return [path for path in files if path not in moving]


def _events_or_tables(files: list[Path]) -> list[Path]:
    """Keep the FCS files if they are the majority, and otherwise the tables.

    A few tables beside FCS files describe the samples. An equal number are their exports.
    """
    events = set(ending_in(files, FCS))
    return [path for path in files if (path in events) == (2 * len(events) > len(files))]


def _not_old_workbooks(files: list[Path]) -> list[Path]:
    old = {path for path in ending_in(files, (".xls",)) if first_bytes(path, 2) == b"\xd0\xcf"}
    return [path for path in files if path not in old]


def _tables(files: list[Path]) -> list[Path]:
    """Drop text files without numbers, unless all files have the same suffix.

    In that case a file without numbers is more likely a damaged table than a note.
    """
    vague = set(ending_in(files, (".txt", ".txt.gz", ".asc")))
    if len({path.suffix.lower() for path in files}) == 1:
        return files
    return [path for path in files if path not in vague or holds_numbers(path)]


def _tables_once(files: list[Path]) -> list[Path]:
    rarer = set(ending_in(files, READERS["points"].rarer))
    usual = {path.with_suffix("") for path in files if path not in rarer} | set(files)
    return [path for path in files if path not in rarer or path.with_suffix("") not in usual]


# The filters for each kind of data, each with its reason. One that keeps no file is skipped.
_SIEVES: dict[str, list[tuple[Callable[[list[Path]], list[Path]], str]]] = {
    "collections": [(_idx_once, "of which another copy is read")],
    "pictures": [(_stills, "with an animation")],
    "surfaces": [(_meshes, f"of text beside the meshes; {_BY_NAME}")],
    "volumes": [
        (_hcp_runs, f"beside HCP's runs, such as masks; {_BY_NAME}"),
        (_scans, f"named like a mask, or an SBRef, Jacobian or CIFTI file; {_BY_NAME}"),
    ],
    "tables": [
        (_not_old_workbooks, "in Excel's old format; save them as .xlsx to read them"),
        (_tables, "of text with no rows of numbers"),
        (_events_or_tables, f"as FCS files and tables are not read together; {_BY_NAME}"),
        (_tables_once, f"named like another table but for the suffix; {_BY_NAME}"),
    ],
}
