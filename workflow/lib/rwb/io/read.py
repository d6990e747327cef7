"""`rwb.read`, the Python interface to the command's file readers."""

import os
from collections.abc import Iterable
from dataclasses import fields
from typing import Any

import numpy as np

from rwb.errors import InputError
from rwb.io.guards.notices import gathered
from rwb.io.loading.load import load
from rwb.io.loading.locate import files_and_source
from rwb.io.readers.source import Source, column_list
from rwb.io.store import as_measures
from rwb.measures import Measures

_Path = str | os.PathLike[str]


NamedMeasures = Measures  # an alias that pickles of version 0.2 refer to


def read(
    path: _Path | Iterable[_Path], reader: str | None = None, *, seed: int = 0, **options: Any
) -> Measures:
    """Read the measures in a file, folder or pattern, or a list of them, as the command does.

    What is left out of the files is reported by warnings of the logger `rwb`, and a file that
    cannot be read raises a `ValueError`.

    Parameters
    ----------
    path : str, path or list of them
    reader : str, optional
        By default it is chosen from the files' names.
    seed : int
    **options
        The configuration's keys for reading, with the command's defaults:

        - `k`: reduce each input to so many points by k-means. `None` or "all" keeps all. The
          default is all for point tables, and else 60.
        - `labels`, `count`, `replace`: which inputs to take.
        - `normalize`, `scale`: put each into the unit ball, and multiply its coordinates.
        - `columns`, `weight_column`, `measure_column`, `rows_per_measure`, `wide`: of tables.
          A column is a name in any case, or a number from 1.
        - `ink`, `threshold`, `mass`, `intensity_scale`: of pictures and volumes.
        - `train_first`: read the files with `train` in their name or their folder's first.
        - `surface_points`, `sampling`: of meshes. `name`, `split`: of torchvision's datasets.

    Returns
    -------
    Measures
        With the files' `names` and `axes`.

    References
    ----------
    The manual's page docs/inputs.md, on what each reader takes.

    Examples
    --------
    >>> import pathlib, tempfile, rwb
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     table = pathlib.Path(folder, "cells.csv")
    ...     _ = table.write_text("Sample,FSC,SSC\\na,1,2\\na,2,2\\nb,5,6\\n")
    ...     cells = rwb.read(table, measure_column="sample")
    >>> cells.names, cells.axes
    (('cells.csv:a', 'cells.csv:b'), ('fsc', 'ssc'))
    """
    known = [key.name for key in fields(Source)]
    if unknown := [key for key in options if key not in known]:
        raise TypeError(f"read() has no option {unknown[0]!r}; it has {', '.join(known)}")
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"seed must be a whole number, 0 or more, not {seed!r}")
    paths = [path] if isinstance(path, str | os.PathLike) else list(path)
    if not paths:
        raise InputError("the list of paths is empty")
    given = {key: _as_configured(key, value) for key, value in options.items()}
    with gathered():
        files, source = files_and_source(
            [os.fspath(at) for at in paths], given | {"reader": reader}
        )
        dataset = load(files, source, int(seed))
    return as_measures(dataset, source.reader)


def _as_configured(key: str, value: Any) -> Any:
    """Convert command-line spellings and NumPy scalars to the values of a configuration."""
    if key == "columns" and isinstance(value, str):
        return column_list(value)
    if key in ("columns", "labels") and value is not None:
        is_several = isinstance(value, Iterable) and not isinstance(value, str)
        return [_as_configured("", each) for each in (value if is_several else [value])]
    if isinstance(value, np.generic):
        value = value.item()
    return None if key == "k" and value == "all" else value
