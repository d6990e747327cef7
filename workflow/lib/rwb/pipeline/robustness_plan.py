"""The experiment `robustness`: which methods, contaminations and scores run, and their jobs."""

from collections.abc import Iterator, Mapping
from typing import Any

from rwb.experiments.entries import Entry
from rwb.experiments.figure_names import ROBUSTNESS_SECTION
from rwb.pipeline.catalogue import Catalogue
from rwb.pipeline.config import ConfigError
from rwb.plot import FIGURE_SUFFIXES

KIND_OF_STAGE = {
    "spoil": "contaminations",
    "tune": "methods",
    "solve": "methods",
    "score": "scores",
}


class RobustnessPlan:
    """The experiment on one dataset. `given` is the dataset's key `robustness`."""

    def __init__(
        self, dataset: str, given: Mapping[str, Any], catalogue: Catalogue, trials: int, seed: int
    ) -> None:
        self._catalogue, self.trials, self.seed = catalogue, trials, [seed, dataset]
        self._dataset = dataset
        self.limits = {key: given[key] for key in ("measures", "points", "size")}
        self.entries: dict[str, list[Entry]] = {}
        for kind in ("methods", "contaminations", "scores"):
            key = f"datasets.{dataset}.robustness.{kind}"
            names = given.get(kind, catalogue.entries[kind])
            self.entries[kind] = [catalogue.named(kind, name, key) for name in names]
        # Some methods work only on a fixed support, which this experiment does not have.
        for entry in list(self.entries["methods"]):
            if not entry.is_shipped and (problem := entry.problem_with_support(False)):
                if "methods" in given:
                    key = f"datasets.{dataset}.robustness.methods"
                    raise ConfigError(key, f"names {entry.name}, which {problem}")
                self.entries["methods"].remove(entry)

    @property
    def figures(self) -> list[str]:
        entries = (entry for entries in self.entries.values() for entry in entries)
        has_sweeps = any(entry.variants[0]["swept"] for entry in entries)
        return ["curves", *(["sweeps"] if has_sweeps else []), "time", "pictures"]

    @property
    def files(self) -> list[str]:
        """Return the files that the experiment writes to the dataset's folder `robustness`."""
        tables = [f"{name}.{suffix}" for name in ("table", "ranking") for suffix in ("md", "tex")]
        figures = [f"{name}.{suffix}" for name in self.figures for suffix in FIGURE_SUFFIXES]
        return ["robustness.csv", "tuned.csv", "summary.csv", *tables, *figures, ROBUSTNESS_SECTION]

    def task(self, entry: Entry) -> dict[str, Any]:
        """Return all that the entry's jobs take from the configuration."""
        task = self._catalogue.task(entry)
        if entry.kind != "contaminations":
            return task
        draws = {"levels": entry.levels, "tuning_level": entry.middle_level}
        return task | draws | {"trials": self.trials, "seed": self.seed}

    def call_files(self, *stages: str) -> Iterator[tuple[Entry, str]]:
        """Yield each entry of these stages with the file in which a job stores its calls."""
        for stage in stages:
            for entry in self.entries[KIND_OF_STAGE[stage]]:
                if stage != "tune" or entry.grid:
                    yield entry, f"{self._dataset}/robustness/work/{stage}/{entry.file_name}.npz"

    def calls(self, entry: Entry, stage: str) -> int:
        """Return how often a job of this stage calls the entry's function."""
        contaminations = [entry] if stage == "spoil" else self.entries["contaminations"]
        draws = sum(len(each.variants) * len(each.levels) * self.trials for each in contaminations)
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
