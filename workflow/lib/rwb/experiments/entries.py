"""Validate a configured method, sampler, contamination or score, and expand its sweeps."""

import hashlib
import json
import re
import shlex
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from importlib.util import find_spec
from inspect import Signature
from itertools import product, takewhile
from os.path import expanduser
from pathlib import Path
from string import Formatter
from typing import Any

from rwb.errors import InputError
from rwb.experiments import shipped, user_code
from rwb.experiments.isolated.program import PLACEHOLDERS, spelled

DEFAULT_TIMEOUT = 600
ARGUMENTS = {
    "methods": ("points", "weights", "size", "zeta", "rng"),
    "samplers": ("points", "weights", "size", "zeta", "rng"),
    "contaminations": ("points", "weights", "level", "rng"),
    "scores": ("result", "reference"),
}
SHIPPED: dict[str, dict[str, dict[str, Any]]] = {
    "methods": shipped.METHODS,
    "samplers": {},
    "contaminations": shipped.CONTAMINATIONS,
    "scores": {},
}
ROW_IDENTITY = ("contamination", "level", "method", "trial")
COLUMNS = (*ROW_IDENTITY, "status", "seconds", "wall", "wd", "cost", "loss")
_SHELL_OPERATORS = (">", ">>", "2>", "<", "|", "&&", "||")


class Entry:
    """One method, sampler, contamination or score from the configuration.

    It is either a `function` in a `source`, or a `command`, which is a list of words. `kind` is its
    section of the configuration. If `name` is built in, `given` overrides the built-in settings.
    """

    def __init__(self, kind: str, name: str, given: Mapping[str, Any]) -> None:
        is_replaced = "call" in given and name in shipped.REPLACEABLE
        self.kind, self.name, self.is_shipped = (
            kind,
            name,
            name in SHIPPED[kind] and not is_replaced,
        )
        self._check_what_it_runs(given)
        settings = (SHIPPED[kind][name] if self.is_shipped else {}) | dict(given)
        source, _, self.function = settings.get("call", "").rpartition(":")
        self.source = expanduser(source)
        self.command = self._split(settings["command"]) if "command" in settings else []
        self._listed_files = [Path(expanduser(path)) for path in settings.get("files", [])]
        self.params = _typed(settings.get("params", {}))
        self.tune = _typed(settings.get("tune", {}))
        for key in self.tune.keys() & self.params.keys():
            if "tune" in given:
                raise self._error(f"tune.{key}", "is in params too; keep one of them")
            del self.tune[key]
        self._off: dict[str, Any] = settings.get("off", {})
        self.levels = sorted(map(float, settings.get("levels", shipped.LEVELS)))
        self.timeout = settings.get("timeout", DEFAULT_TIMEOUT)
        self.has_own_timeout = "timeout" in settings
        self.conda: str | None = settings.get("conda")
        origin = settings.get("call") or f"the command {settings['command']}"
        self.description = settings.get("description", f"Your own, from {origin}.")
        if given:
            self._check()

    @property
    def file_name(self) -> str:
        """A name that is safe for a file and a rule, even on a case-insensitive file system."""
        plain = re.sub(r"[^a-z0-9_-]", "_", self.name.lower())[:40]
        digest = hashlib.sha256(self.name.encode()).hexdigest()[:6]
        return plain if plain == self.name else f"{plain}-{digest}"

    @property
    def middle_level(self) -> float:
        return self.levels[len(self.levels) // 2]

    @property
    def grid(self) -> list[dict[str, Any]]:
        """The parameter combinations that tuning tries, or none if the entry is not tuned.

        The combinations that switch a method off are all equivalent, so only one of them is kept.
        """
        choices = _combinations(self.tune) if self.tune else []
        off = [choice for choice in choices if self._is_off(choice)]
        return off[:1] + [choice for choice in choices if choice not in off]

    def edges(self, choice: Mapping[str, Any]) -> list[str]:
        """Return the parameters whose value in `choice` lies at an edge of the tuning grid."""
        if self._is_off(choice):
            return []
        found = []
        for key, values in self.tune.items():
            numbers = [value for value in values if type(value) in (int, float)]
            # In our methods, null stands for infinity.
            has_infinity = key in self._off and None in values
            ends = [min(numbers), *([] if has_infinity else [max(numbers)])] if numbers[1:] else []
            if choice[key] in ends:
                found.append(key)
        return found

    @cached_property
    def variants(self) -> list[dict[str, Any]]:
        """The `label`, the `params` and the `swept` values of each combination of swept values."""
        lists = {key: value for key, value in self.params.items() if isinstance(value, list)}
        fixed = {key: value for key, value in self.params.items() if key not in lists}
        variants = [
            {"label": self._label(swept), "params": fixed | swept, "swept": swept}
            for swept in _combinations(lists)
        ]
        if self.is_shipped and lists:  # a built-in method also runs with its defaults
            assert self._signature is not None
            defaults = {key: self._signature.parameters[key].default for key in lists}
            variants.insert(0, {"label": self.name, "params": fixed, "swept": defaults})
        return variants

    @property
    def file(self) -> Path:
        """Return the file that holds its function."""
        spec = find_spec(self.source) if self.is_shipped else None
        return Path(str(spec.origin) if spec else self.source)

    @cached_property
    def further_files(self) -> list[Path]:
        """Return the paths under `files`, and those that a command names before a placeholder."""
        leading = takewhile(lambda word: "{" not in word, self.command)
        found = [Path(word) for word in leading if len(word) < 256 and Path(word).is_file()]
        return list(dict.fromkeys(found + self._listed_files))

    def problem_with_support(self, has_support: bool) -> str | None:
        """Return why the method cannot run with (or without) a fixed support, or None if it can."""
        if self.command:
            lacks_it = has_support and "support" not in self._placeholders()
            return "has no {support} in its command" if lacks_it else None
        return self._problem_of_call({"support": None} if has_support else {})

    @cached_property
    def _signature(self) -> Signature | None:
        with suppress(SyntaxError):  # its environment may have a later Python
            return user_code.signature_of(self.file, self.function)
        return None

    def _is_off(self, choice: Mapping[str, Any]) -> bool:
        return any(key in choice and choice[key] == value for key, value in self._off.items())

    def _label(self, swept: dict[str, Any]) -> str:
        values = ",".join(f"{key}={spelled(value)}" for key, value in swept.items())
        return f"{self.name}[{values}]" if swept else self.name

    def _split(self, command: str) -> list[str]:
        try:
            return [expanduser(word) for word in shlex.split(command)]
        except ValueError as error:
            raise self._error("command", f"cannot be split into words: {error}") from None

    def _placeholders(self) -> set[str]:
        """Return the names of the command's placeholders, including any format such as `:.2f`."""
        return {
            name + (f"!{conversion}" if conversion else "") + (f":{form}" if form else "")
            for word in self.command
            for _, name, form, conversion in Formatter().parse(word)
            if name is not None
        }

    def _check_what_it_runs(self, given: Mapping[str, Any]) -> None:
        keys = [key for key in ("call", "command") if key in given]
        if self.is_shipped and keys:
            problem = f"cannot be set, as {self.name} is one of ours; use another name"
            raise self._error(keys[0], problem)
        if len(keys) == 2:
            raise self._error("", "has both a call and a command; keep one of them")
        if not self.is_shipped and not keys:
            hint = ", or give a command" if self.kind == "methods" else ""
            raise self._error("call", f'is missing; write it like "mine.py:solve"{hint}')

    def _check(self) -> None:
        if self.kind == "scores" and self.name in COLUMNS:
            raise self._error("", "is named like a column that is there already; use another name")
        try:
            json.dumps([self.params, self.tune])
        except TypeError:
            raise self._error("", "has a parameter such as a date; put it in quotes") from None
        if self.conda and self.conda.endswith((".yaml", ".yml")):
            self._check_exists("conda", Path(expanduser(self.conda)))
        for path in self._listed_files:
            if not path.is_dir():
                self._check_exists("files", path)
            elif Path.cwd().resolve().is_relative_to(path.resolve()):
                problem = f"names {path}, which holds the run's own files; list what is in it"
                raise self._error("files", problem)
        if self.command:
            self._check_command()
        else:
            self._check_function()
        labels = [variant["label"] for variant in self.variants]
        if len(set(labels)) < len(labels):
            raise self._error("params", "lists a value twice")

    def _check_exists(self, key: str, file: Path) -> None:
        if not file.is_file():
            raise self._error(key, f"names {file}, but there is no file {file.absolute()}")

    def _check_command(self) -> None:
        braces = "write {{ and }} for a brace itself"
        try:
            used = self._placeholders()
        except ValueError:
            raise self._error("command", f"has a brace without its partner; {braces}") from None
        params = [*self.params, *self.tune]
        for key in params:
            if key in PLACEHOLDERS:
                raise self._error("", f"has a parameter {key}, which is the name of a placeholder")
        for name in sorted(used - {*PLACEHOLDERS, *params}):
            known = ", ".join([*PLACEHOLDERS, *params])
            raise self._error("command", f"has {{{name}}}, but there are only {known}; {braces}")
        for name in ("output", *params):
            if name not in used:
                raise self._error("command", f"must use {{{name}}}")
        for word in self.command:
            if word in _SHELL_OPERATORS:
                problem = f"has {word}, but it is run without a shell; put that into a script"
                raise self._error("command", problem)

    def _check_function(self) -> None:
        if not self.is_shipped:
            if not (self.source.endswith(".py") and self.function.isidentifier()):
                example = 'as "mine.py:solve" does'
                raise self._error("call", f"must name a file and a function, {example}")
            self._check_exists("call", self.file)
        try:
            names = user_code.defined_names(self.file)
        except SyntaxError as error:
            if self.conda:  # that environment may have a later Python
                return
            raise self._error("call", f"names a file that is not Python: {error}") from None
        if names is not None and self.function not in names:
            raise self._error("call", f"names {self.function}, which {self.file} does not define")
        # A method may be meant for a fixed support only.
        problem = self._problem_of_call({})
        if problem and (self.kind != "methods" or self.problem_with_support(True)):
            raise self._error("" if self.is_shipped else "call", problem)

    def _problem_of_call(self, further_keywords: Mapping[str, Any]) -> str | None:
        arguments, keywords = ARGUMENTS[self.kind], self.params | self.tune | dict(further_keywords)
        try:
            if self._signature is not None:
                self._signature.bind(*arguments, **keywords)
        except TypeError as error:
            call = ", ".join([*arguments, *(f"{key}=…" for key in keywords)])
            return f"cannot be called as {self.function}({call}): {error}"
        return None

    def _error(self, key: str, problem: str) -> InputError:
        return InputError(f"{self.kind}.{self.name}{key and '.'}{key} {problem}")


def _combinations(lists: Mapping[str, list[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(lists, values, strict=True)) for values in product(*lists.values())]


def _typed(value: Any) -> Any:
    """Convert strings that spell a number or a boolean, recursively. YAML reads 1e-3 as text."""
    if isinstance(value, Mapping):
        return {key: _typed(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return [_typed(entry) for entry in value]
    if isinstance(value, str):
        with suppress(ValueError):
            if isinstance(number := json.loads(value.lower()), int | float):
                return number
    return value
