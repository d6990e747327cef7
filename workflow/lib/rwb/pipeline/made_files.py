"""Which files of a dataset the rules of a surrounding workflow make."""

import glob
import os
from collections.abc import Callable, Sequence
from fnmatch import fnmatch
from pathlib import Path
from typing import NamedTuple

from rwb.io.discovery.kinds import ending_in
from rwb.io.formats import READERS


class RuleOutput(NamedTuple):
    path: str
    has_wildcards: bool
    is_folder: bool
    matches: Callable[[str], object]


def made_files(place: Path, reader: str, outputs: Sequence[RuleOutput]) -> list[str]:
    """Return what to ask the rules for, so that the file, folder or pattern `place` has its files.

    That is the path itself, or a folder around it, or else the outputs that lie within it.
    """
    for path in (place, *place.parents):
        for spelling in (str(path), os.path.relpath(path), str(path.absolute())):
            for output in outputs:
                is_a_name = not glob.has_magic(spelling) or spelling == output.path
                if (path == place or output.is_folder) and is_a_name and output.matches(spelling):
                    return [spelling]
    endings, pattern = READERS[reader].all_endings, os.path.abspath(place)  # noqa: PTH100
    return [
        output.path
        for output in outputs
        if not output.has_wildcards
        and (output.is_folder or ending_in([Path(output.path)], endings))
        and _lies_in(os.path.abspath(output.path), pattern)  # noqa: PTH100
    ]


def _lies_in(path: str, pattern: str) -> bool:
    forms = pattern, pattern.replace("/**/", "/"), f"{pattern}/*"
    return Path(path).is_relative_to(pattern) or any(fnmatch(path, form) for form in forms)
