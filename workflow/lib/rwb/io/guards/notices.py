"""Telling the user what was left out or assumed while their files were read."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

log = logging.getLogger("rwb")

_NAMED = 3
_NUMBER = re.compile(r"(?<![\w.-])-?\d[\d.,]*(e[-+]?\d+)?")

# For each level and kind of notice, what is said of each place.
_held: ContextVar[dict[tuple[int, str], dict[str, str]] | None] = ContextVar("held", default=None)


def notice(place: object, what: str, level: int = logging.WARNING) -> None:
    """One line. `what` names the cause, and the option that would change it."""
    if (held := _held.get()) is None:
        log.log(level, "%s: %s", place, what)
    elif held.setdefault((level, _NUMBER.sub("", what)), {}).setdefault(str(place), what) != what:
        held.setdefault((level, what), {})[str(place)] = what  # a second one of the same place


@contextmanager
def gathered() -> Iterator[None]:
    """Notices that differ only in place and numbers become one line, at the end of the block."""
    if _held.get() is not None:
        yield
        return
    held: dict[tuple[int, str], dict[str, str]] = {}
    token = _held.set(held)
    try:
        yield
    finally:
        _held.reset(token)
        for (level, _), said in held.items():
            first, *others = said.values()
            whose = " (the figures are the first one's)" if set(others) - {first} else ""
            log.log(level, "%s: %s%s", first_few(list(said)), first, whose)


def first_few(places: list[str]) -> str:
    """`a`, `a and b`, or `a, b, c and 27 more`."""
    *named, last = places[:_NAMED] + [f"{len(places) - _NAMED:,} more"] * (len(places) > _NAMED)
    comma = "; " if any("," in place for place in named) else ", "
    return f"{comma.join(named)} and {last}" if named else last
