"""Cutting a large dataset into parts that separate jobs discretize, before any file is read."""

import gzip
import hashlib
import struct
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from rwb.io.readers.source import Source

PART_SECONDS = 15  # target time of a part, by the readers' estimates (about 3 times the real)
MOST_SHARES = 8  # the most jobs that share one file, since each opens it anew


class PlannedPart(NamedTuple):
    files: Sequence[Path]  # consecutive files of the dataset
    share: tuple[int, int]  # (i, n): each nth of their items, from the ith on
    seconds: float

    @property
    def name(self) -> str:
        start = f"{_hash(self.files[0]):016x}" if self.files else "all"
        return f"{start}-{self.share[0] + 1}of{self.share[1]}"

    @property
    def span(self) -> list[str]:
        return [str(path) for path in (*self.files[:1], *self.files[-1:])]


def split(files: Sequence[Path], source: Source) -> list[PlannedPart]:
    """Split the files into parts. Without `files`, as before a download, `count` sets the size."""
    if not files:
        return _shares([], source.format.seconds_per_item * (source.count or 0), source)
    costs = list(_file_seconds(files, source))
    hold_many_items = source.format.has_label_files or source.format.holds == "volumes"
    if len(files) == 1 or (len(files) < MOST_SHARES and hold_many_items):
        if sum(costs) > PART_SECONDS:
            pairs = zip(files, costs, strict=True)
            return [part for path, cost in pairs for part in _shares([path], cost, source)]
        return [PlannedPart(files, (0, 1), sum(costs))]
    parts, start, seconds = [], 0, 0.0
    for index, (path, cost) in enumerate(zip(files, costs, strict=True)):
        # A file's name decides whether it starts a part, so that adding or removing another file
        # moves few of the cuts, and the other parts need not be read again.
        by_name = seconds >= PART_SECONDS / 2 and _hash(path) / 2**64 < 2 * cost / PART_SECONDS
        if cost and (by_name or seconds >= 2 * PART_SECONDS):
            parts.append(PlannedPart(files[start:index], (0, 1), seconds))
            start, seconds = index, 0
        seconds += cost
    return [*parts, PlannedPart(files[start:], (0, 1), seconds)]


def _shares(files: Sequence[Path], seconds: float, source: Source) -> list[PlannedPart]:
    only_read = source.k is None or 0 < (source.rows_per_measure or 0) <= source.k
    count = 1 if only_read else max(1, min(MOST_SHARES, round(seconds / PART_SECONDS)))
    return [PlannedPart(files, (index, count), seconds / count) for index in range(count)]


def _file_seconds(files: Sequence[Path], source: Source) -> Iterator[float]:
    each, rate = source.format.seconds_per_item, source.format.seconds_per_mb
    if source.count and source.format.own_labels:
        yield from [each * source.count / len(files)] * len(files)
        return
    wanted = source.count if source.count and not (source.replace or source.labels) else None
    for path in files:
        if wanted == 0:
            yield 0
            continue
        held = used = _frames(path) if source.format.holds == "volumes" else 1
        if wanted is not None:
            used = min(held, wanted)
            wanted -= used
        yield used * (each + rate * _megabytes(path) / held)


def _megabytes(path: Path) -> float:
    files = [file for file in path.rglob("*") if file.is_file()] if path.is_dir() else [path]
    return sum(file.stat().st_size for file in files) / 1e6


def _frames(path: Path) -> int:
    """Return the frame count in a NIfTI-1 header, or else 1. An error only makes parts uneven."""
    try:
        with (gzip.open if path.suffix.lower() == ".gz" else open)(path, "rb") as file:
            size, axes, frames = struct.unpack("<i36xh6xh", file.read(50))
    except (OSError, EOFError, zlib.error, struct.error):
        return 1
    return max(frames, 1) if size == 348 and axes > 3 else 1


def _hash(path: Path) -> int:
    return int.from_bytes(hashlib.sha256(bytes(path)).digest()[:8])
