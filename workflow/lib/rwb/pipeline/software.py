"""The code and packages that a job runs. In params, they make a change rerun what it affects."""

import ast
import hashlib
import json
import re
import sys
from contextlib import suppress
from functools import cache
from importlib import metadata
from importlib.util import cache_from_source, resolve_name
from pathlib import Path
from typing import Any, NamedTuple

from rwb.pipeline.locations import PACKAGE, ROOT, SCRIPTS

_PARSER = Path(__file__).read_bytes()
# For each import name, the distributions that provide it and that its results depend on.
_DISTRIBUTIONS = {
    "PIL": ["pillow"],
    "charset_normalizer": ["charset-normalizer"],
    "matplotlib": ["matplotlib", "numpy", "pillow"],
    "numba": ["numba", "llvmlite", "numpy"],
    "ot": ["pot", "numpy", "scipy"],
    "pandas": ["pandas", "numpy"],
    "skimage": ["scikit-image", "numpy", "scipy"],
    "sklearn": ["scikit-learn", "numpy", "scipy"],
    "yaml": ["pyyaml"],
}


class _Code(NamedTuple):
    content: bytes
    imports: set[str]


@cache
def code_digest(*modules: str) -> str:
    """Digest these modules, all of the package that they import, and the templates of those.

    A rule's script counts as the module `scripts.<name>`.
    """
    contents = (_code(path).content for path in sorted(_sources(*modules)))
    return hashlib.sha256(b"".join(contents)).hexdigest()[:16]


def package_digest() -> str:
    return code_digest(*all_modules())


def all_modules() -> list[str]:
    names = (path.relative_to(PACKAGE).with_suffix("").parts for path in PACKAGE.rglob("*.py"))
    scripts = [f"scripts.{path.stem}" for path in SCRIPTS.glob("*.py")]
    return sorted([*scripts, *(".".join(("rwb", *parts)) for parts in names)])


def imported_packages(*modules: str) -> set[str]:
    return {name.split(".")[0] for path in _sources(*modules) for name in _code(path).imports}


@cache
def versions(*modules: str) -> dict[str, str]:
    """Return the versions of Python and of the packages that these modules import, at any depth."""
    foreign = imported_packages(*modules) - sys.stdlib_module_names - {"rwb"}
    names = sorted({name for module in foreign for name in _DISTRIBUTIONS.get(module, [module])})
    python = {"python": f"{sys.version_info.major}.{sys.version_info.minor}"}
    return python | {name: version for name in names if (version := _installed(name))}


def pinned_packages() -> dict[str, str]:
    """Return the version of every installed package that the files in envs/ pin."""
    pins = "\n".join(path.read_text(encoding="utf-8") for path in ROOT.glob("envs/*.txt"))
    names = sorted(set(re.findall(r"^([\w.-]+)==", pins.lower(), re.MULTILINE)))
    return {name: version for name in names if (version := _installed(name))}


@cache
def _sources(*modules: str) -> set[Path]:
    found: set[Path] = set()
    waiting = list(modules)
    while waiting:
        if (path := _file_of(waiting.pop())) and path not in found:
            found.add(path)
            waiting += _code(path).imports
    return found


@cache
def _code(path: Path) -> _Code:
    folders = () if path.parent == SCRIPTS else path.parent.relative_to(PACKAGE).parts
    package = ".".join(("rwb", *folders))
    digest, has_templates, statements = _parsed(path)
    imports = {package} - {"rwb"}  # whose __init__ names every solver, but imports none
    for module, name in statements:
        module = resolve_name(module, package)
        imports.add(f"{module}.{name}" if name and _file_of(f"{module}.{name}") else module)
    templates = sorted(path.parent.glob("templates/*")) if has_templates else []
    return _Code(b"".join([digest.encode(), *map(Path.read_bytes, templates)]), imports)


def _parsed(path: Path) -> Any:
    """Return `_parse` of a file, cached beside its bytecode to save a second at every start."""
    source, kept = path.read_bytes(), Path(cache_from_source(path)).with_suffix(".json")
    key = hashlib.sha256(source + _PARSER).hexdigest()
    with suppress(OSError, ValueError, KeyError):
        return json.loads(kept.read_bytes())[key]
    parsed = _parse(source)
    with suppress(OSError):
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_text(json.dumps({key: parsed}))
    return parsed


def _parse(source: bytes) -> tuple[str, bool, list[tuple[str, str]]]:
    """Return the code's digest (no comments or docstrings), its use of templates, and imports."""
    tree, imports = ast.parse(source), list[tuple[str, str]]()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imports += [(alias.name, "") for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            imports += [("." * node.level + (node.module or ""), each.name) for each in node.names]
        elif isinstance(body := getattr(node, "body", None), list):
            body[:] = [statement for statement in body if not _is_docstring(statement)]
    text = ast.dump(tree)
    return hashlib.sha256(text.encode()).hexdigest(), "'templates'" in text, imports


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


@cache
def _file_of(module: str) -> Path | None:
    top, *below = module.split(".")
    if top not in ("rwb", "scripts"):
        return None
    stem = (PACKAGE if top == "rwb" else SCRIPTS).joinpath(*below)
    return next((p for p in (stem.with_suffix(".py"), stem / "__init__.py") if p.is_file()), None)


@cache
def _installed(name: str) -> str | None:
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return None
