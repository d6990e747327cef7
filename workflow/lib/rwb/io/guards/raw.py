"""The bytes and the text of an input file, whatever its compression or encoding."""

import gzip
import io
import re
from collections import Counter
from pathlib import Path

from rwb.errors import InputError
from rwb.io.guards import foreign, limits

_WEB_PAGE = re.compile(rb"(\xef\xbb\xbf)?\s*<(!doctype|!--|html|head|body|\?xml)", re.IGNORECASE)
_BEST_GZIP_RATIO = 1032
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252"]
_ANY_TEXT = 1.0  # charset_normalizer's noise threshold; lenient, as tables look like noise


def check_is_data(path: Path) -> None:
    """Refuse what a failed download leaves behind, and formats that no reader takes."""
    start = first_bytes(path, 512)
    if not start:
        raise InputError("the file is empty")
    if _WEB_PAGE.match(start):
        if b"<?xml" in start[:20] and b"<html" not in start.lower():
            foreign.check_name(path)
        raise InputError("this is an HTML or XML page, not data; did its download fail?")
    if start.startswith(b"version https://git-lfs"):
        raise InputError("this is a Git LFS pointer, not data; run `git lfs pull`")
    foreign.check_content(start)


def first_bytes(path: Path, count: int) -> bytes:
    with path.open("rb") as file:
        return file.read(count)


def open_unpacked(path: Path) -> io.BufferedIOBase:
    """Open a file, decompressing it if its content is gzip, whatever its name says."""
    return gzip.open(path) if _is_packed(path) else path.open("rb")


def check_can_hold(path: Path, claimed_bytes: int) -> None:
    if claimed_bytes > path.stat().st_size * (_BEST_GZIP_RATIO if _is_packed(path) else 1):
        raise overclaim(claimed_bytes, "bytes")


def overclaim(claimed: int, unit: str) -> ValueError:
    return InputError(
        f"the header claims {claimed:,} {unit}, more than the file holds; is it truncated?"
    )


def read_bytes(path: Path) -> bytes:
    limits.check(path.stat().st_size, limits.TEXT_BYTES, "bytes")
    return path.read_bytes()


def read_table_bytes(path: Path) -> bytes:
    """Return the decompressed content, measuring it first as gzip's stated size may be false."""
    limits.check(path.stat().st_size, limits.TEXT_BYTES, "bytes")
    size, marks = 0, Counter[str]()
    with open_unpacked(path) as file:
        while piece := file.read(limits.LINE_BYTES):
            counts = {mark: piece.count(mark.encode()) for mark in "\n\r,;"}
            if len(piece) == limits.LINE_BYTES and not counts["\n"] + counts["\r"]:
                raise InputError(f"a line is past the limit of {limits.LINE_BYTES:,} bytes")
            size += len(piece)
            marks.update(counts)
            limits.check(size, limits.TEXT_BYTES, "unpacked bytes")
            limits.check(max(marks["\n"], marks["\r"]), limits.TABLE_LINES, "lines")
            # At least so many, as a cell may have a comma in it and another after it.
            limits.check(max(marks[","] // 2, marks[";"]), limits.TABLE_CELLS, "cells")
        file.seek(0)
        return file.read(size)


def decode(content: bytes) -> str:
    """Return the text, with plain line ends and no byte-order mark."""
    from charset_normalizer import from_bytes  # Listing files needs only the standard library.

    best = from_bytes(content, cp_isolation=_ENCODINGS, threshold=_ANY_TEXT).best()
    # Programs in C leave a null character on a line of its own, where a string ended.
    text = "\0" if best is None else re.sub(r"(?<=\n)\0(?![^\r\n])", "", str(best))
    if "\0" in text:
        raise InputError("this is a binary or damaged file, or not in UTF-8, UTF-16 or cp1252")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _is_packed(path: Path) -> bool:
    return first_bytes(path, 2) == b"\x1f\x8b"
