"""Inspect a user's function without running it, since it may need another environment."""

import ast
import hashlib
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import cache
from inspect import Parameter, Signature
from pathlib import Path
from typing import Any, NamedTuple

# Code that uses one of these can reach a function without naming it.
_INDIRECT = {"globals", "locals", "vars", "eval", "exec", "modules"}
_DEFINITIONS = ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef


class Fingerprint(NamedTuple):
    digest: str
    imports_rwb: bool
    files: tuple[Path, ...] = ()  # the function's own, and the neighbours that it imports


@cache
def syntax_tree(file: Path) -> ast.Module:
    try:
        return ast.parse(file.read_bytes(), str(file))
    except ValueError as error:  # null bytes, in some versions of Python
        raise SyntaxError(str(error)) from None


def defined_names(file: Path) -> set[str] | None:
    """Return the names that the file binds at its top, or None if only running it would tell."""
    tree = syntax_tree(file)
    names = {name for statement in tree.body for name in _bound(statement)}
    return None if names & {"*", "__getattr__"} or "globals" in _used(tree) else names


def signature_of(file: Path, function: str) -> Signature | None:
    """Return the signature of a plain `def`. A default that is no literal becomes None."""
    binding = [each for each in syntax_tree(file).body if function in _bound(each)]
    if not binding or not isinstance(binding[-1], ast.FunctionDef) or binding[-1].decorator_list:
        return None
    given = binding[-1].args
    positional = [*given.posonlyargs, *given.args]
    defaults: dict[ast.arg, ast.expr | None] = dict(
        zip(given.kwonlyargs, given.kw_defaults, strict=True)
    )
    defaults.update(zip(reversed(positional), reversed(given.defaults), strict=False))
    kinds = {
        Parameter.POSITIONAL_ONLY: given.posonlyargs,
        Parameter.POSITIONAL_OR_KEYWORD: given.args,
        Parameter.VAR_POSITIONAL: [given.vararg] if given.vararg else [],
        Parameter.KEYWORD_ONLY: given.kwonlyargs,
        Parameter.VAR_KEYWORD: [given.kwarg] if given.kwarg else [],
    }
    return Signature(
        [
            Parameter(each.arg, kind, default=_default(defaults.get(each)))
            for kind, arguments in kinds.items()
            for each in arguments
        ]
    )


def fingerprint(file: Path, function: str, other_functions: Collection[str]) -> Fingerprint:
    """Hash the file and the local modules that it imports, except code only other functions use.

    A method and a contamination can thus share a file, and editing one reruns only that one.
    """
    statements = _statements(file)
    foreign = _reached(statements, other_functions)
    # Whatever runs on import, and is not there for the other functions, may affect this one.
    at_import = [each for each in statements if each not in foreign and not _is_function(each)]
    own = _reached(statements, {function}.union(*map(_used, at_import)))
    if any(_used(each) & _INDIRECT for each in own.union(at_import)):
        own = set(statements)
    left_out = {line for each in foreign - own for line in _lines(each)}
    kept = [each for each in statements if each not in foreign - own]
    left_out -= {line for each in kept for line in _lines(each)}
    lines = enumerate(file.read_bytes().splitlines(), 1)
    parts = [line for number, line in lines if number not in left_out and line.strip()]

    files, imported = [(file, kept)], set[str]()
    roots = [file.parent, *(each.parent for each in _packages_around(file))]
    for path, own_statements in files:
        for module, level in _imports(own_statements):
            imported.add("" if level else module.partition(".")[0])
            folders = path.absolute().parents[level - 1 : level] if level else roots
            for neighbour in (each for folder in folders for each in _files_of(module, folder)):
                if not any(neighbour.samefile(known) for known, _ in files):
                    files.append((neighbour, _statements(neighbour)))
                    parts.append(neighbour.read_bytes())
    digest = hashlib.sha256(b"\n".join(parts)).hexdigest()[:16]
    return Fingerprint(digest, "rwb" in imported, tuple(path for path, _ in files))


def _statements(file: Path) -> list[ast.stmt]:
    with suppress(SyntaxError):  # it may be written for a later Python
        return syntax_tree(file).body
    return []


def _reached(statements: list[ast.stmt], names: Collection[str]) -> set[ast.stmt]:
    """Return the statements that bind these names, and those that they need in turn."""
    wanted, reached = set(names), set[ast.stmt]()
    while new := [each for each in statements if each not in reached and _bound(each) & wanted]:
        reached.update(new)
        wanted.update(*map(_used, new))
    return reached


def _is_function(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.FunctionDef) and not statement.decorator_list


def _bound(node: ast.AST) -> set[str]:
    if isinstance(node, _DEFINITIONS):
        return {node.name}
    if isinstance(node, ast.alias):
        return {node.asname or node.name.partition(".")[0]}
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        return {node.id}
    return {name for child in ast.iter_child_nodes(node) for name in _bound(child)}


def _used(node: ast.AST) -> set[str]:
    names = {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}
    attributes = {each.attr for each in ast.walk(node) if isinstance(each, ast.Attribute)}
    return names | (attributes & {"modules"})


def _lines(statement: ast.stmt) -> range:
    first = min(each.lineno for each in (statement, *getattr(statement, "decorator_list", ())))
    return range(first, (statement.end_lineno or first) + 1)


def _default(node: ast.expr | None) -> Any:
    if node is None:
        return Parameter.empty
    with suppress(ValueError, TypeError):
        return ast.literal_eval(node)
    return None


def _imports(statements: list[ast.stmt]) -> Iterator[tuple[str, int]]:
    """Yield each name that may be a module, with the number of dots before it."""
    for node in (node for statement in statements for node in ast.walk(statement)):
        if isinstance(node, ast.Import):
            yield from ((each.name, 0) for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ((f"{node.module or ''}.{each.name}", node.level) for each in node.names)


def _packages_around(file: Path) -> Iterator[Path]:
    for folder in file.absolute().parents:
        if not (folder / "__init__.py").exists():
            return
        yield folder


def _files_of(module: str, folder: Path) -> Iterator[Path]:
    for part in re.findall(r"\w+", module):
        folder /= part
        yield from filter(Path.is_file, (folder.with_suffix(".py"), folder / "__init__.py"))
