"""Searching folders, with a warning for whatever cannot be reached."""

import re
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from glob import has_magic
from os.path import isdir, isfile, lexists
from pathlib import Path

from rwb.io.guards.notices import notice

# Unlike the methods of Path, these functions of os.path do not raise for a closed folder.
# ruff: noqa: PTH112, PTH113


def matches(path: Path) -> list[Path]:
    """Return the sorted files and folders that a path or a glob stands for.

    The part of it that exists as written is no glob, even if it has brackets.
    """
    base = next((start for start in (path, *path.parents) if lexists(start)), path)
    parts = list(path.parts[len(base.parts) :])
    if parts:
        parts[-1] = re.sub(r"(\.\w+)+$", _in_any_case, parts[-1])
    return sorted(set(_expanded(base, parts))) if lexists(base) else []


def files_below(folder: Path) -> list[Path]:
    """Return the sorted files at every depth, except hidden ones."""
    return [path for path in sorted(set(_expanded(folder, ["**", "*"]))) if isfile(path)]


def _expanded(base: Path, parts: Sequence[str], above: Sequence[Path] = ()) -> Iterator[Path]:
    """Yield the matches of a glob's parts. `above` has the folders that `**` has passed."""
    if base.is_symlink() and not (isfile(base) or isdir(base)):
        notice(base, "left out, as the target of this link is absent or cannot be reached")
    elif not parts:
        yield base
    elif isdir(base) and parts[0] == "**":
        yield from _expanded(base, parts[1:] or ["*"])
        passed = [*above, base.resolve()]
        for entry in _entries(base, "*"):
            if not (isfile(entry) or _leads_back(entry, passed)):
                yield from _expanded(entry, parts, passed)
    elif isdir(base):
        for entry in _entries(base, parts[0]):
            yield from _expanded(entry, parts[1:])


def _leads_back(entry: Path, passed: Sequence[Path]) -> bool:
    """Tell whether a link leads to a folder that is being searched, or to a parent of one."""
    return isdir(entry) and any(folder.is_relative_to(entry.resolve()) for folder in passed)


def _entries(folder: Path, pattern: str) -> list[Path]:
    """Return the entries that match. As in a shell, only a leading dot matches a hidden name."""
    try:
        if not has_magic(pattern):
            (folder / pattern).lstat()
            return [folder / pattern]
        entries = [entry for entry in folder.iterdir() if fnmatchcase(entry.name, pattern)]
        for entry in entries[:1]:
            entry.lstat()  # A folder may allow listing, and yet no access to its entries.
    except FileNotFoundError:
        return []
    except OSError as error:
        notice(folder, f"left out, as this folder cannot be read ({error.strerror})")
        return []
    hidden = ("._" if pattern.startswith(".") else ".", "__MACOSX")
    return [entry for entry in entries if not entry.name.startswith(hidden)]


def _in_any_case(suffix: re.Match[str]) -> str:
    return re.sub("[A-Za-z]", lambda letter: f"[{letter[0]}{letter[0].swapcase()}]", suffix[0])
