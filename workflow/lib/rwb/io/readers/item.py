"""What a reader yields."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from rwb.errors import InputError
from rwb.measures import Measure
from rwb.space import Grid


class Item(NamedTuple):
    """One future measure. `read` works only until the reader is asked for its next item."""

    read: Callable[[], Measure]
    # In a file of several items, what they are called and which one this is: "frame", 3.
    kind: str = ""
    part: int | str = ""
    axes: tuple[str, ...] = ()  # the names of the coordinates, if the file gives any
    weight: float = 1
    grid: Callable[[], Grid] | None = None  # of a picture or volume; works as long as `read`
    units: Mapping[str, str] = {}  # by the axis' name in results, where a header states them
    titles: tuple[str, ...] = ()  # the header's names, if they only count the axes, as PC1 and PC2
    advice: Callable[[], str] = str  # on reading it as several inputs, in case it is the only one


def with_labels(labels: Sequence[object], wanted: Sequence[object]) -> list[int]:
    """The positions of the wanted labels. 0 and "0" are the same label."""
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
