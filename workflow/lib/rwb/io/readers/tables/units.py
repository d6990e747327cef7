"""The units that headers state. Nothing is converted: those that differ are pointed out."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

from rwb.errors import InputError
from rwb.io.guards.notices import notice

_BRACKETED = re.compile(r"[(\[]\s*([^()\[\]]*[^\W\d][^()\[\]]*?)\s*[)\]]")
_PREFIXES = {"nano": "n", "micro": "u", "μ": "u", "milli": "m", "centi": "c", "kilo": "k"}
_SYMBOLS = {
    "um": "microns?",
    "m": "met(er|re)s?",
    "s": "sec(ond)?s?",
    "min": "minutes?",
    "h": "h(ou)?rs?",
    "px": "pix(els?)?",
    "in": "inch(es)?",
    "ft": "f(oo|ee)t",
    "å": "[aå]ngstr[oö]ms?",
    "deg": "degrees?|°",
    "rad": "radians?",
}
_KNOWN = re.compile(rf"[pnumck]?(m[23]?|s|g|l|v|hz|ev|da|pa)|°[cf]|{'|'.join(_SYMBOLS)}")


def stated(name: str, below: Sequence[str]) -> str:
    """Return the unit in `x [nm]` or `x_nm`, or in the rows `below` the name; "" if none."""
    for cell in (name, *below):
        if found := _BRACKETED.findall(cell):
            return found[-1]
    return next(filter(is_known, [*below, *re.split(r"[\s_/.]+", name)[1:][-1:]]), "")


def check_same(own: Mapping[str, str], place: str, other: str, first: Mapping[str, str]) -> None:
    """Compare the units of a table's axes with the `first`, which are those of `other`."""
    for axis, unit in own.items():
        if (wanted := first.get(axis, unit)) != unit and symbol(wanted) != symbol(unit):
            differ = f"its column {axis} is in [{unit}], but in [{wanted}] in {other}"
            if is_known(unit) and is_known(wanted):
                raise InputError(f"{differ}; convert them to one unit")
            notice(place, f"{differ}; the numbers are compared as they are")


def symbol(unit: str) -> str:
    """Return a unit's standard spelling, such as um for µm, micron and micrometres."""
    unit = unicodedata.normalize("NFKC", unit).casefold().replace("^", "").rstrip(".")
    for short, spellings in _SYMBOLS.items():
        unit = re.sub(f"({spellings})$", short, unit)
    for prefix, short in _PREFIXES.items():
        unit = unit.replace(prefix, short)
    return unit


def is_known(unit: str) -> bool:
    """Return whether the text is a known unit, and not a dye or a remark in brackets."""
    return bool(_KNOWN.fullmatch(symbol(unit)))
