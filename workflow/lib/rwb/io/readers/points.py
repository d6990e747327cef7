"""Points given as numbers: tables, workbooks, arrays of NumPy and HDF5, and measures.npz."""

import re
import unicodedata
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rwb.errors import InputError
from rwb.io import store
from rwb.io.formats import HDF5
from rwb.io.guards import limits, raw
from rwb.io.guards.arrays import read_arrays
from rwb.io.guards.errors import naming
from rwb.io.guards.notices import notice
from rwb.io.readers.item import Item
from rwb.io.readers.source import Source
from rwb.io.readers.tables import grouping
from rwb.io.readers.tables.bins import bins_of, parse_named_bins
from rwb.io.readers.tables.table import PointTable, array_table, parse_table
from rwb.io.readers.tables.text_table import is_workbook
from rwb.io.readers.tables.wide import wide_items
from rwb.measures import Measure, described
from rwb.space import Space, voxel_sides
from rwb.spelling import option

_SHORTEST_SIDE, _MOST_CHANNELS = 8, 4  # limits for an array to look like a picture
_MANY_ROWS = 10  # warn of a one-row measure if the median measure has this many rows


def items(path: Path, source: Source, seed: int) -> Iterator[Item]:
    suffix = path.suffix.lower()
    if is_workbook(path):
        return _from_workbook(path, source)
    is_fcs = re.match(rb"FCS\d\.\d", raw.first_bytes(path, 6))
    if not is_fcs and suffix not in (".npy", ".npz", *HDF5):
        suffix = Path(path.name.lower().removesuffix(".gz")).suffix
        return _from_text(raw.decode(raw.read_table_bytes(path)), path, source, suffix)
    if source.rows_per_measure or source.wide:
        asked = option("wide" if source.wide else "rows_per_measure")
        raise InputError(f"{asked} is for text tables, not for FCS, NumPy or HDF5 files")
    if is_fcs:
        return _from_fcs(path, source)
    if suffix in HDF5:
        from rwb.io.readers import hdf5

        return _with_columns(hdf5.items(path, source, seed), source, path)
    arrays = read_arrays(path)
    if "format_version" in arrays:
        return _with_columns(_from_store(arrays, path), source, path)
    if len(arrays) == 1 and (records := next(iter(arrays.values()))).dtype.names:
        return _from_table(array_table(records, path, source), source, path)
    if not source.columns and any(map(_looks_like_pictures, arrays.values())):
        notice(
            path, f"it is read as points; if it holds pictures, give {option('reader', 'images')}"
        )
    return _with_columns(_from_arrays(arrays), source, path)


def _from_text(content: str, place: object, source: Source, suffix: str = "") -> Iterator[Item]:
    if source.wide:
        return wide_items(content, place, source)
    if (bins := bins_of(source)) and bins.are_names:
        return _from_table(parse_named_bins(content, place, source, bins), source, place)
    return _from_table(parse_table(content, place, source, suffix), source, place)


def _from_workbook(path: Path, source: Source) -> Iterator[Item]:
    from rwb.io.readers.tables.workbook import sheets

    texts = sheets(path, are_columns_asked=bool(source.columns))
    for name, text in texts.items():
        with naming(place := f"{path}, sheet {name!r}"):
            found = _from_text(text, place, source)
            yield from _within("sheet", name, found) if len(texts) > 1 else found


def _from_fcs(path: Path, source: Source) -> Iterator[Item]:
    from rwb.io.readers.cytometry import fcs

    data_sets = fcs.data_sets(path)
    are_several = list(data_sets) != [1]
    for number, data in data_sets.items():
        with naming(place := f"{path}, data set {number}" if are_several else path):
            found = _from_table(fcs.read_events(data, place, source), source, place)
            yield from _within("data set", str(number), found) if are_several else found


def _within(kind: str, name: str, found: Iterator[Item]) -> Iterator[Item]:
    """Yield the items of one of a file's several tables, with the table's name added."""
    for item in found:
        yield item._replace(kind=kind, part=f"{name}:{item.part}" if item.kind else name)


def _from_table(table: PointTable, source: Source, place: object) -> Iterator[Item]:
    count, size = len(table.points), source.rows_per_measure

    chosen = table.columns
    axes, titles = chosen.axes, () if chosen.axes else chosen.names_that_count()
    units = dict(zip(Space(axes).names(table.points.shape[1]), table.columns.units, strict=False))
    units = {axis: unit for axis, unit in units.items() if unit}

    def read(rows: slice | NDArray[np.intp]) -> Measure:
        return Measure(table.points[rows], None if table.weights is None else table.weights[rows])

    def item(rows: slice | NDArray[np.intp], kind: str = "", part: int | str = "") -> Item:
        return Item(partial(read, rows), kind, part, axes, units=units, titles=titles)

    if size:
        if count % size:
            raise InputError(
                f"its {count:,} rows are not a multiple of {option('rows_per_measure', size)}; "
                "is it truncated?"
            )
        for index, start in enumerate(range(0, count, size)):
            yield item(slice(start, start + size), "measure", index)
    elif table.measures is None:
        advice = partial(grouping.advice, table.sample, chosen)
        yield item(slice(None))._replace(advice=str if source.columns else advice)
    else:
        groups = _groups(table.measures, place)
        if not source.columns and (question := grouping.weights_of_groups(table.sample, chosen)):
            notice(place, question)
        for name, rows in groups.items():
            yield item(rows, "measure", name)


def _groups(measures: list[str], place: object) -> dict[str, NDArray[np.intp]]:
    """Return the rows of each measure, in the order in which the measures first appear."""
    written = dict.fromkeys(measures)
    limits.check(len(written), limits.MEASURES, "measures")
    numbers: dict[str, int] = {}
    for name in written:  # names that look the same are the same
        seen = " ".join(unicodedata.normalize("NFC", name).split())
        written[name] = numbers.setdefault(seen, len(numbers))
    alike: dict[str, str] = {}
    for name in numbers:
        key = unicodedata.normalize("NFKC", name).casefold().removesuffix(".0").rstrip(".")
        if alike.setdefault(key, name) != name:
            notice(
                place,
                f"{alike[key]!r} and {name!r} are two measures; if they are one, spell them alike",
            )
            break
    owners = np.fromiter(map(written.get, measures), np.intp, len(measures))
    sizes = np.bincount(owners)
    if sizes.min() == 1 and np.median(sizes) >= _MANY_ROWS:
        lone = list(numbers)[sizes.argmin()][:60]
        notice(
            place,
            f"the measure {lone!r} has one row, yet counts as much as any other; is it misspelt?",
        )
    rows = np.split(np.argsort(owners, kind="stable"), np.cumsum(sizes)[:-1])
    return dict(zip(numbers, rows, strict=True))


def _with_columns(whole: Iterator[Item], source: Source, path: Path) -> Iterator[Item]:
    """Apply the column options of tables to items that were read from arrays."""
    for item in whole:
        if (source.columns, source.weight_column, source.measure_column) == (None, None, None):
            yield item
            continue
        measure = item.read()
        table = array_table(measure.points, path, source, item.axes)
        if table.weights is None:
            table = table._replace(weights=measure.weights)
        if table.measures is None:
            read = partial(Measure, table.points, table.weights)
            yield item._replace(read=read, axes=table.columns.axes if item.axes else ())
        elif item.kind:
            raise InputError(
                f"{option('measure_column')} splits one array into inputs, but it holds several"
            )
        else:
            yield from _from_table(table, source, path)


def _from_store(arrays: dict[str, NDArray[Any]], path: Path) -> Iterator[Item]:
    dataset = store.from_arrays(arrays)
    grid = dataset.grid
    measures = described(dataset.measures, (), Space(grid=grid))
    if grid and grid.affine is not None and voxel_sides(grid.affine) and not grid.sides:
        notice(
            path,
            "its voxels were taken for cubes by an earlier version of rwb; "
            "read the volumes again to get true distances",
        )
    for index, name in enumerate(dataset.names):
        weight = float(measures.measure_weights[index])
        yield Item(
            partial(measures.__getitem__, index),
            "measure",
            name,
            dataset.axes,
            weight,
            titles=dataset.titles,
        )


def _looks_like_pictures(array: NDArray[Any]) -> bool:
    """Guess whether an array holds pictures: it is of bytes, or square with a plain background."""
    sides = [side for side in array.shape if side > _MOST_CHANNELS][-2:]
    if array.dtype.kind not in "biuf" or len(sides) < 2 or min(sides) < _SHORTEST_SIDE:
        return False
    if array.dtype in (np.uint8, np.bool_):
        return array.ndim > 2 or max(sides) <= 2 * min(sides)
    first = array.ravel()[:1_000_000]
    is_flat = max(np.mean(first == first.min()), np.mean(first == first.max())) > 0.25
    return array.ndim == 4 or (sides[0] == sides[1] and bool(is_flat))


def _from_arrays(arrays: dict[str, NDArray[Any]]) -> Iterator[Item]:
    for name, array in arrays.items():
        if array.dtype.kind not in "iuf":
            raise InputError(f"the array {name!r} is of type {array.dtype}, not real numbers")
    if len(arrays) == 1:
        arrays = {"points": next(iter(arrays.values()))}
    if "points" not in arrays or not set(arrays) <= {"points", "weights"}:
        raise InputError(
            f"its arrays are {list(arrays)}; it must hold one array, or `points` and `weights`"
        )
    points, weights = arrays["points"], arrays.get("weights")
    if points.ndim != 3:
        yield Item(partial(Measure, points, weights))
        return
    if weights is not None and weights.shape != points.shape[:2]:
        raise InputError(f"weights must have shape {points.shape[:2]}, not {weights.shape}")
    for index, member in enumerate(points):
        masses = None if weights is None else weights[index]
        yield Item(partial(Measure, member, masses), "measure", index)
