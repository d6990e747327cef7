"""A method, a contamination or a score as the configuration gives it: checked, and swept."""

import hashlib
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from importlib.util import find_spec
from inspect import Signature
from itertools import product
from os.path import expanduser
from pathlib import Path
from typing import Any

from rwb.errors import InputError
from rwb.experiments import shipped, user_code

DEFAULT_TIMEOUT = 600
ARGUMENTS = {
    "methods": ("points", "weights", "size", "zeta", "rng"),
    "contaminations": ("points", "weights", "level", "rng"),
    "scores": ("result", "reference"),
}
SHIPPED = {"methods": shipped.METHODS, "contaminations": shipped.CONTAMINATIONS, "scores": {}}
ROW_IDENTITY = ("contamination", "level", "method", "trial")
COLUMNS = (*ROW_IDENTITY, "status", "seconds", "wall", "wd", "cost", "loss")


class Entry:
    """`kind` is its key in the configuration. Under a name of ours, `given` changes our entry."""

    def __init__(self, kind: str, name: str, given: Mapping[str, Any]) -> None:
        self.kind, self.name, self.is_shipped = kind, name, name in SHIPPED[kind]
        if self.is_shipped and "call" in given:
            raise self._error("call", f"cannot be set, as {name} is one of ours; use another name")
        if not self.is_shipped and "call" not in given:
            raise self._error("call", 'is missing; write it like "mine.py:solve"')
        settings = SHIPPED[kind].get(name, {}) | dict(given)
        source, _, self.function = settings["call"].rpartition(":")
        self.source = expanduser(source)
        self.params = _typed(settings.get("params", {}))
        self.tune = _typed(settings.get("tune", {}))
        for key in self.tune.keys() & self.params.keys():
            if "tune" in given:
                raise self._error(f"tune.{key}", "is in params too; keep one of them")
            del self.tune[key]
        self.levels = sorted(map(float, settings.get("levels", shipped.LEVELS)))
        self.timeout = settings.get("timeout", DEFAULT_TIMEOUT)
        self.has_own_timeout = "timeout" in settings
        self.conda: str | None = settings.get("conda")
        self.description = settings.get("description", f"Your own, from {settings['call']}.")
        if given:
            self._check()

    @property
    def file_name(self) -> str:
        """Return a name that is safe for a file and a rule, even where case makes no difference."""
        plain = re.sub(r"[^a-z0-9_-]", "_", self.name.lower())[:40]
        digest = hashlib.sha256(self.name.encode()).hexdigest()[:6]
        return plain if plain == self.name else f"{plain}-{digest}"

    @property
    def middle_level(self) -> float:
        return self.levels[len(self.levels) // 2]

    @property
    def grid(self) -> list[dict[str, Any]]:
        """Return the choices of parameters among which the tuning picks, if there is a tuning."""
        return _combinations(self.tune) if self.tune else []

    @cached_property
    def variants(self) -> list[dict[str, Any]]:
        """Return the `label` and `params` of each row, and its place in the sweeps as `swept`."""
        lists = {key: value for key, value in self.params.items() if isinstance(value, list)}
        fixed = {key: value for key, value in self.params.items() if key not in lists}
        variants = [
            {"label": self._label(swept), "params": fixed | swept, "swept": swept}
            for swept in _combinations(lists)
        ]
        if self.is_shipped and lists:  # a method of ours keeps its plain row
            assert self._signature is not None
            defaults = {key: self._signature.parameters[key].default for key in lists}
            variants.insert(0, {"label": self.name, "params": fixed, "swept": defaults})
        return variants

    @property
    def file(self) -> Path:
        spec = find_spec(self.source) if self.is_shipped else None
        return Path(str(spec.origin) if spec else self.source)

    @cached_property
    def _signature(self) -> Signature | None:
        return user_code.signature_of(self.file, self.function)

    def _label(self, swept: dict[str, Any]) -> str:
        values = ",".join(f"{key}={spelled(value)}" for key, value in swept.items())
        return f"{self.name}[{values}]" if swept else self.name

    def _check(self) -> None:
        if self.kind == "scores" and self.name in COLUMNS:
            raise self._error("", "is named like a column that is there already; use another name")
        try:
            json.dumps([self.params, self.tune])
        except TypeError:
            raise self._error("", "has a parameter such as a date; put it in quotes") from None
        if self.conda and self.conda.endswith((".yaml", ".yml")):
            self._check_exists("conda", Path(expanduser(self.conda)))
        if not self.is_shipped:
            if not (self.source.endswith(".py") and self.function.isidentifier()):
                raise self._error(
                    "call", 'must name a file and a function, as "mine.py:solve" does'
                )
            self._check_exists("call", self.file)
        try:
            self._check_function()
        except SyntaxError as error:
            if not self.conda:  # whose Python may be a later one
                raise self._error("call", f"names a file that is not Python: {error}") from None
        labels = [variant["label"] for variant in self.variants]
        if len(set(labels)) < len(labels):
            raise self._error("params", "lists a value twice")

    def _check_exists(self, key: str, file: Path) -> None:
        if not file.is_file():
            raise self._error(key, f"names {file}, but there is no file {file.absolute()}")

    def _check_function(self) -> None:
        names = user_code.defined_names(self.file)
        if names is not None and self.function not in names:
            raise self._error("call", f"names {self.function}, which {self.file} does not define")
        if self._signature is None:
            return
        arguments, keywords = ARGUMENTS[self.kind], self.params | self.tune
        try:
            self._signature.bind(*arguments, **keywords)
        except TypeError as error:
            call = ", ".join([*arguments, *(f"{key}=…" for key in keywords)])
            problem = f"cannot be called as {self.function}({call}): {error}"
            raise self._error("" if self.is_shipped else "call", problem) from None

    def _error(self, key: str, problem: str) -> InputError:
        return InputError(f"{self.kind}.{self.name}{key and '.'}{key} {problem}")


def spelled(value: Any) -> str:
    """Write a parameter's value as the configuration would."""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _combinations(lists: Mapping[str, list[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(lists, values, strict=True)) for values in product(*lists.values())]


def _typed(value: Any) -> Any:
    """Read text as the number or switch that it spells: YAML takes 1e-3 for text."""
    if isinstance(value, Mapping):
        return {key: _typed(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return [_typed(entry) for entry in value]
    if isinstance(value, str):
        with suppress(ValueError):
            if isinstance(number := json.loads(value.lower()), int | float):
                return number
    return value
