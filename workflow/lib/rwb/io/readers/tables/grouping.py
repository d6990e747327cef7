"""Advice on a table that was read as one input, but looks as if it held several histograms."""

import numpy as np

from rwb.io.readers.tables import names, unnamed
from rwb.io.readers.tables.cells import Cells
from rwb.io.readers.tables.columns import Columns
from rwb.measures import Floats, Ints
from rwb.spelling import option

_KINDS_THAT_GROUP = ("text", "label", "id", "frame", "not asked for")
_MIN_ROWS_PER_NAME = 2
_MIN_ROWS_PER_NUMBER = 10  # higher than for names, as integers may be a coordinate
_MIN_WIDE_COLUMNS = 3
_MIN_BINS = 4
_MAX_BINS_PER_ROW = 1.5  # groups share bins if distinct bins per row of a group stay within this


def advice(sample: Cells, chosen: Columns) -> str:
    """Return advice on splitting the table into inputs, judged from some rows, or "" if none."""
    if chosen.measure is not None:
        return ""
    groups = {at: _groups(sample, at) for at in chosen.titles}
    numbers = _coordinates(sample, chosen)
    position = names.position({at: chosen.titles[at] for at in numbers})
    start = "there is only one input, but"
    if (
        chosen.weight is None
        and not position
        and _is_wide(np.array([numbers[at] for at in sorted(numbers)]))
    ):
        first, second, *_, last = (repr(chosen.titles[at]) for at in sorted(numbers))
        bins = f" and {option('columns', [chosen.asked(min(numbers))])}" if min(numbers) else ""
        return (
            f"{start} the table may be wide; if each of the columns {second} to {last} is an "
            f"input, and holds the weights of the bins in {first}, read it with "
            f"{option('wide', True)}{bins}"
        )
    labels = (at for at, kind in chosen.left_out.items() if kind in _KINDS_THAT_GROUP)
    candidates = [at for at in labels if _has_groups(groups[at], _MIN_ROWS_PER_NAME)]
    if len(numbers) > 1:
        whole = (at for at, its in numbers.items() if at not in position and not (its % 1).any())
        candidates += [at for at in whole if _has_groups(groups[at], _MIN_ROWS_PER_NUMBER)]
    if not candidates:
        return ""

    def likelihood(at: int) -> tuple[bool, bool, int]:
        """Rank a grouping column: contiguous groups first, then labels, then more groups."""
        are_together = bool(np.count_nonzero(np.diff(groups[at])) == groups[at].max())
        return are_together, at not in numbers, groups[at].max() if are_together else 0

    best = max(candidates, key=likelihood)
    line = (
        f"{start} the column {chosen.titles[best]!r} may tell several apart; if so, give "
        f"{option('measure_column', chosen.asked(best))}"
    )
    numbers.pop(best, None)
    if question := _weights_question(numbers, groups[best], chosen):
        line += f". {question[0].upper()}{question[1:]}"
    return line


def weights_of_groups(sample: Cells, chosen: Columns) -> str:
    """Ask about the weights of a table of several inputs, if these look like histograms."""
    if chosen.measure is None or chosen.weight is not None or len(chosen.coordinates) != 2:
        return ""
    question = _weights_question(
        _coordinates(sample, chosen), _groups(sample, chosen.measure), chosen
    )
    both = option("columns", [chosen.asked(at) for at in chosen.coordinates])
    return question and f"{question}; if both are coordinates, say so with {both}"


def _groups(sample: Cells, column: int) -> Ints:
    return np.unique(sample.text[:, column].astype(str), return_inverse=True)[1]


def _coordinates(sample: Cells, chosen: Columns) -> dict[int, Floats]:
    values = unnamed.rough_values({at: sample.text[:, at].tolist() for at in chosen.coordinates})
    return dict(zip(chosen.coordinates, values.T, strict=True))


def _weights_question(numbers: dict[int, Floats], groups: Ints, chosen: Columns) -> str:
    """Ask whether one of two coordinates holds weights, if the other holds each group's bins."""
    if chosen.weight is not None or len(numbers) != 2:
        return ""
    if names.position({at: chosen.titles[at] for at in numbers}):
        return ""
    for bins, weights in (sorted(numbers), sorted(numbers, reverse=True)):
        if numbers[weights].min() >= 0 and _are_bins(numbers[bins], groups):
            return (
                f"does {chosen.titles[weights]!r} hold the weight of each {chosen.titles[bins]!r}? "
                f"Then add {option('weight_column', chosen.asked(weights))}"
            )
    return ""


def _is_wide(columns: Floats) -> bool:
    is_large = len(columns) >= _MIN_WIDE_COLUMNS and len(columns[0]) >= _MIN_BINS
    return is_large and is_sorted(np.diff(columns[0])) and bool(columns[1:].min() >= 0)


def _has_groups(groups: Ints, rows_in_each: int) -> bool:
    return bool(0 < groups.max() < len(groups) // rows_in_each)


def _are_bins(values: Floats, groups: Ints) -> bool:
    """Tell whether no group has a value twice, and the groups share them or list them in order."""
    order = np.lexsort([values, groups])
    if not (np.diff(values[order]) != 0)[np.diff(groups[order]) == 0].all():
        return False
    distinct, rows_in_each = len(np.unique(values)), len(values) / (groups.max() + 1)
    are_shared = groups.max() > 0 and distinct <= _MAX_BINS_PER_ROW * rows_in_each
    steps = np.diff(values)[np.diff(groups) == 0]
    return bool(are_shared or (len(steps) > 2 * _MIN_BINS and is_sorted(steps)))


def is_sorted(steps: Floats) -> bool:
    """Tell whether the steps from each value to the next all rise or all fall."""
    return bool((steps > 0).all() or (steps < 0).all())
