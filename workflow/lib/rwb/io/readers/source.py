"""How the files of a dataset are to be read."""

import csv
import math
from dataclasses import dataclass
from typing import Literal

from rwb.errors import InputError
from rwb.io.formats import Reader, reader_named
from rwb.io.guards import limits
from rwb.spelling import option, subject


@dataclass(frozen=True)
class Source:
    """The configuration keys of a dataset that affect reading."""

    reader: str
    labels: list[int | str] | None = None  # keep only the items with one of these
    count: int | None = None  # the first `count` items, or all if there are fewer
    replace: bool = False  # draw exactly `count` items with replacement
    k: int | None = 60  # k-means size; None keeps all points
    normalize: bool | None = None  # scale into the unit ball; None uses the reader's default
    scale: float = 1  # multiplies the coordinates, after `normalize`
    ink: Literal["auto", "light", "dark"] = "auto"
    threshold: float | None = None  # a share of full ink, or a scaled voxel intensity
    intensity_scale: float = 300  # a voxel's fourth coordinate is its intensity over this
    surface_points: int = 1024
    rows_per_measure: int | None = None  # for a table with the weight in its last column
    name: str | None = None  # a dataset class of torchvision
    split: str | None = None
    mass: Literal["uniform", "brightness"] = "uniform"  # what a pixel or voxel weighs
    columns: list[int | str] | None = None  # a table's coordinates: names, or numbers from 1
    weight_column: int | str | None = None
    measure_column: int | str | None = None
    sampling: Literal["area", "farthest"] = "area"  # how the points on a mesh are chosen
    train_first: bool = False  # read the files of a training set before the others
    wide: bool = False  # each column or row of a table holds one input's weights on shared bins

    def __post_init__(self) -> None:
        reader_named(self.reader)
        for key in ("count", "k", "surface_points", "rows_per_measure"):
            value = getattr(self, key)
            if value is not None and (not isinstance(value, int) or value < 1):
                raise InputError(
                    f"{subject(key)} must be a whole number of at least 1, not {value!r}"
                )
        for key in ("scale", "intensity_scale"):
            if not 0 < getattr(self, key) < math.inf:
                raise InputError(
                    f"{subject(key)} must be a positive number, not {getattr(self, key)!r}"
                )
        if self.threshold is not None and not math.isfinite(self.threshold):
            raise InputError(f"threshold must be a number, not {self.threshold!r}")
        if self.ink not in ("auto", "light", "dark"):
            raise InputError(f"ink must be auto, light or dark, not {self.ink!r}")
        if self.mass not in ("uniform", "brightness"):
            raise InputError(f"mass must be uniform or brightness, not {self.mass!r}")
        if self.sampling not in ("area", "farthest"):
            raise InputError(f"sampling must be area or farthest, not {self.sampling!r}")
        if self.sampling == "farthest":
            limits.check(self.surface_points, limits.FARTHEST_POINTS, "farthest surface points")
        self._check_columns()
        if self.replace:
            if self.count is None:
                raise InputError("replace needs a count: the number of items to draw")
            limits.check(self.count, limits.MEASURES, "measures to draw")
        limits.check(self.surface_points, limits.ITEM_POINTS, "surface points")

    @property
    def format(self) -> Reader:
        """Return the reader's entry in the table of readers."""
        return reader_named(self.reader)

    def _check_columns(self) -> None:
        if self.columns is not None and not (isinstance(self.columns, list) and self.columns):
            raise InputError(f"columns must be a list of names or numbers, not {self.columns!r}")
        chosen = [("columns", column) for column in self.columns or ()]
        for key in ("weight_column", "measure_column"):
            if getattr(self, key) is not None:
                chosen.append((key, getattr(self, key)))
        for key, column in chosen:
            is_name = isinstance(column, str) and column.strip()
            if not is_name and not (type(column) is int and column >= 1):
                raise InputError(f"{subject(key)} takes a name, or a number from 1, not {column!r}")
        if self.wide and (
            self.rows_per_measure or [key for key, _ in chosen] not in ([], ["columns"])
        ):
            raise InputError(
                f"{option('wide')} takes all columns but that of the bins for weights, so the only "
                f"option for columns that goes with it is {option('columns')}, with that one column"
            )
        if self.rows_per_measure and self.measure_column is not None:
            raise InputError(
                f"{option('rows_per_measure')} and {option('measure_column')} both group rows; "
                "give only one"
            )


def column_list(words: str) -> list[int | str]:
    """Parse a list of columns such as `A,B`. A name with a comma goes in double quotes."""
    cells = next(csv.reader([" ".join(words.splitlines())], skipinitialspace=True))
    return [name_or_number(cell) for cell in cells]


def name_or_number(word: str) -> int | str:
    return int(word) if word.strip().isdecimal() else word
