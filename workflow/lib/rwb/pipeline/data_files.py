"""The files of one configured dataset: which are there, which are to be fetched, and its parts."""

import hashlib
from collections.abc import Iterable, Sequence
from functools import cached_property
from os.path import expanduser
from pathlib import Path
from typing import Any

from rwb.io.discovery.find import companions, find_files
from rwb.io.formats import has_own_labels
from rwb.io.readers.source import Source
from rwb.pipeline.made_files import RuleOutput, made_files
from rwb.pipeline.splitting import PlannedPart, split


class DataFiles:
    def __init__(self, settings: dict[str, Any], source: Source, data_dir: str) -> None:
        path = settings.get("path", [])
        self._patterns: list[str] = [path] if isinstance(path, str) else path
        self._listed: dict[str, dict[str, str]] = settings.get("download", {})
        self._source, self._data_dir = source, Path(data_dir)
        self.may_download = False
        self._has_fallback = bool(settings.get("fallback"))
        self.made: list[str] = []  # the files and folders that the user's own rules make
        self._made_pattern: str | None = None

    def ask_rules(self, outputs: Sequence[RuleOutput]) -> None:
        """Treat the files that these rule outputs will create as present."""
        # A rule with a wildcard may claim any name, and is no reason to give up a fallback.
        outputs = [each for each in outputs if not (each.has_wildcards and self._has_fallback)]
        for pattern in self._patterns:
            self.made = made_files(
                self._data_dir / expanduser(pattern), self._source.reader, outputs
            )
            if self.made:
                self._made_pattern = pattern
            if self.made or pattern == self._found[0]:
                return

    @property
    def pattern(self) -> str | None:
        """Return the first pattern in `path` that has files, now or after downloads or rules."""
        return (
            self._made_pattern or self._found[0] or (self._patterns[0] if self.downloads else None)
        )

    @property
    def downloads(self) -> dict[str, dict[str, str]]:
        """Return the files to fetch: none if that is not allowed or the data has other names."""
        return self._missing if self.may_download else {}

    @cached_property
    def _missing(self) -> dict[str, dict[str, str]]:
        """Return the files missing at the start, cached so that downloads keep the plan fixed."""
        targets = {str(self._data_dir / path): source for path, source in self._listed.items()}
        missing = {path: source for path, source in targets.items() if not Path(path).exists()}
        return {} if self._found[1] and len(missing) == len(targets) else missing

    @cached_property
    def parts(self) -> dict[str, PlannedPart]:
        """Return the parts by name. A small dataset is one part, which needs no job of its own.

        Files that can be downloaded or made are ignored, so that their arrival changes no part.
        """
        files = [] if self._listed or self.made else self._found[1]
        return {part.name: part for part in split(files, self._source)}

    def inputs(self, part: PlannedPart | None = None) -> list[str]:
        files = part.files if part and part.files else self._found[1]
        if self.made and self._made_pattern != self._found[0]:
            files = []
        made = {Path(path).absolute() for path in self.made}
        present = [*files, *companions(files, self._source.reader)]
        if made:  # the same inputs before and after the rule has run
            present = [file for file in present if made.isdisjoint(_with_folders(file))]
        return sorted({*map(str, present), *self.downloads, *self.made})

    def stamp(self, part: PlannedPart | None = None) -> str:
        """Return a digest of the files' paths, sizes and modification times.

        It detects a file replaced by an older one, which Snakemake does not notice. Files that can
        be downloaded or made are left out, as their arrival would change the digest.
        """
        files = [] if self._listed or self.made else self._bearing_on(part)
        paths = dict.fromkeys((*files, *companions(files, self._source.reader)))
        listing = [(str(path), path.stat().st_size, path.stat().st_mtime_ns) for path in paths]
        return hashlib.sha256(repr(listing).encode()).hexdigest()[:16]

    def lack_the_labels(self) -> bool:
        """Return whether the paths alone show that the files lack the requested labels."""
        files, reader, labels = self._found[1], self._source.reader, self._source.labels
        if not (files and labels):
            return False
        if self._source.format.has_label_files:
            return not companions(files, reader)
        folders = {
            path.absolute().parent.name for path in files if not has_own_labels(path, reader)
        }
        return bool(folders) and not folders.issuperset(map(str, labels))

    def wanted(self) -> str:
        return " or ".join(str(self._data_dir / pattern) for pattern in self._patterns)

    def _bearing_on(self, part: PlannedPart | None) -> list[Path]:
        files = self._found[1]
        if part is None or not part.files or self._source.replace:
            return files
        if self._source.count:
            return files[: files.index(part.files[-1]) + 1]
        return [*self._setting_the_space(files), *part.files]

    def _setting_the_space(self, files: list[Path]) -> Iterable[Path]:
        """Return the files that may be read first, and so set the grid or the order of axes."""
        if self._source.format.holds not in ("volumes", "tables"):
            return []
        first_by_folder = {path.parent: path for path in reversed(files)}
        return first_by_folder.values() if self._source.labels else files[:1]

    @cached_property
    def _found(self) -> tuple[str | None, list[Path]]:
        reader, train_first = self._source.reader, self._source.train_first
        for pattern in self._patterns:
            if files := find_files(pattern, self._data_dir, reader, train_first):
                return pattern, files
        return None, []


def _with_folders(file: Path) -> list[Path]:
    return [file.absolute(), *file.absolute().parents]
