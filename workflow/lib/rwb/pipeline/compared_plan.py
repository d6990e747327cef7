"""The key `compare`: further methods and samplers in the paper's experiments, and their jobs."""

from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

from rwb.experiments.entries import Entry
from rwb.experiments.paper.columns import COLUMNS, OWN_METHODS
from rwb.pipeline.catalogue import Catalogue
from rwb.pipeline.config import ConfigError
from rwb.pipeline.dataset import DatasetPlan

FIXED_SUPPORT = ("fixed", "instability")


class ComparedPlan:
    """The compared methods and samplers, in `entries` by experiment. Only `exact` runs them."""

    def __init__(self, config: Mapping[str, Any], catalogue: Catalogue) -> None:
        self._catalogue, self._seed = catalogue, config["seed"]
        given = config.get("compare") or {}
        self.entries = {
            experiment: [self._checked(experiment, name) for name in given.get(experiment) or []]
            for experiment in COLUMNS
        }

    def of_kind(self, kind: str) -> list[Entry]:
        return [each for entries in self.entries.values() for each in entries if each.kind == kind]

    def by_file_name(self, experiment: str, file_name: str) -> Entry:
        return self._catalogue.by_file_name(_kind_in(experiment), file_name)

    def task(self, dataset: str, experiment: str, entry: Entry) -> dict[str, Any]:
        """Return all that the entry's jobs take from the configuration."""
        problem = {"experiment": experiment, "has_support": experiment in FIXED_SUPPORT}
        return self._catalogue.task(entry) | problem | {"seed": [self._seed, dataset]}

    def rows_files(self, dataset: str, experiment: str, batch: str) -> list[str]:
        """Return the files with the scored rows of all entries, for one job's settings."""
        entries = self.entries[experiment]
        return [f"{_folder(dataset, experiment, each)}/rows/{batch}.json" for each in entries]

    def call_files(self, dataset: DatasetPlan, experiment: str) -> Iterator[tuple[Entry, str]]:
        """Yield each entry with each file in which a job stores what its calls gave."""
        runs = "exact" in dataset.protocols and experiment in dataset.experiments
        if not runs:
            return
        for entry in self.entries[experiment]:
            stages = ["tune", "solve"] if entry.grid else ["solve"]
            for stage, batch in product(stages, dataset.batches(experiment)):
                yield entry, f"{_folder(dataset.name, experiment, entry)}/{stage}/{batch}.npz"

    def described(self, protocol: str, experiment: str) -> list[dict[str, Any]]:
        """Return what tables and the page say of each entry."""
        return [
            {"name": each.name, "description": each.description, "is_tuned": bool(each.grid)}
            for each in self.entries[experiment]
            if protocol == "exact"
        ]

    def _checked(self, experiment: str, name: str) -> Entry:
        key = f"compare.{experiment}"
        if name in OWN_METHODS:
            clash = "is the name of a method that the experiments run by themselves"
            raise ConfigError(key, f"names {name}, which {clash}; leave it out, or rename yours")
        entry = self._catalogue.named(_kind_in(experiment), name, key)
        has_support = experiment in FIXED_SUPPORT
        if entry.kind == "methods" and (problem := entry.problem_with_support(has_support)):
            support = "a fixed" if has_support else "a free"
            raise ConfigError(key, f"names {name}, which {problem}. It must take {support} support")
        return entry


def _kind_in(experiment: str) -> str:
    return "samplers" if experiment == "coreset" else "methods"


def _folder(dataset: str, experiment: str, entry: Entry) -> str:
    return f"{dataset}/exact/compared/{experiment}/{entry.file_name}"
