"""The experiment `robustness`: which methods, contaminations and scores run, and their jobs."""

from collections.abc import Mapping
from functools import cache
from os.path import expanduser
from pathlib import Path
from typing import Any

from rwb.errors import InputError
from rwb.experiments.entries import SHIPPED, Entry
from rwb.experiments.paper.report.figure_names import ROBUSTNESS_SECTION
from rwb.experiments.user_code import Fingerprint, fingerprint
from rwb.pipeline.config import ConfigError, suggestion
from rwb.pipeline.software import code_digest, imported_packages, versions
from rwb.plot import FIGURE_SUFFIXES

_RUNNER = "rwb.experiments.isolated.runner", "rwb.experiments.isolated.worker"


class Catalogue:
    """All methods, contaminations and scores that a dataset can name: ours, then the user's."""

    def __init__(self, config: Mapping[str, Any]) -> None:
        self.entries: dict[str, dict[str, Entry]] = {}
        for kind, ours in SHIPPED.items():
            given: dict[str, Any] = {name: {} for name in ours} | (config.get(kind) or {})
            try:
                self.entries[kind] = {name: Entry(kind, name, given[name]) for name in given}
            except InputError as error:
                raise ConfigError(*str(error).split(" ", 1)) from None  # it begins with its key
        self._fingerprint = cache(self._fingerprint_of)

    def by_file_name(self, kind: str, file_name: str) -> Entry:
        return next(each for each in self.entries[kind].values() if each.file_name == file_name)

    def rules(self, kind: str) -> list[tuple[str, list[str], str | None]]:
        """Return each rule's suffix, the file names of its entries, and their conda environment.

        Ours share a rule. The user's have one each, for their own environments and resources.
        """
        entries = self.entries[kind].values()
        own = [each for each in entries if each.conda or not each.is_shipped]
        shared = [each.file_name for each in entries if each not in own]
        rules = [(f"_{each.file_name}", [each.file_name], _environment(each)) for each in own]
        return [("", shared, None), *rules] if shared else rules

    def target(self, entry: Entry) -> dict[str, Any]:
        """Return what a worker needs to load and call the entry's function."""
        return {
            "source": entry.source,
            "function": entry.function,
            "timeout": entry.timeout,
            "imports_rwb": self._fingerprint(entry).imports_rwb,
            "has_own_environment": bool(entry.conda) and not entry.is_shipped,
        }

    def software(self, entry: Entry, with_versions: bool) -> dict[str, str]:
        """Return what changes with the code that the entry's jobs run."""
        digest, imports_rwb = self._fingerprint(entry)
        modules = [*_RUNNER, *[entry.source] * entry.is_shipped, *["rwb"] * imports_rwb]
        installed = versions(*modules) if with_versions else {}
        return {"own": digest, "code": code_digest(*modules), **installed}

    def _fingerprint_of(self, entry: Entry) -> Fingerprint:
        if entry.is_shipped:  # `code_digest` covers its code
            return Fingerprint("", "numba" in imported_packages(entry.source))
        others = {
            other.function
            for entries in self.entries.values()
            for other in entries.values()
            if not other.is_shipped and other.file.samefile(entry.file)
        }
        return fingerprint(entry.file, entry.function, others - {entry.function})


class RobustnessPlan:
    """The experiment on one dataset. `given` is the dataset's key `robustness`."""

    def __init__(
        self, dataset: str, given: Mapping[str, Any], catalogue: Catalogue, trials: int, seed: int
    ) -> None:
        self._catalogue, self._trials, self.seed = catalogue, trials, [seed, dataset]
        self.limits = {key: given[key] for key in ("measures", "points", "size")}
        self.entries: dict[str, list[Entry]] = {}
        for kind, known in catalogue.entries.items():
            names = given.get(kind, list(known))
            for name in (name for name in names if name not in known):
                hint = suggestion(name, list(known)) if known else f"the run has no `{kind}`"
                raise ConfigError(
                    f"datasets.{dataset}.robustness.{kind}", f"names {name!r}; {hint}"
                )
            self.entries[kind] = [known[name] for name in names]

    @property
    def figures(self) -> list[str]:
        entries = (entry for entries in self.entries.values() for entry in entries)
        has_sweeps = any(entry.variants[0]["swept"] for entry in entries)
        return ["curves", *["sweeps"] * has_sweeps, "pictures"]

    @property
    def files(self) -> list[str]:
        """Return what it makes in the dataset's folder `robustness`."""
        tables = [f"{name}.{suffix}" for name in ("table", "ranking") for suffix in ("md", "tex")]
        figures = [f"{name}.{suffix}" for name in self.figures for suffix in FIGURE_SUFFIXES]
        return ["robustness.csv", "tuned.csv", *tables, *figures, ROBUSTNESS_SECTION]

    def task(self, entry: Entry) -> dict[str, Any]:
        """Return all that the entry's jobs take from the configuration."""
        target = self._catalogue.target(entry)
        task = {"name": entry.name, "target": target, "variants": entry.variants}
        if entry.kind == "contaminations":
            draws = {"levels": entry.levels, "tuning_level": entry.middle_level}
            return task | draws | {"trials": self._trials, "seed": self.seed}
        return task | {"grid": entry.grid}

    def calls(self, entry: Entry, stage: str) -> int:
        """Return how often a job of this stage calls the entry's function."""
        contaminations = [entry] if stage == "spoil" else self.entries["contaminations"]
        draws = sum(len(each.variants) * len(each.levels) * self._trials for each in contaminations)
        if stage == "spoil":
            return draws + len(entry.variants)
        if stage == "tune":
            draws = len(entry.grid) * sum(len(each.variants) for each in contaminations)
        elif stage == "score":
            draws *= len(self.labels("methods"))
        return draws * len(entry.variants)

    def labels(self, kind: str) -> list[str]:
        return [variant["label"] for entry in self.entries[kind] for variant in entry.variants]

    def described(self) -> dict[str, list[dict[str, Any]]]:
        """Return what the report knows of each entry."""
        return {
            kind: [
                {
                    "name": entry.name,
                    "description": entry.description,
                    "is_shipped": entry.is_shipped,
                    "is_tuned": bool(entry.grid),
                    "levels": entry.levels,
                    "middle_level": entry.middle_level,
                    "variants": entry.variants,
                }
                for entry in entries
            ]
            for kind, entries in self.entries.items()
        }


def _environment(entry: Entry) -> str | None:
    """Snakemake would look for a file beside our rules. Anything else is an environment's name."""
    if entry.conda and (path := Path(expanduser(entry.conda))).exists():
        return str(path.absolute())
    return entry.conda
