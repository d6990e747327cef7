"""Checking the configuration against its schema, with messages that name the key."""

import difflib
import json
import math
import os
import re
from collections.abc import Mapping
from functools import reduce
from operator import getitem
from os.path import expanduser
from pathlib import Path
from string import Template
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError, validators

from rwb.errors import InputError
from rwb.pipeline.average_plan import AVERAGE_KEYS
from rwb.pipeline.locations import SCHEMA

DEFAULT_DATA_DIR = "data"
_PATH_KEYS = re.compile(
    r"data_dir|results_dir|datasets/[^/]+/(path|average/(support|onto|samples))"
    r"|(methods|samplers|contaminations|scores)/[^/]+/(call|files|conda)"
)

# JSON Schema would take 2.0 for an integer, and NaN for a number within any bounds. No path or
# command line can hold a null character.
_TYPES = Draft202012Validator.TYPE_CHECKER.redefine_many(
    {
        "integer": lambda _, value: type(value) is int,
        "string": lambda _, value: isinstance(value, str) and "\0" not in value,
        "number": lambda _, value: type(value) in (int, float) and math.isfinite(value),
    }
)


class ConfigError(InputError):
    def __init__(self, key: str, problem: str) -> None:
        super().__init__(f"Bad configuration: {key} {problem}")


def whole_schema() -> dict[str, Any]:
    """Read the schema, and add the keys of `average:` from the definitions of the options."""
    schema: dict[str, Any] = yaml.safe_load(SCHEMA.read_text(encoding="utf-8"))
    schema["$defs"]["average"]["properties"] = AVERAGE_KEYS
    return schema


def validated(given: Mapping[str, Any]) -> dict[str, Any]:
    """Return a copy of the configuration, checked against the schema and with paths expanded."""
    config = _copy(given)
    _expand_variables(config, ())
    validator = validators.extend(Draft202012Validator, type_checker=_TYPES)(whole_schema())
    for error in list(validator.iter_errors(config)):
        _convert(config, error)
    # A mistyped key also makes a required one seem missing, and is the better thing to report.
    for error in sorted(validator.iter_errors(config), key=lambda e: e.validator == "required"):
        raise _explain(error)
    for key in ("data_dir", "results_dir"):
        config[key] = str(Path(expanduser(config[key])))
    return config


def check_data_dir(folder: str) -> None:
    if folder != DEFAULT_DATA_DIR and not Path(folder).is_dir():
        raise ConfigError("data_dir", f"is {folder!r}, which is not an existing folder")


def suggestion(word: object, known: list[str]) -> str:
    close = difflib.get_close_matches(str(word), known, n=1)
    return f"did you mean {close[0]}?" if close else f"there are {', '.join(known)}"


def _copy(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _copy(entry) for key, entry in value.items()}
    return [_copy(entry) for entry in value] if isinstance(value, list) else value


def _expand_variables(holder: Any, keys: tuple[str, ...]) -> None:
    """Replace $NAME and ${NAME} in every path by the environment variable, and $$ by $."""
    for key, value in holder.items() if isinstance(holder, dict) else enumerate(holder):
        own = (*keys, str(key)) if isinstance(holder, dict) else keys
        if isinstance(value, dict | list):
            _expand_variables(value, own)
        elif isinstance(value, str) and _PATH_KEYS.fullmatch("/".join(own)):
            template = Template(value)
            if unset := [name for name in template.get_identifiers() if not os.getenv(name)]:
                raise ConfigError(
                    ".".join(own),
                    f"is {value!r}, but the variable {unset[0]} is not set; $$ gives a plain $",
                )
            holder[key] = template.safe_substitute(os.environ)


def _convert(config: dict[str, Any], error: ValidationError) -> None:
    """Read text as the number or switch that it spells, where text is not allowed.

    Snakemake hands over everything nested in `--config` as text, and YAML does that with 1e4.
    """
    if not error.path or not isinstance(error.instance, str):
        return
    *parents, last = error.path
    holder: Any = reduce(getitem, parents, config)
    try:
        value = json.loads(error.instance.lower())
    except ValueError:
        return
    if holder[last] == error.instance and not isinstance(value, list | dict):
        holder[last] = value


def _explain(error: ValidationError) -> ConfigError:
    schema: Any = error.schema
    found: Any = error.instance

    def key(*more: object) -> str:
        parts = [f"[{part}]" if isinstance(part, int) else f".{part}" for part in error.path]
        return "".join([*parts, *(f".{part}" for part in more)]).removeprefix(".")

    if error.validator == "additionalProperties":
        known = list(schema["properties"])
        unknown = next(name for name in found if name not in known)
        return ConfigError(key(unknown), f"is not a key; {suggestion(unknown, known)}")
    if error.validator == "required":
        return ConfigError(key(next(n for n in schema["required"] if n not in found)), "is missing")
    problem = f"must be {schema.get('description', 'valid')}, not {found!r}"
    wants_text = error.validator == "type" and "string" in schema["type"]
    if wants_text and not isinstance(found, dict | list | str | None):
        problem += (
            "; text that looks like a number, a date or a switch needs quotes, or ./ before it"
        )
    return ConfigError(key(), problem)
