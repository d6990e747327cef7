"""What a reader yields."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from rwb.errors import InputError
from rwb.measures import Measure
from rwb.space import Grid


class Item(NamedTuple):
    """A measure that is not yet read. `read` works only until the reader yields the next item."""

    read: Callable[[], Measure]
    # In a file of several items, what they are called and which one this is: "frame", 3.
    kind: str = ""
    part: int | str = ""
    axes: tuple[str, ...] = ()  # the names of the coordinates, if the file gives any
    weight: float = 1
    # Returns a picture's or volume's grid; valid as long as `read`.
    grid: Callable[[], Grid] | None = None
    units: Mapping[str, str] = {}  # the units that a header states, by axis name
    titles: tuple[str, ...] = ()  # column names that only number the axes, such as PC1 and PC2
    advice: Callable[[], str] = str  # returns how to split it into inputs, if it is the only item


def with_labels(labels: Sequence[object], wanted: Sequence[object]) -> list[int]:
    """Return the positions of the wanted labels. 0 and "0" are the same label."""
    present, chosen = [str(label) for label in labels], {str(label) for label in wanted}
    if missing := sorted(chosen.difference(present)):
        known = ", ".join(sorted(set(present))[:20])
        has_zeros = any(label.startswith("0") and len(label) > 1 for label in present)
        advice = "; in a configuration, put a label such as '010' in quotes" if has_zeros else ""
        raise InputError(
            f"no item has the label {missing[0]!r}; the labels include {known}{advice}"
        )
    if not chosen:
        raise InputError("the list of labels is empty, so no item is kept")
    return [index for index, label in enumerate(present) if label in chosen]
