"""Which items of the files make up a dataset."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from importlib import import_module
from itertools import islice
from pathlib import Path
from sys import maxsize
from typing import NamedTuple

import numpy as np

from rwb.errors import InputError
from rwb.io.formats import has_own_labels
from rwb.io.guards import foreign, raw
from rwb.io.guards.errors import FileError, naming
from rwb.io.guards.notices import notice
from rwb.io.readers.item import Item, with_labels
from rwb.io.readers.source import Source


class Selected(NamedTuple):
    path: Path
    number: int  # its index among the items of its file
    item: Item
    copies: int

    @property
    def place(self) -> str:
        kind, part = self.item.kind, self.item.part
        return f"{self.path}, {kind} {part}" if kind else str(self.path)


class Selection:
    """The items that `labels`, `count` and `replace` select, each once and in file order."""

    def __init__(self, files: Sequence[Path], source: Source, seed: int) -> None:
        if not files:
            raise InputError(f"there are no files for the {source.reader} reader")
        self._files, self._source, self._seed = _once(_labelled(files, source)), source, seed
        self.drawn = self._draw() if source.replace else None
        self._times_drawn = Counter(self.drawn)

    def __iter__(self) -> Iterator[Selected]:
        return self._selected(self._files)

    def within(self, own: Collection[Path]) -> Iterator[Selected]:
        """Return the selected items of the files `own`. A `count` opens earlier files too."""
        mine = [index for index, path in enumerate(self._files) if path in own]
        if self._source.count is None or not mine:
            return self._selected([self._files[index] for index in mine])
        return (each for each in self._selected(self._files[: mine[-1] + 1]) if each.path in own)

    def _selected(self, files: Sequence[Path]) -> Iterator[Selected]:
        stop = max(self.drawn) + 1 if self.drawn else min(self._source.count or maxsize, maxsize)
        for index, found in enumerate(islice(self._items(files), stop)):
            if copies := self._times_drawn[index] if self.drawn else 1:
                yield Selected(*found, copies)

    def _items(self, files: Sequence[Path]) -> Iterator[tuple[Path, int, Item]]:
        module = import_module(self._source.format.module)
        for path in files:
            with naming(path):
                if not path.is_dir():
                    raw.check_is_data(path)
                with foreign.explaining(path):
                    for number, item in enumerate(module.items(path, self._source, self._seed)):
                        yield path, number, item

    def _draw(self) -> list[int]:
        if not (total := sum(1 for _ in self._items(self._files))):
            raise FileError(f"{self._files[0]}: there are no items in it")
        draws = np.random.default_rng(self._seed).integers(total, size=self._source.count or 0)
        return draws.tolist()


def _once(files: Sequence[Path]) -> list[Path]:
    """Drop paths that are links to an already listed file, preferring each file's real path."""
    targets = {path: path.resolve() for path in files}
    kept: dict[Path, Path] = {}
    for path in sorted(
        files, key=lambda path: (path.absolute() != targets[path], path.is_symlink())
    ):
        if kept.setdefault(targets[path], path) != path:
            notice(path, "left out, as a link leads to the same file under another name")
    return [path for path in files if kept[targets[path]] == path]


def _labelled(files: Sequence[Path], source: Source) -> Sequence[Path]:
    """Return the files in folders that `labels` names, and files whose items have own labels."""
    by_folder = [path for path in files if not has_own_labels(path, source.reader)]
    if source.labels is None or not by_folder:
        return files
    with naming(files[0].parent):
        folders = [path.absolute().parent.name for path in by_folder]
        kept = {by_folder[index] for index in with_labels(folders, source.labels)}
    return [path for path in files if path in kept or has_own_labels(path, source.reader)]
