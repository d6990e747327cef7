"""The warnings that zeta="auto" gives when it is unsure of its result."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from rwb.progress import log
from rwb.spelling import option

MOST_NAMED = 5


class Doubt(NamedTuple):
    reason: str
    advice: str = "check the result, or give {zeta}"  # each name in braces is an option
    inputs: tuple[int, ...] = ()  # indices of the inputs concerned; empty for the whole set

    def line(self, names: Sequence[str]) -> str:
        where = f"in {inputs_named(self.inputs, names)}, " if self.inputs else ""
        advice = self.advice.format(
            zeta=f"{option('zeta')} as a number",
            align=option("align"),
            transform=option("transform"),
        )
        return f"{option('zeta', 'auto')} is unsure: {where}{self.reason}; {advice}"


TOO_FEW = Doubt("fewer than three inputs cannot show what is noise, so nothing is dropped")
UNLIKE = Doubt(
    "the inputs have too little in common to show what is noise, so nothing is dropped",
    "try {align}, or give {zeta}",
)
TOO_CLOSE = Doubt("some mass lies too close to the data to tell whether it is noise")
HEAVY_TAIL = Doubt(
    "what is dropped thins out steadily from the data, and may be its heavy tail",
    "try {transform}, or give {zeta}",
)
TAIL_OR_NOISE = Doubt(
    "much of what is kept lies far out, and may be a long tail or noise",
    "try {transform}, or give {zeta}",
)
UNSETTLED = Doubt("the shares do not settle, as the data thins out gradually over a long way")
HALVED = Doubt("about half of the mass or more looks like noise, so it is unclear what to keep")

_withheld: ContextVar[list[Doubt] | None] = ContextVar("withheld", default=None)


def voice(doubt: Doubt, names: Sequence[str] = ()) -> None:
    if (held := _withheld.get()) is None:
        log.warning("%s", doubt.line(names))
    else:
        held.append(doubt)


@contextmanager
def withheld() -> Iterator[list[Doubt]]:
    """Collect the block's doubts instead of logging them, for callers that rerun the rule."""
    held: list[Doubt] = []
    token = _withheld.set(held)
    try:
        yield held
    finally:
        _withheld.reset(token)


def inputs_named(indices: Sequence[int], names: Sequence[str]) -> str:
    """List the inputs in a phrase, by name or, if they have no names, as Q[index]."""
    return joined_names([names[index] if names else f"Q[{index}]" for index in indices])


def joined_names(words: Sequence[str]) -> str:
    if len(words) > MOST_NAMED + 1:
        words = [*words[:MOST_NAMED], f"{len(words) - MOST_NAMED:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
