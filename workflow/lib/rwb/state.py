"""The state in which public objects are pickled: arrays and plain values, with a version.

An internal record is stored as a tag and its fields by name. So its class can move, or gain a field
that has a default, and old pickles still load. Pickles of 0.4 and earlier have no version, and name
the classes in `_RECORDS` by the modules that those were in.
"""

from enum import Enum
from functools import partial
from importlib import import_module
from typing import Any

from rwb.errors import InputError

VERSION = 1
_VERSION_KEY, _TAG_KEY = "rwb_state_version", "rwb_record"
# The module of each record, by its tag. A tag must keep its meaning, as pickles store it.
_RECORDS = {
    "AffineMaps": "rwb.averaging.arrange",
    "Arrangement": "rwb.averaging.arrange",
    "Contrast": "rwb.averaging.variation.contrast",
    "Covariate": "rwb.averaging.variation.labels",
    "Doubt": "rwb.barycenter.auto_zeta.doubts",
    "Grid": "rwb.space",
    "Inputs": "rwb.averaging.prepare",
    "Labels": "rwb.averaging.variation.labels",
    "Modes": "rwb.averaging.variation.tangent",
    "Moments": "rwb.averaging.spreads",
    "Options": "rwb.averaging.options",
    "Resemblance": "rwb.averaging.checks.resemblance",
    "Solution": "rwb.averaging.solve",
    "Space": "rwb.space",
    "Stop": "rwb.progress",
    "Tangent": "rwb.averaging.variation.tangent",
    "Transform": "rwb.averaging.options",
    "Units": "rwb.averaging.units",
    "Verdict": "rwb.averaging.variation.permutation",
    "changed": "rwb.averaging.prepare",  # a function, stored with the arguments of its `partial`
}


def to_state(attributes: dict[str, Any]) -> dict[str, Any]:
    """Return an object's attributes with every internal record replaced by a plain dict."""
    return {_VERSION_KEY: VERSION, "attributes": _encoded(attributes)}


def from_state(state: dict[str, Any]) -> dict[str, Any]:
    """Return the attributes in a state of any release up to this one."""
    if _VERSION_KEY not in state:
        return state
    if state[_VERSION_KEY] > VERSION:
        raise InputError("this pickle was written by a later version of rwb; upgrade to read it")
    return dict(_decoded(state["attributes"]))


def _encoded(value: Any) -> Any:
    kind = type(value)
    if _RECORDS.get(kind.__name__) == kind.__module__:
        if isinstance(value, Enum):
            fields = {"name": value.name}
        else:
            fields = value._asdict() if hasattr(value, "_asdict") else vars(value)
        return {_TAG_KEY: kind.__name__, **_encoded(fields)}
    if kind is partial and (name := getattr(value.func, "__name__", "")) in _RECORDS:
        return {_TAG_KEY: name, "arguments": _encoded(value.args)}
    if kind is dict:
        return {key: _encoded(each) for key, each in value.items()}
    return kind(map(_encoded, value)) if kind in (list, tuple) else value


def _decoded(value: Any) -> Any:
    if type(value) in (list, tuple):
        return type(value)(map(_decoded, value))
    if type(value) is not dict:
        return value
    fields = {key: _decoded(each) for key, each in value.items()}
    if (tag := fields.pop(_TAG_KEY, None)) is None:
        return fields
    kind = getattr(import_module(_RECORDS[tag]), tag)
    if not isinstance(kind, type):
        return partial(kind, *fields["arguments"])
    if issubclass(kind, Enum):
        return kind[fields["name"]]
    if issubclass(kind, tuple):
        return kind(**fields)
    record = kind.__new__(kind)
    vars(record).update(fields)
    return record
