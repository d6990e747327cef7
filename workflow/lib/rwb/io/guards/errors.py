"""Turning what is wrong with a file into one line that names it."""

import csv
import json
import traceback
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from gzip import BadGzipFile
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

from rwb.errors import InputError

_DAMAGE = (EOFError, zlib.error, BadGzipFile, BadZipFile)
_NOT_OURS = (InputError, OSError, MemoryError, csv.Error, *_DAMAGE)
# The libraries that are handed a file's bytes. On a damaged one they raise errors of every kind.
_DECODERS = (
    *("PIL.", "tifffile.", "nibabel.", "h5py.", "torchvision.", "openpyxl."),
    *("defusedxml.", "xml.", "pandas.io.", "numpy.lib.format.", "numpy.lib._format_impl."),
    *("zipfile.", "gzip.", "json."),
)


class FileError(InputError):
    """An input error whose message already names its file."""


@contextmanager
def naming(place: object, *blamed: type[Exception]) -> Iterator[None]:
    """Re-raise errors caused by a file as a `FileError` that names `place`. Bugs propagate.

    `blamed` lists further exception types that only the file can cause in this block.
    """
    try:
        yield
    except FileError:
        raise
    except Exception as error:
        if not (isinstance(error, (*_NOT_OURS, *blamed)) or _in_decoder(error)):
            error.add_note(f"while reading {place}")
            raise
        raise FileError(" ".join(f"{place}: {_cause(error)}".splitlines())) from error


def parsed(path: Path, parse: Callable[..., Any], **options: Any) -> Any:
    """Parse an earlier job's output, naming the file in the error if it was edited or truncated."""
    with naming(path, ValueError, LookupError):
        return parse(path, **options)


def read_json(path: Path) -> Any:
    with naming(path):
        return json.loads(path.read_bytes())


def _in_decoder(error: Exception) -> bool:
    """Return whether the error was raised in a decoding library that rwb called."""
    for frame, _ in reversed(list(traceback.walk_tb(error.__traceback__))):
        module = f"{frame.f_globals.get('__name__')}."
        if module.startswith(("rwb.", *_DECODERS)):
            return module.startswith(_DECODERS)
    return False


def _cause(error: Exception) -> str:
    if isinstance(error, _DAMAGE):
        return f"the file is truncated or damaged ({error})"
    if isinstance(error, ValueError | OSError):
        return getattr(error, "strerror", None) or str(error)
    return f"cannot be read ({type(error).__name__}: {error})"
