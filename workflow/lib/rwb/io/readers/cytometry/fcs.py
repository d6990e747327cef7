"""Cytometers' FCS files, as tables with a row for each event and a column for each channel."""

import re
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rwb.errors import InputError
from rwb.io.guards import limits, raw
from rwb.io.guards.errors import naming
from rwb.io.guards.notices import first_few, notice
from rwb.io.readers.cytometry.fcs_segments import HEADER, DataSet
from rwb.io.readers.source import Source
from rwb.io.readers.tables import names
from rwb.io.readers.tables.table import PointTable, array_table
from rwb.measures import Floats
from rwb.spelling import option

# The fewest events in which a rising channel counts as a clock. With fewer, a channel that is
# mostly 0 may rise by chance.
_ENOUGH_EVENTS = 50
_ZERO_OR_EMPTY = re.compile(r"[0.]*")


def data_sets(path: Path) -> dict[int, DataSet]:
    """Return the data sets that are inputs, by their numbers in the file.

    Plate readers write one for each well. Each is found by its header, since files that were
    joined end to end have no $NEXTDATA to point there.
    """
    content = raw.read_bytes(path)
    found = [DataSet(content, 0)]
    while header := HEADER.search(content, found[-1].end):
        limits.check(len(found) + 1, limits.MEASURES, "data sets")
        with naming(f"{path}, data set {len(found) + 1}"):
            found.append(DataSet(content, header.start()))
    if re.fullmatch(r"0*[1-9]\d*", found[-1].keywords.get("$NEXTDATA", "")):
        notice(path, "it announces one more data set than it holds; is it truncated?")
    if len(found) == 2 and _is_stored_twice(*found):
        notice(
            path,
            f"its two data sets hold the same events as FCS {found[0].version} and "
            f"{found[1].version}, as in an LMD file; only the first is read",
        )
        del found[1]
    kept = {number: each for number, each in enumerate(found, start=1) if each.events}
    if not kept:
        raise InputError("it has no events")
    if empty := [str(number) for number, each in enumerate(found, start=1) if not each.events]:
        notice(path, f"left out the data sets that have no events: {first_few(empty)}")
    if len(kept) > 1:
        notice(path, f"each of its {len(kept)} data sets is read as an input")
    return kept


def read_events(data: DataSet, place: object, source: Source) -> PointTable:
    """Return the chosen channels, with their gains and logarithmic scales undone."""
    held = len(source.columns) if source.columns else data.channels
    limits.check(data.events * held, limits.TABLE_CELLS, "values")
    called, stored = _called(data), list(data.stored_values(place))
    records = np.rec.fromarrays(stored, [("", values.dtype) for values in stored])
    table = array_table(records, place, source, _titles(called), called, _clocks(called, stored))
    chosen = table.columns
    if _has_spillover(data.keywords, {called[at][1] for at in chosen.coordinates}):
        notice(
            place,
            "it has a compensation matrix, which is not applied; "
            "to correct for spillover, export compensated values",
        )
    points = np.column_stack([_linear(stored[at], data, at + 1, place) for at in chosen.numeric])
    for at, is_finite in zip(chosen.numeric, np.isfinite(points).T, strict=True):
        if not is_finite.all():
            raise InputError(
                f"event {is_finite.argmin() + 1:,}, channel {chosen.titles[at]!r}: it is NaN or "
                f"infinite; leave that channel out with {option('columns')}, or remove the event"
            )
    weights = None if chosen.weight is None else points[:, -1]
    return table._replace(points=points[:, : len(chosen.coordinates)], weights=weights)


def _linear(stored: NDArray[Any], data: DataSet, number: int, place: object) -> Floats:
    """Undo a channel's logarithmic scale, or else its gain: FCS forbids a channel to have both."""
    values, keywords = stored.astype(np.float64), data.keywords
    if keywords.get(f"$P{number}N", "").lower() == "time":
        with suppress(InputError):  # without a step, time stays in ticks
            return values * data.number("$TIMESTEP")
        return values
    scale = keywords.get(f"$P{number}E", "")
    if not _ZERO_OR_EMPTY.fullmatch(scale.partition(",")[0].strip()):
        if stored.dtype.kind == "f":
            notice(place, "its floats are read as they are, since FCS allows them no $PnE scale")
            return values
        try:
            decades, lowest = map(float, scale.split(","))
        except ValueError:
            raise InputError(f"its $P{number}E is {scale[:20]!r}, and not two numbers") from None
        with np.errstate(over="ignore"):
            return (lowest or 1) * 10 ** (decades * values / data.number(f"$P{number}R"))
    has_gain = not _ZERO_OR_EMPTY.fullmatch(keywords.get(f"$P{number}G", ""))
    return values / data.number(f"$P{number}G") if has_gain else values


def _is_stored_twice(first: DataSet, second: DataSet) -> bool:
    is_alike = first.events == second.events > 0
    return is_alike and first.version != second.version and _called(first) != _called(second)


def _called(data: DataSet) -> list[tuple[str, str]]:
    """Return each channel's marker, which may be empty, and its short name."""
    return [
        (data.keywords.get(f"$P{number}S", ""), data.keywords.get(f"$P{number}N") or f"P{number}")
        for number in range(1, data.channels + 1)
    ]


def _titles(called: list[tuple[str, str]]) -> list[str]:
    """Name each column by its marker, which is comparable across panels, or else by its channel."""
    uses = Counter(name for its in called for name in set(map(names.spelled, its)))
    return [
        next((name for name in its if name and uses[names.spelled(name)] == 1), f"{its[1]} #{at}")
        for at, its in enumerate(called, start=1)
    ]


def _clocks(called: list[tuple[str, str]], stored: list[NDArray[Any]]) -> dict[int, str]:
    """Return the channels that hold a time or an event number, by name or as they never fall."""
    kinds = names.look_alikes({at: channel for at, (_, channel) in enumerate(called)})
    clocks = {at: kind for at, kind in kinds.items() if kind in ("time", "id")}
    if len(stored[0]) < _ENOUGH_EVENTS:
        return clocks
    for at, values in enumerate(stored):
        if values[-1] > values[0] and (values[1:] >= values[:-1]).all():
            clocks.setdefault(at, "only rises, as a clock does")
    return clocks


def _has_spillover(text: dict[str, str], channels: set[str]) -> bool:
    """Return whether a spillover matrix (n, then n names, then n² numbers) affects `channels`."""
    for key in {"$SPILLOVER", "SPILLOVER", "$SPILL", "SPILL", "$COMP"} & set(text):
        count, *rest = (word.strip() for word in text[key].split(","))
        if not re.fullmatch(r"[1-9]\d*", count):
            continue
        size = int(count)
        try:
            matrix = np.array(rest[-size * size :], float).reshape(size, size)
        except ValueError:
            return True
        is_mixed = (matrix - np.diag(matrix.diagonal())).any(axis=0)
        mixed = {name for name, its in zip(rest, is_mixed, strict=False) if its}
        # Some files give numbers for the names, or none.
        if mixed & channels or (mixed and re.fullmatch(r"[\d.]+", rest[0])):
            return True
    return False
