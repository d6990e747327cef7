"""Read the inputs and the support of an average from files."""

import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from rwb.io.guards.errors import FileError
from rwb.io.guards.notices import gathered
from rwb.io.loading.load import Change, load, load_one
from rwb.io.readers.source import Source
from rwb.io.store import as_dataset, as_measures
from rwb.measures import Measure, Measures
from rwb.progress import log


@dataclass
class Files:
    """A `Read` function that rereads its files at each call. Only the first call logs notices."""

    paths: list[Path]
    source: Source
    seed: int
    progress: Callable[[], object] | None = None
    were_read: bool = False
    are_aligned_later: bool = False

    def __call__(self, change: Change | None) -> Measures:
        is_first, self.were_read = not self.were_read, True

        def is_news(_: logging.LogRecord) -> bool:
            return is_first

        whole, moves = replace(self.source, k=None), self.are_aligned_later
        log.addFilter(is_news)
        try:
            with gathered():
                dataset = load(self.paths, whole, self.seed, self.progress, None, change, moves)
        finally:
            log.removeFilter(is_news)
        return as_measures(dataset, self.source.reader)


def read_support(path: Path, inputs: Measures) -> Measure:
    """Read a support's points as they are in the file, with no k-means and no normalizing."""
    source = Source(
        "meshes" if path.suffix.lower() == ".ply" else "points", k=None, normalize=False
    )
    like = as_dataset(inputs)
    if like.axes and source.reader == "points":
        with suppress(FileError):  # it may lack these names, and hold just the coordinates
            return load_one([path], replace(source, columns=list(like.axes)), like=like).measures[0]
    return load_one([path], source, like=like).measures[0]
