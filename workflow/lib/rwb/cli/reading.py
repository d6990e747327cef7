"""The command's options for reading files. This imports no NumPy, so that --help is fast."""

import argparse
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

from rwb.io.formats import READERS
from rwb.io.loading.locate import files_and_source
from rwb.io.readers.source import Source, column_list, name_or_number


def locate(inputs: Sequence[str], given: Namespace) -> tuple[list[Path], Source]:
    options = {key.name: getattr(given, key.name) for key in fields(Source) if key.name in given}
    return files_and_source(inputs, options)


def add_reading(parser: argparse.ArgumentParser, selects: bool) -> None:
    """Add the reading options. Each is named like its configuration key, and unset by default."""
    add = parser.add_argument_group("reading", argument_default=argparse.SUPPRESS).add_argument
    add("--reader", choices=[name for name in READERS if READERS[name].endings])
    add(
        "--k",
        type=_size_or_all,
        help="reduce each input to K points by k-means, or keep `all` "
        "(default: all for point tables, else 60)",
    )
    add(
        "--normalize",
        action=argparse.BooleanOptionalAction,
        help="centre each input, and scale it into the unit ball (default: meshes only)",
    )
    add("--ink", choices=["auto", "light", "dark"], help="of images (default: from the border)")
    add("--threshold", type=float, help="ignore pixels or voxels up to this level")
    add(
        "--mass",
        choices=["uniform", "brightness"],
        help="what each pixel or voxel weighs (default: uniform)",
    )
    add(
        "--columns",
        type=column_list,
        metavar="A,B",
        help="a table's coordinates: names in any case, or numbers from 1",
    )
    add("--weight-column", type=name_or_number, metavar="A", help="the column with each row's mass")
    add(
        "--measure-column",
        type=name_or_number,
        metavar="A",
        help="the one that groups rows into inputs",
    )
    add(
        "--wide",
        action="store_true",
        help="each column of a table is an input, with its weights on the bins in the first; "
        "or each row, below a header of bins",
    )
    if selects:
        add("--labels", nargs="+", metavar="LABEL", help="only these classes or folder names")
        add("--count", type=int, metavar="N", help="only the first N inputs")
        add("--rows-per-measure", type=int, metavar="N", help="for one table with weights last")


def _size_or_all(word: str) -> int | None:
    if word != "all" and not word.isdecimal():
        raise argparse.ArgumentTypeError(f"must be a whole number or `all`, not {word!r}")
    return None if word == "all" else int(word)
