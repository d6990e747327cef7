"""Which columns of a table hold its coordinates, its weights and its measures."""

import difflib
from collections import Counter
from dataclasses import dataclass, field
from typing import NoReturn

from rwb.errors import InputError
from rwb.io.readers.source import Source
from rwb.io.readers.tables import names, units, unnamed
from rwb.io.readers.tables.cells import is_missing, is_numeric
from rwb.io.readers.tables.header import Layout
from rwb.spelling import option

_LISTED = 12


@dataclass
class Columns:
    """The roles of a table's columns, which are identified by their positions from 0."""

    titles: dict[int, str]  # each column's name, or else its number
    called: list[tuple[int, str]]  # each column with each name that selects it
    coordinates: list[int] = field(default_factory=list)
    weight: int | None = None
    measure: int | None = None
    axes: tuple[str, ...] = ()  # the names of the coordinates, unless their order is standard
    units: list[str] = field(default_factory=list)  # each coordinate's unit, or "" if unstated
    left_out: dict[int, str] = field(default_factory=dict)  # why each unused column is left out
    doubts: list[str] = field(default_factory=list)

    @property
    def numeric(self) -> list[int]:
        return self.coordinates + ([] if self.weight is None else [self.weight])

    def names_that_count(self) -> tuple[str, ...]:
        """Return the coordinates' names in the header, unless it has none or they are x, y, z."""
        written = tuple(self.asked(column) for column in self.coordinates)
        is_named = all(isinstance(name, str) for name in written)
        is_default = [str(name).lower() for name in written] == list("xyz"[: len(written)])
        return tuple(map(str, written)) if is_named and not is_default else ()

    def asked(self, column: int) -> int | str:
        """Return how to ask for a column: by its name, or by its number if it has none."""
        title = self.titles[column]
        return title if (column, title) in self.called and not title.isdecimal() else column + 1

    def titles_of(self, columns: list[int]) -> str:
        shown = [self.titles[column] for column in columns[:_LISTED]]
        return ", ".join(shown) + (f", … ({len(columns)} in all)" if columns[_LISTED:] else "")


def choose(layout: Layout, source: Source, suffix: str) -> Columns:
    cells = dict(enumerate(layout.sample.text.T.tolist()))
    named = {column: name for column, name in enumerate(layout.names or ()) if name}
    # Under a header, a column with a gap in it and no name is a fault, which the rows will show.
    present = [at for at in cells if at in named or (all if named else any)(cells[at])]
    aliases = [(at, name) for at, its in enumerate(layout.aliases) for name in its if name]
    titles = {at: _shown(named.get(at) or str(at + 1)) for at in present}
    chosen = Columns(titles, [*named.items(), *aliases])
    chosen.weight = _role("weight", source.weight_column, named, chosen)
    chosen.measure = _role("measure", source.measure_column, named, chosen)
    if source.rows_per_measure and source.weight_column is None:
        if named:
            raise InputError(
                f"{option('rows_per_measure')} is for tables without a header, but this one has one"
            )
        chosen.weight = present[-1]
    rest = {at: cells[at] for at in present if at not in (chosen.weight, chosen.measure)}
    if source.columns:
        _take_asked(chosen, layout, source.columns, named, rest, suffix)
        if chosen.weight in chosen.coordinates and source.weight_column is None and named:
            chosen.weight = None  # as in height,weight
        if chosen.measure in chosen.coordinates and source.measure_column is None:
            chosen.measure = None
    elif layout.known is not None:
        chosen.left_out = {at: layout.known[at] for at in rest if at in layout.known}
        chosen.coordinates = [at for at in rest if at not in layout.known]
        chosen.axes = tuple(named[at] for at in chosen.coordinates)
    else:
        _guess(chosen, layout, named, rest, suffix)
    if not chosen.coordinates:
        raise InputError(
            f"none of its columns, {chosen.titles_of(list(rest))}, looks like a coordinate; "
            f"choose some with {option('columns')}"
        )
    taken = Counter([*chosen.numeric, chosen.measure])
    if twice := [at for at in chosen.numeric if taken[at] > 1]:
        raise InputError(f"the column {chosen.titles[twice[0]]} is asked for twice")
    if named:
        for at in chosen.coordinates:
            below = [row[at] for row in layout.below_header]
            chosen.units.append(units.stated(named.get(at, ""), below))
    position = names.position({at: named.get(at, "") for at in chosen.coordinates})
    mixed = [
        unit for at, unit in zip(chosen.coordinates, chosen.units, strict=False) if at in position
    ]
    if len({units.symbol(unit) for unit in mixed if units.is_known(unit)}) > 1:
        chosen.doubts.append(f"its axes differ in their units: {', '.join(mixed)}")
    return chosen


def _role(role: str, asked: int | str | None, named: dict[int, str], chosen: Columns) -> int | None:
    """Return the weight or measure column: the one asked for, or else the one named `role`."""
    if asked is None:
        return _called([role, "weights"] if role == "weight" else [role], chosen.called)
    if (found := _find(asked, named, chosen)) is None:
        _refuse_absent(asked, option(f"{role}_column"), chosen)
    return found


def _take_asked(
    chosen: Columns,
    layout: Layout,
    asked: list[int | str],
    named: dict[int, str],
    rest: dict[int, list[str]],
    suffix: str,
) -> None:
    spelled = [names.spelled(str(column)) for column in asked]
    found = [_find(column, named, chosen) for column in asked]
    if not named and all(isinstance(column, str) for column in asked):
        numbers = {at: column for at, column in rest.items() if not _not_numbers(column)}
        found = list(unnamed.by_names(spelled, numbers, suffix) or found)
    for column, at in zip(asked, found, strict=True):
        if at is None:
            _refuse_absent(column, option("columns"), chosen)
        chosen.coordinates.append(at)
    chosen.left_out = {at: "not asked for" for at in rest if at not in found}
    axes = [
        name if isinstance(column, str) else names.spelled(named.get(column - 1, ""))
        for column, name in zip(asked, spelled, strict=True)
    ]
    # The channels FL1 and FL2 do more than count the axes.
    if all(axes) and len(set(axes)) == len(axes) and (layout.aliases or not names.are_plain(axes)):
        written = {names.spelled(name): name for _, name in chosen.called}
        chosen.axes = tuple(written.get(axis, axis) for axis in axes)


def _guess(
    chosen: Columns, layout: Layout, named: dict[int, str], cells: dict[int, list[str]], suffix: str
) -> None:
    for at, column in cells.items():
        is_axis = names.words(named.get(at, "")) in ("x", "y", "z")
        if not is_axis and (reason := _not_numbers(column)):
            chosen.left_out[at] = reason
        elif named and at not in named:
            if at > min(named) or not all(map(str.isdigit, column)):
                alone = layout.sample.take(columns=[at])
                line = layout.header_line
                alone.refuse(alone.text != "", f"is in a column that line {line} does not name")
            chosen.left_out[at] = "index"
    numbers = {at: column for at, column in cells.items() if at not in chosen.left_out}
    if not numbers:
        raise InputError("the table has no column of coordinates")
    if named:
        _by_names(chosen, {at: named[at] for at in numbers}, is_plain=not layout.skipped)
    else:
        chosen.left_out |= unnamed.look_alikes(numbers, suffix)
        chosen.coordinates = [at for at in numbers if at not in chosen.left_out]
    kept = {at: numbers[at] for at in chosen.coordinates}
    is_pair = len(kept) == 2 and chosen.weight is not None and (chosen.axes or not named)
    if is_pair and unnamed.are_edges(kept[min(kept)], kept[max(kept)], must_touch=not named):
        raise InputError(
            f"the columns {chosen.titles_of(list(kept))} look like the two edges of each bin; "
            f"add a column of their centres, or choose one edge, as in "
            f"{option('columns', [chosen.asked(min(kept))])}"
        )
    if not named or (chosen.axes and not names.position(named)):
        chosen.doubts += filter(None, [unnamed.doubt(kept, chosen.titles, not named)])


def _by_names(chosen: Columns, named: dict[int, str], is_plain: bool) -> None:
    kinds = names.look_alikes(named)
    if len(kinds) == len(named) and set(kinds.values()) in ({"time"}, {"colour"}, {"normal"}):
        kinds = {}  # a palette, or the times of events, with nothing else that could be meant
    position = names.position({at: name for at, name in named.items() if at not in kinds})
    if len(position) == 3:
        kinds |= {at: "attribute" for at, name in named.items() if names.is_attribute(name)}
        kinds = {at: kind for at, kind in kinds.items() if at not in position}
    kept = {at: name for at, name in named.items() if at not in kinds}
    if not kept:
        return
    spelled = {at: names.spelled(name) for at, name in kept.items()}
    if len(set(spelled.values())) < len(spelled):
        for name in spelled.values():
            _called([name], chosen.called)
    others = [at for at in kept if at not in position]
    is_bare = {"x", "y"} <= set(spelled.values())
    is_export = kinds or not is_plain or set(chosen.left_out.values()) - {"index"}
    beside = list(kept.values())[:_LISTED]
    for at in others:
        if len(kept) > 1 and names.is_mass(kept[at], beside):
            _refuse_unclear(chosen, at, position or list(kept), is_mass=True)
    for at in others:
        is_extra = is_bare or (position and (is_export or names.is_measurement(kept[at])))
        if is_extra or (len(kept) > 1 and names.is_doubtful(kept[at])):
            _refuse_unclear(chosen, at, position or list(kept), is_mass=False)
    chosen.left_out |= kinds
    if position and others:
        chosen.doubts.append(f"{chosen.titles[others[0]]} may not be a coordinate")
    order = names.standard_order(list(spelled.values()))
    chosen.coordinates = list(kept) if others else position
    if order:
        column_of = {name: at for at, name in spelled.items()}
        chosen.coordinates = [column_of[name] for name in order]
    if not (order and names.are_plain(order)) or names.SAMPLER in kinds.values():
        chosen.axes = tuple(kept[at] for at in chosen.coordinates)


def _not_numbers(column: list[str]) -> str | None:
    filled = [cell for cell in column if cell and not is_missing(cell)]
    if not filled:
        return "empty"
    return "text" if 2 * sum(map(is_numeric, filled)) < len(filled) else None


def _find(asked: int | str, named: dict[int, str], chosen: Columns) -> int | None:
    if isinstance(asked, int):
        return asked - 1 if asked - 1 in chosen.titles else None
    if (exact := _called([names.spelled(asked)], chosen.called)) is not None:
        return exact
    # `x` also finds `X [nm]` and `POSITION_X`, and `position_x` finds `Position X`.
    alike = {at for at, name in chosen.called if names.words(name) == names.words(asked)}
    if len(alike) == 1 and not {"(", "["} & set(asked):
        return alike.pop()
    return dict(zip("xyz", names.position(named), strict=False)).get(names.spelled(asked))


def _called(spellings: list[str], called: list[tuple[int, str]]) -> int | None:
    found = sorted({at for at, name in called if names.spelled(name) in spellings})
    if len(found) > 1:
        raise InputError(
            f"two columns are named {spellings[0]!r}, {found[0] + 1} and {found[1] + 1}; "
            f"rename one, or give {option('columns')} by number"
        )
    return found[0] if found else None


def _refuse_absent(asked: int | str, flag: str, chosen: Columns) -> NoReturn:
    word, written = names.spelled(str(asked)), {names.spelled(at): at for _, at in chosen.called}
    # A marker often stands within a longer name, such as 170Er_CD3.
    near = [name for name in written if word in names.words(name).split()]
    near = near or difflib.get_close_matches(word, written, n=1)
    hint = "" if written else ", as it has no header"
    if near and isinstance(asked, str):
        hint = f"; did you mean {' or '.join(repr(written[name][:60]) for name in near[:3])}?"
    known = f"its columns are {chosen.titles_of(list(chosen.titles))}"
    raise InputError(f"{flag} asks for the column {asked!r}, but {known}{hint}")


def _refuse_unclear(chosen: Columns, at: int, likely: list[int], is_mass: bool) -> NoReturn:
    title = chosen.titles[at]
    example = [chosen.asked(other) for other in likely if other != at][:_LISTED]
    weigh = f"weigh the rows by it with {option('weight_column', chosen.asked(at))}, or "
    raise InputError(
        f"the column {title!r} may not be a coordinate; {weigh if is_mass else ''}"
        f"choose the coordinates, as in {option('columns', example)}"
    )


def _shown(name: str) -> str:
    return name[:60] if name.isprintable() else repr(name[:60])
