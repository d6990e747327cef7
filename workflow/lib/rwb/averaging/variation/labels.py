"""A group or a number for each input, from a list or by the inputs' names."""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from rwb.barycenter.auto_zeta.doubts import joined_names
from rwb.errors import InputError
from rwb.io.readers.tables.cells import is_numeric
from rwb.measures import Measures

MAX_CODES = 12  # integers with more distinct values than this are unlikely to be group codes
MAX_AMBIGUOUS = 3  # the most ambiguous names that an error message lists
_SUFFIX = re.compile(r"(?<=.)\.[a-z][a-z0-9]{0,4}(\.gz)?(?=$|:)", re.IGNORECASE)


class Labels(NamedTuple):
    title: str  # what the values are called in messages
    values: list[Any]  # None where an input has no value, or no block
    are_numbers: bool
    blocks: list[str]  # labels are permuted only within a block
    warnings: list[str]
    covariates: tuple["Covariate", ...] = ()


class Covariate(NamedTuple):
    name: str
    values: list[Any]
    are_numbers: bool


def labels_for(
    inputs: Measures, given: Any, within: Any, adjust: Any, title: str = "the values"
) -> Labels:
    """Check the arguments of `Average.compare` for these inputs."""
    from pandas import DataFrame, Series

    names = names_of(inputs)
    values, warnings = _column(inputs, given, "values")
    blocks, more = _column(inputs, [0] * len(names) if within is None else within, "within")
    adjust = {} if adjust is None else adjust.to_frame() if isinstance(adjust, Series) else adjust
    if not isinstance(adjust, Mapping | DataFrame):
        raise InputError("adjust must be a DataFrame, with a column for each covariate")
    covariates = []
    for name, column in adjust.items():
        own, spare = _column(inputs, column, f"the covariate {name!r}")
        covariates.append(Covariate(str(name), own, _are_numbers(column, own, repr(name))))
        more += spare + _doubts(own, covariates[-1].are_numbers, f"the covariate {name!r}")
    rows = zip(values, blocks, *(each.values for each in covariates), strict=True)
    values = [None if None in row else row[0] for row in rows]
    if missing := [name for name, value in zip(names, values, strict=True) if value is None]:
        warnings.append(f"left out of the comparison, as a value is missing: {_quoted(missing)}")
    are_numbers = _are_numbers(given, values, title)
    check_levels([value for value in values if value is not None], are_numbers, title)
    warnings += _doubts(values, are_numbers, title) + _misspelt(blocks)
    warnings = list(dict.fromkeys([*more, *warnings]))
    return Labels(title, values, are_numbers, list(map(str, blocks)), warnings, tuple(covariates))


def _are_numbers(given: Any, values: list[Any], title: str) -> bool:
    known = [value for value in values if value is not None]
    are_numbers = getattr(getattr(given, "dtype", None), "name", "") != "category" and all(
        isinstance(value, Real) and not isinstance(value, bool) for value in known
    )
    if are_numbers and not all(map(math.isfinite, known)):
        raise InputError(f"a number in {title} is infinite")
    return are_numbers


def names_of(inputs: Measures) -> Sequence[str]:
    return inputs.names or list(map(str, range(len(inputs))))


def check_levels(values: list[Any], are_numbers: bool, title: str) -> None:
    """Raise InputError if there are under two distinct values, or each input is its own group."""
    if len(distinct := set(values)) < 2:
        there = f"only {_quoted(list(distinct))}" if distinct else "none"
        raise InputError(f"a comparison needs two different values, and finds {there} in {title}")
    if not are_numbers and len(distinct) == len(values) > 2:
        word = min(map(str, values), key=is_numeric)
        raise InputError(f"{word!r} is no number, so by {title} each input is a group of its own")


def rows_for(names: Sequence[str], keys: Sequence[str]) -> tuple[list[int], list[str]]:
    """Return the position among `keys` of each input's name, and a warning of keys left over.

    Either side may lack the folders or the suffix that the other has.
    """
    exact, short = defaultdict(list), defaultdict(list)
    for index, name in enumerate(map(_plain, names)):
        exact[name].append(index)
        for spelling in _spellings(name):
            short[spelling].append(index)
    rows, spare, faults = defaultdict(list), [], []
    for row, key in enumerate(map(_plain, keys)):
        found = exact.get(key) or short.get(key)
        for shorter in [] if found else _spellings(key):  # the key may have more than the name
            stems = [at for at in short.get(shorter, []) if _SUFFIX.sub("", names[at]) == shorter]
            found = found or exact.get(shorter) or (stems if key.endswith(shorter) else None)
        if not found:
            spare.append(keys[row])
        elif len({names[at] for at in found}) > 1:  # an input may have been drawn twice
            faults.append(f"{keys[row]!r} may be any of {_quoted([names[at] for at in found])}")
        for index in found or []:
            rows[index].append(row)
    del faults[MAX_AMBIGUOUS:]
    if repeated := [names[index] for index in rows if len(rows[index]) > 1]:
        faults.append(f"there is more than one row for {_quoted(repeated)}")
    if lacking := [name for index, name in enumerate(names) if index not in rows]:
        faults.append(f"there is no row for {_quoted(lacking)}")
    warnings = [f"there is no input for the row of {_quoted(spare)}"] if spare else []
    if faults:
        raise InputError("; ".join([*faults, *warnings]))
    return [rows[index][0] for index in range(len(names))], warnings


def _column(inputs: Measures, given: Any, what: str) -> tuple[list[Any], list[str]]:
    """Return a value for each input, and warnings. A mapping or Series is matched by name."""
    from pandas import Series, isna

    warnings: list[str] = []
    if isinstance(given, Mapping) or (isinstance(given, Series) and inputs.names):
        keys, values, names = (
            _keys_as_names(given, inputs),
            [each for _, each in given.items()],
            names_of(inputs),
        )
        try:
            rows, warnings = rows_for(names, keys)
            given = [values[row] for row in rows]
        except InputError as error:
            # An index of numbers may only count the rows of a table.
            if isinstance(given, Mapping) or given.index.inferred_type == "string":
                raise
            spellings = {spelling for name in names for spelling in _spellings(name)}
            if spellings.intersection(keys) and set(given.index) != set(range(len(given))):
                if len(given) != len(inputs):
                    raise
                warnings = [f"{what} is taken in the inputs' order, and not by its index: {error}"]
    if (shape := np.array(given, object).shape) != (len(inputs),):
        raise InputError(f"{what} needs one entry for each of {len(inputs)} inputs, not {shape}")
    plain = (each.item() if isinstance(each, np.generic) else each for each in given)
    return [None if isna(each) is True or each == "" else each for each in plain], warnings


def _keys_as_names(given: Any, inputs: Measures) -> list[str]:
    """Return a mapping's or Series' keys spelled like the inputs' names: 7 may become `007`."""
    spellings = (spelling for name in names_of(inputs) for spelling in _spellings(name))
    by_number = {int(spelling): spelling for spelling in spellings if spelling.isdecimal()}
    return [by_number.get(key, str(key)) for key, _ in given.items()]


def _doubts(values: list[Any], are_numbers: bool, title: str) -> list[str]:
    values = [value for value in values if value is not None]
    distinct = list(dict.fromkeys(values))
    if are_numbers:
        # For two values, a trend and two groups are the same.
        may_be_codes = 2 < len(distinct) <= min(MAX_CODES, len(values) / 2)
        if not may_be_codes or any(each % 1 for each in distinct):
            return []
        return [
            f"the whole numbers in {title} are taken as a number, with a steady trend along it; "
            "if they name groups, write them as text, such as g1 and g2"
        ]
    words = [value for value in distinct if not is_numeric(str(value))]
    if 0 < len(words) < len(distinct) / 2:
        return [f"the numbers in {title} are taken as groups, because of {_quoted(words)}"]
    return _misspelt(distinct)


def _misspelt(values: list[Any]) -> list[str]:
    first: dict[str, str] = {}
    for text in (value for value in values if isinstance(value, str)):
        key = unicodedata.normalize("NFKC", text).casefold().rstrip(". ")
        if first.setdefault(key, text) != text:
            return [f"{first[key]!r} and {text!r} are two groups; spell them alike for one"]
    return []


def _spellings(name: str) -> list[str]:
    """List the name and its variants without leading folders or the suffix, longest first."""
    tails = [name, *(name[mark.end() :] for mark in re.finditer("[/:]", name))]
    return list(dict.fromkeys(each for tail in tails for each in (tail, _SUFFIX.sub("", tail))))


def _plain(name: str) -> str:
    return unicodedata.normalize("NFC", name).replace("\\", "/")


def _quoted(values: list[Any]) -> str:
    return joined_names(list(map(repr, values)))
