"""Digests of the code that a job runs. In params, they make an edit rerun what it affects."""

import hashlib
import re
from functools import cache
from pathlib import Path

from rwb.pipeline.locations import PACKAGE

# The package imports itself in this one form only, which a test checks.
_IMPORT = re.compile(r"^\s*from (rwb\.[\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def code_digest(*modules: str) -> str:
    """Of these modules, all of the package that they import, and the templates that those read."""
    digest = hashlib.sha256()
    for path in sorted(sources(*modules)):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def package_digest() -> str:
    names = (path.relative_to(PACKAGE).with_suffix("").parts for path in PACKAGE.rglob("*.py"))
    return code_digest(*(".".join(("rwb", *parts)) for parts in names))


def sources(*modules: str) -> set[Path]:
    found: set[Path] = set()
    waiting = list(modules)
    while waiting:
        path = _file_of(waiting.pop())
        if path is None or path in found:
            continue
        text = path.read_text(encoding="utf-8")
        found.add(path)
        if '"templates"' in text:
            found.update(path.parent.glob("templates/*"))
        for module, names in _IMPORT.findall(text):
            waiting += [module, *(f"{module}.{name}" for name in re.findall(r"\w+", names))]
    return found


@cache
def _file_of(module: str) -> Path | None:
    stem = PACKAGE.joinpath(*module.split(".")[1:])
    return next((p for p in (stem.with_suffix(".py"), stem / "__init__.py") if p.is_file()), None)
