"""Record the files, interpreter and packages that run a user's code, for provenance.json."""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

MAX_SECONDS_TO_LIST = 60
# For each interpreter, the arguments that make it print its version, and then a line with each
# package's name and version. If a name appears twice, the first is the one in use.
_LISTINGS = {
    r"python[\d.]*": [
        "-c",
        "import platform, importlib.metadata as m; print(platform.python_version());"
        "[print(d.metadata['Name'], d.version) for d in m.distributions()]",
    ],
    "Rscript": [
        "-e",
        "p <- installed.packages();"
        "writeLines(c(format(getRversion()), paste(p[, 'Package'], p[, 'Version'])))",
    ],
}


def describe(target: dict[str, Any]) -> dict[str, Any]:
    """Return the checksums of the target's files, and the program that runs it with its packages.

    Only Python and R can be asked for their packages. Conda lists its own for any program.
    """
    program = shutil.which(target["command"][0]) if "command" in target else sys.executable
    record: dict[str, Any] = {"sha256": {path: sha256(Path(path)) for path in target["files"]}}
    if program is None:
        return {**record, "interpreter": None, "packages": None}
    version, packages = _ask_for_packages(program)
    record["interpreter"] = {"path": program, "version": version, "sha256": sha256(Path(program))}
    record["packages"] = packages
    prefix = os.environ.get("CONDA_PREFIX") if target["has_own_environment"] else None
    listed = Path(prefix or Path(program).absolute().parent.parent, "conda-meta").glob("*.json")
    if builds := sorted(path.stem for path in listed):
        record["conda"] = builds
    return record


def sha256(path: Path) -> str:
    """Return the checksum of a file, or of the names and contents of a folder's files.

    Hidden files and Python's caches do not count, since editing or running code changes them.
    """
    digest = hashlib.sha256()
    if path.is_dir():
        for child in sorted(path.iterdir()):
            is_scratch = child.name.startswith(".") or child.name == "__pycache__"
            is_loop = child.is_symlink() and child.resolve() in (
                path.resolve(),
                *path.resolve().parents,
            )
            if (child.is_file() or child.is_dir()) and not (is_scratch or is_loop):
                digest.update(os.fsencode(f"{child.name}\0{sha256(child)}"))
        return digest.hexdigest()
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            digest.update(block)
    return digest.hexdigest()


def _ask_for_packages(program: str) -> tuple[str | None, dict[str, str] | None]:
    """Return the interpreter's version and its packages, or None for each if it does not say."""
    for name, arguments in _LISTINGS.items():
        if re.fullmatch(name, Path(program).name):
            with suppress(OSError, ValueError, subprocess.SubprocessError):
                version, *lines = subprocess.check_output(
                    [program, *arguments],
                    stdin=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    text=True,
                    timeout=MAX_SECONDS_TO_LIST,
                ).splitlines()
                packages = dict(line.rsplit(" ", 1) for line in reversed(lines))
                return version, dict(sorted(packages.items()))
    return None, None
