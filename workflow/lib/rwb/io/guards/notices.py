"""Telling the user what was left out or assumed while their files were read."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

log = logging.getLogger("rwb")

_NAMED = 3
_NUMBER = re.compile(r"(?<![\w.-])-?\d[\d.,]*(e[-+]?\d+)?")

# The notices that `gathered` is holding: for each level and kind, the message for each place.
_held: ContextVar[dict[tuple[int, str], dict[str, str]] | None] = ContextVar("held", default=None)


def notice(place: object, what: str, level: int = logging.WARNING) -> None:
    """Log one line about `place`. `what` gives the cause, and the option that would change it."""
    if (held := _held.get()) is None:
        log.log(level, "%s: %s", place, what)
    elif held.setdefault((level, _NUMBER.sub("", what)), {}).setdefault(str(place), what) != what:
        held.setdefault((level, what), {})[str(place)] = what  # a second one of the same place


@contextmanager
def gathered() -> Iterator[None]:
    """Hold notices until the block ends, and merge those that differ only in place and numbers."""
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
    """Return a short list in words: `a`, `a and b`, or `a, b, c and 27 more`."""
    more = [f"{len(places) - _NAMED:,} more"] if len(places) > _NAMED else []
    *named, last = places[:_NAMED] + more
    comma = "; " if any("," in place for place in named) else ", "
    return f"{comma.join(named)} and {last}" if named else last
