"""The one definition of each option of an average: its default, its help and its conflicts.

The command's parser and the configuration's schema are made from these. The workflow checks the
options while it plans, so this module imports no numerical library.

Pickles hold an `Options`. A new option needs a default, which the old ones then take.
"""

# ruff: noqa: RUF009  (`_option` returns a dataclass field)

import math
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeAlias

from rwb.choices import MAX_ITER, MOTIONS
from rwb.errors import InputError
from rwb.spelling import option, subject

Shares: TypeAlias = float | tuple[float, float] | Literal["auto"]
SUPPORT_OPTIONS = ("size", "support", "grid")  # each chooses the points, so only one may be given


class Definition(NamedTuple):
    default: Any
    help: str
    argument: dict[str, Any] | None  # for argparse's add_argument, if the command has this flag
    schema: dict[str, Any] | None  # the JSON Schema of its key under `average:`, if it has one


def _option(default: Any, help: str, schema: dict[str, Any] | None = None, **argument: Any) -> Any:
    definition = Definition(default, help, argument or None, schema)
    return field(default=default, metadata={"definition": definition})


def _switch(help: str) -> Any:
    return _option(False, help, {"$ref": "#/$defs/switch"}, action="store_true")


def _count(default: int | None, help: str, metavar: str) -> Any:
    schema = {"$ref": "#/$defs/count" if default else "#/$defs/count_or_null"}
    return _option(default, help, schema, type=int, metavar=metavar)


_TEXT_OR_NULL = ["string", "null"]
_FILE = {"$ref": "#/$defs/folder"}
_MOTION_NAMES = f"{', '.join(MOTIONS[:-1])} or {MOTIONS[-1]}"


@dataclass(frozen=True, eq=False, kw_only=True)
class Preparation:
    """The options that bring the inputs into one coordinate frame. Distances use them too."""

    zeta: Shares = _option(
        0.0,
        "the share of its mass that each input drops, then that of the barycenter; "
        "or `auto`, to find each input's share",
        {"$ref": "#/$defs/shares"},
        metavar="ZETA [ZETA]",
    )
    zeta_each: Any = _option(None, "a share to drop for each input")
    z: float = _option(
        2,
        "the power of the distance, at least 1",
        {"description": "a number, 1 or more", "type": "number", "minimum": 1},
        type=float,
    )
    metric: Any = _option(
        None,
        "haversine, a name that SciPy's cdist knows, or a file with a matrix whose labels, "
        "or else row and column numbers, are the points (default: euclidean)",
        {"description": "haversine, or a name that SciPy's cdist knows", "type": _TEXT_OR_NULL},
        metavar="NAME|FILE",
    )
    transform: str | None = _option(
        None,
        "apply this function to every column, to shorten heavy tails",
        {"description": "log, or arcsinh:COFACTOR", "type": _TEXT_OR_NULL},
        metavar="log|arcsinh:COFACTOR",
    )
    standardize: bool = _switch("divide each column by its robust spread")
    whiten: bool = _switch(
        "for correlated columns, as in posteriors: use coordinates with unit covariance"
    )
    # The command and the configuration have `k` among their options for reading.
    k: int | None = _option(None, "reduce each input to so many points by k-means")
    align: str | None = _option(
        None,
        "move each input to where it fits the others best",
        {"description": _MOTION_NAMES, "enum": [*MOTIONS, None]},
        choices=MOTIONS,
    )
    mirror: bool = _switch("let the alignment reflect inputs too")
    seed: int = _option(0, "the seed of all random choices", metavar="SEED")
    threads: int | None = _option(None, "cores to use (default: all)", type=int, metavar="N")

    def __post_init__(self) -> None:
        parsed_transform(self.transform)
        if self.align is not None and self.align not in MOTIONS:
            raise InputError(f"{subject('align')} must be {_MOTION_NAMES}, not {self.align!r}")
        if self.mirror and not self.rotates:
            rigid, similarity = option("align", "rigid"), option("align", "similarity")
            raise InputError(f"{option('mirror')} needs {rigid} or {similarity}")
        if self.rotates and (rescaling := self._first_given("standardize", "whiten", "transform")):
            raise InputError(
                f"{option('align', self.align)} turns one column into another, so it cannot go "
                f"with {rescaling}; {option('align', 'shift')} can"
            )
        if self.is_auto and self.zeta_each is not None:
            auto, each = option("zeta", "auto"), option("zeta_each")
            raise InputError(f"{auto} finds the shares, so it cannot go with {each}")
        self._refuse_with_metric(option("zeta", "auto") if self.is_auto else None)
        self._refuse_with_metric(self._first_given("align"))
        # The points are indices into a cost matrix.
        if not (isinstance(self.metric, str) or callable(self.metric)):
            self._refuse_with_metric(self._first_given("k", "transform", "standardize", "whiten"))

    @property
    def has_metric(self) -> bool:
        """Whether the cost is something other than the Euclidean distance."""
        is_euclidean = isinstance(self.metric, str) and self.metric.lower() == "euclidean"
        return self.metric is not None and not is_euclidean

    @property
    def is_auto(self) -> bool:
        return isinstance(self.zeta, str) and self.zeta == "auto"

    @property
    def rotates(self) -> bool:
        return self.align not in (None, "shift")

    def _first_given(self, *names: str) -> str | None:
        """Return the first of these options that the user gave, spelled for a message."""
        return next((option(name) for name in names if self._is_given(name)), None)

    def _is_given(self, name: str) -> bool:
        value = getattr(self, name)
        return bool(value) if DEFINITIONS[name].default is False else value is not None

    def _refuse_with_metric(self, spelled: str | None, advice: str = "") -> None:
        if spelled and self.has_metric:
            raise InputError(
                f"{spelled} needs Euclidean space, so it cannot go with {option('metric')}{advice}"
            )


@dataclass(frozen=True, eq=False, kw_only=True)
class Options(Preparation):
    """All options of an average."""

    clusters: int | None = _count(None, "find K barycenters, each of similar inputs", "K")
    size: int | None = _count(
        None, "points in the result (default: as in an input, or more on a line)", "K"
    )
    support: Any = _option(
        None,
        "keep this file's points, and find their weights",
        _FILE,
        type=Path,
        metavar="FILE",
    )
    grid: bool = _switch(
        "find weights on all pixels or voxels of the inputs' grid; --k then defaults to all"
    )
    per_layer: int | None = _count(None, "solve on a coreset with so many inputs a layer", "GAMMA")
    calibrate: bool = _switch("calibrate that coreset's weights")
    reject_suspects: bool = _switch("solve again without the inputs that fit far worse than others")
    fill: bool = _switch("make a picture or volume solid or smooth, and not a few specks")
    max_iter: int = _count(MAX_ITER, "the most steps that the solver takes", "N")
    tol: float | None = _option(
        None,
        "prove this relative gap; free points are then as many as it takes "
        "(default: 1e-4 on fixed points, and no proof for free ones)",
        {"$ref": "#/$defs/gap"},
        type=float,
        metavar="GAP",
    )
    onto: Any = _option(
        None,
        "take this average as it is, and only transport to it",
        _FILE,
        type=Path,
        metavar="FILE",
    )

    def __post_init__(self) -> None:
        if self.onto is not None:
            self._check_onto()
        size, support, grid = map(option, SUPPORT_OPTIONS)
        if sum(map(self._is_given, SUPPORT_OPTIONS)) > 1:
            raise InputError(f"{size}, {support} and {grid} each choose the points; give only one")
        fixed, per_layer = self._first_given("support", "grid", "onto"), option("per_layer")
        if fixed and self._first_given("per_layer", "calibrate"):
            raise InputError(f"coresets are for free support, so they cannot go with {fixed}")
        if self.calibrate and self.per_layer is None:
            raise InputError(f"{option('calibrate')} applies to coresets, so it needs {per_layer}")
        clusters = None if self.clusters in (None, 1) else option("clusters")
        if self.support is not None and self.align and clusters:
            raise InputError(
                f"{option('align')} registers all inputs to the one {support}, "
                f"so it cannot go with {clusters}"
            )
        self._refuse_with_metric(None if fixed else "free support", f"; give {support} or {grid}")
        self._refuse_with_metric(clusters or self._first_given("fill"))
        super().__post_init__()
        if self.whiten and self.grid:
            raise InputError(f"{option('whiten')} is for tables, so it cannot go with {grid}")
        if self.tol is not None and not fixed:
            zeta_nu = self.zeta[1] if isinstance(self.zeta, tuple | list) and self.zeta[1:] else 0
            if self.z != 2 or zeta_nu or self.per_layer is not None or self.whiten:
                raise InputError(
                    f"for free points, {option('tol')} needs z = 2, no second zeta, "
                    f"no {per_layer} and no {option('whiten')}"
                )

    def _check_onto(self) -> None:
        solving = *SUPPORT_OPTIONS, "clusters", "per_layer", "calibrate", "tol"
        if other := self._first_given(*solving):
            raise InputError(
                f"{option('onto')} solves for no average, so it cannot go with {other}"
            )
        if self.is_auto:
            raise InputError(
                f"{option('onto')} treats each input alone, and {option('zeta', 'auto')} judges it "
                f"by the others; give the share as a number, such as {option('zeta', 0.05)}"
            )

    def check_outputs(
        self, aligned: bool = False, mapped: bool = False, modes: bool = False
    ) -> None:
        """Raise InputError if a requested table cannot be made with these options."""
        self._refuse_with_metric("finding modes or comparing groups" if modes else None)
        self._refuse_with_metric(option("mapped") if mapped else None)
        if aligned and not self.align:
            raise InputError(
                f"{option('aligned')} gives the inputs in their new poses, "
                f"so it needs {option('align')}"
            )


DEFINITIONS: dict[str, Definition] = {
    each.name: each.metadata["definition"] for each in fields(Options)
}


_COLUMN = {"description": "the name of a column", "type": _TEXT_OR_NULL}
_COLUMNS = {
    "description": "a list of the names of columns",
    "type": ["array", *_TEXT_OR_NULL],
    "items": {"type": "string"},
}


@dataclass(frozen=True, kw_only=True)
class SheetOptions:
    """The comparison options of the command and the pipeline. Python uses `Average.compare`."""

    samples: Any = _option(None, "a table with a column `input`", _FILE, type=Path, metavar="FILE")
    by: Any = _option(None, "its column of groups or numbers to compare", _COLUMN, metavar="COLUMN")
    within: Any = _option(None, "its column of donors or batches", _COLUMN, metavar="COLUMN")
    adjust: Any = _option(
        None, "its columns of covariates, as in age,sex", _COLUMNS, metavar="COLUMNS"
    )

    def check(self, comparison: bool) -> None:
        if (comparison or any(vars(self).values())) and not (self.samples and self.by):
            raise InputError(f"a comparison needs both {option('samples')} and {option('by')}")


SHEET_DEFINITIONS = {each.name: each.metadata["definition"] for each in fields(SheetOptions)}


class Transform(NamedTuple):
    name: str
    cofactor: float = 1


def parsed_transform(text: object) -> Transform | None:
    if text is None:
        return None
    name, colon, number = str(text).partition(":")
    if name == "log" and not colon:
        return Transform(name)
    try:
        if name == "arcsinh" and 0 < float(number) < math.inf:
            return Transform(name, float(number))
    except ValueError:
        pass
    raise InputError(
        f"{subject('transform')} must be log, or arcsinh with a positive cofactor "
        f"as in arcsinh:5, not {text!r}"
    )


def names_for_clusters(name: str, clusters: int | None) -> list[str]:
    """Return one numbered file name for each cluster, as in mean-0.nii.gz."""
    if not clusters:
        return [name]
    stem = name.rsplit(".", 2 if name.lower().endswith(".gz") else 1)[0]
    return [f"{stem}-{label}{name[len(stem) :]}" for label in range(clusters)]
