"""What the name of a column says about its content."""

import re
import unicodedata
from collections import defaultdict
from functools import lru_cache

from rwb.io.guards import limits

_UNIT = re.compile(r"\(.*?\)|\[.*?\]")
_TIME_UNIT = r"( ([mnuμ]?s|secs?|seconds|min|minutes|h|hours|days?|utc))?"
_POSITION = re.compile(r"|(pos|position|coords?|coordinates?|centroid|center|centre|points?)\b.*")
_COUNTED = r"(event|cell|object|image|spot|point|row|track|particle|frame|slice|sample|subject)"
SAMPLER = "the sampler's own"
# The kinds of column that are not coordinates, each with a pattern for the whole name.
_KINDS = {
    "id": re.compile(
        rf"(.* )?id|id .*|idx|index|no|nr|#|event|(row|track|cell|obj|object)id|uuid|unnamed \d.*"
        rf"|draw|iter(ation)?|{_COUNTED} ?(#|no|nr|num|number|index|idx)"
    ),
    "label": re.compile(
        r"labels?|class|classification|cluster|track|particle|sample|subject|chain"
    ),
    "frame": re.compile(r"frames?|slice"),
    "time": re.compile(
        rf"((gps |date |elapsed )?time ?(stamp|point|step)?|(position )?t|date){_TIME_UNIT}"
    ),
    "text": re.compile(r"remarks?|notes?|comments?|name|file ?(name)?"),
    "colour": re.compile(r"rgba?|colou?rs?( .*)?"),
    "normal": re.compile(r"(n|normals?) ?[xyz]|normals? \d|[xyz] normal"),
}
_PROSE = {"series", "data", "my", "of", "the", "for", "from", "in", "and", "per", "with", "at"}
_COLOURS = [("r", "g", "b", "a"), ("red", "green", "blue", "alpha"), ("rf", "gf", "bf", "af")]
_MASS = re.compile(
    r"(.* )?(mass|weights?|prob|probability|counts?|freq|frequency|occurrences|multiplicity)( .*)?"
    r"|w|wt|n|cnt|num|number|tally|abundance|(n|num|number|no|#) (of )?[a-z]{3,}s"
)
_SHARE = re.compile(r"density|pdf|pmf|p|share|proportion|fraction|percent(age)?")
_DOUBTFUL = re.compile(r"(.* )?(id|index|label|class|measures?|time|timestamp|frame)( .*)?")
_ATTRIBUTE = re.compile(r"(intensity|scalar|reflectance|curvature|confidence|quality)\b.*")
_MEASUREMENT = re.compile(r"(area|sigma|uncertainty|radius|mean|offset|photons)\b.*")


def spelled(name: str) -> str:
    """Normalize a name for comparison: NFC, lower case, and no outer quotes or spaces."""
    return unicodedata.normalize("NFC", name).strip("'\"").strip().lower()


@lru_cache(maxsize=limits.TABLE_COLUMNS)
def words(name: str) -> str:
    """Return a name's words without its unit: `position x` for `PositionX (µm)` or `POSITION_X`."""
    name = _UNIT.sub(" ", unicodedata.normalize("NFKC", name))
    return " ".join(re.findall(r"[^\W_]+|#", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()))


def look_alikes(names: dict[int, str]) -> dict[int, str]:
    """Return the kind, such as id or time, of each column whose name rules out a coordinate."""
    said = {column: words(name) for column, name in names.items()}
    present, kinds = set(said.values()), {}
    for column, name in said.items():
        if kind := next((kind for kind, its in _KINDS.items() if its.fullmatch(name)), None):
            kinds[column] = kind
        if any(name in colour and present.issuperset(colour[:3]) for colour in _COLOURS):
            kinds[column] = "colour"
        if names[column].endswith("__"):  # Stan forbids a model such names
            kinds[column] = SAMPLER
        elif name == "t" and "s" in present:  # the parameters of a surface
            del kinds[column]
    return kinds


def position(names: dict[int, str]) -> list[int]:
    """Return the columns of x, y and perhaps z, or [] if there is no single such set."""
    sets: dict[str, dict[str, int]] = defaultdict(dict)
    for column, name in names.items():
        parts = words(name).split()
        if len(letters := [part for part in parts if part in ("x", "y", "z")]) == 1:
            stem = " ".join(part for part in parts if part != letters[0])
            if sets[stem].setdefault(letters[0], column) != column:
                return []  # as in x (px), x (mm)
    whole = {stem: axes for stem, axes in sets.items() if {"x", "y"} <= set(axes)}
    if len(whole) > 1:
        whole = {stem: axes for stem, axes in whole.items() if _POSITION.fullmatch(stem)}
    if len(whole) != 1:
        return []
    return [column for _, column in sorted(next(iter(whole.values())).items())]


def is_mass(name: str, others: list[str]) -> bool:
    """Return whether the name suggests a weight or a count, given the other columns' names."""
    said, beside = words(name), {words(other) for other in others}
    if said in ("n", "w") and beside & {"m", "v", "h", "e"}:  # u, v, w; e, n for east and north
        return False
    is_binned = any(re.fullmatch(r"value|bins?( .*)?", other) for other in beside)
    return bool(_MASS.fullmatch(said) or (is_binned and _SHARE.fullmatch(said)))


def is_doubtful(name: str) -> bool:
    """Return whether the name may be an id or a time, as `start_time` is, or a coordinate."""
    return bool(_DOUBTFUL.fullmatch(words(name)))


def is_attribute(name: str) -> bool:
    """Return whether the name is a point attribute that scanners record, such as intensity."""
    return bool(_ATTRIBUTE.fullmatch(words(name)))


def is_measurement(name: str) -> bool:
    """Return whether the name is a point attribute or a spot's measurement, such as its area."""
    return is_attribute(name) or bool(_MEASUREMENT.fullmatch(words(name)))


def is_telling(name: str) -> bool:
    """Return whether the text is more likely a column's name than a word of a title or a unit."""
    said = words(name)
    is_axis = re.fullmatch(r"(\w+ )?[xyz]|x ?\d+|measure", said)
    is_look_alike = look_alikes({0: name}).get(0) not in (None, "text")
    return bool(is_axis or is_look_alike or re.fullmatch(r"weights?|mass|counts?", said))


def is_prose(row: list[str]) -> bool:
    """Return whether the words are a phrase, such as `Cells per frame`, and not a header."""
    said = set(map(str.lower, row))
    return bool(said & _PROSE) and not said & {"weight", "measure"}


def standard_order(axes: list[str]) -> list[str] | None:
    """Return the names sorted if they imply an order (x, y, z or x1, x2, …), or else None."""
    if sorted(axes) == list("xyz"[: len(axes)]):
        return sorted(axes)
    stems = [name.rstrip("0123456789") for name in axes]
    if len(set(stems)) == 1 and stems[0] not in axes:
        return sorted(axes, key=lambda name: int(name.removeprefix(stems[0])))
    return None


def are_plain(axes: list[str]) -> bool:
    """Return whether the names only number the axes in order, as x1, x2 do and CD4, CD8 do not."""
    last = axes[-1][len(axes[-1].rstrip("0123456789")) :]
    # Beyond three dimensions, results count from x1, which must not stand for a column beta0.
    counts_them = int(last or 0) <= len(axes) if len(axes) <= 3 else int(last or 0) == len(axes)
    return standard_order(axes) == axes and counts_them
