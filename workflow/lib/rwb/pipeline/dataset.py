"""One configured dataset: its configuration with the defaults filled in, and its grids."""

import json
from dataclasses import fields
from functools import cache
from itertools import product
from typing import Any

import yaml

from rwb.errors import InputError
from rwb.experiments.paper.columns import inputs_path
from rwb.io.formats import READERS
from rwb.io.readers.source import Source
from rwb.pipeline.average_plan import AveragePlan
from rwb.pipeline.config import ConfigError, suggestion
from rwb.pipeline.data_files import DataFiles
from rwb.pipeline.locations import DEFAULT_CONFIG

DEFAULTS: dict[str, Any] = {
    "protocols": ["exact"],
    "experiments": ["average", "fixed", "free"],
    "average": {"zeta": "auto"},
    "noise": {"zeta": [0.1, 0.2, 0.3], "std": ["2r", "4r", "6r"], "origin": None, "auto": False},
    "coreset": {
        "zeta": 0.1,
        "noise_std": "4r",
        "shift_std": ["4r", "6r", "8r"],
        "shifted": [0.1],
        "per_layer": [10, 20, 30, 40, 50, 60],
        "eps": 0.1,
    },
    "instability": {
        "measures": 300,
        "zeta": 0.2,
        "noise_mean": "4r",
        "noise_std": ["0r", "1r", "2r", "4r"],
        "gamma": [1, 16, 256],
    },
    "published": {},
    "robustness": {"measures": 40, "points": 200, "size": None},
}
NO_PROTOCOL = ("average", "robustness", "guarantees")
PICTURED_ZETA = 0.2
ALL_SETTINGS = "all"
_SOLVER_KEYS = ("per_layer", "gamma")
MODELNET_HDF5 = "modelnet40_ply_hdf5_2048"


class DatasetPlan:
    """The plan for one dataset.

    Each of `experiments` runs under each of `protocols`. Those in `NO_PROTOCOL` are not listed.
    """

    def __init__(self, name: str, config: dict[str, Any]) -> None:
        self.name, self._config = name, config
        given = config["datasets"][name]
        self.settings = DEFAULTS | given
        for key, default in DEFAULTS.items():
            if isinstance(default, dict):
                self.settings[key] = default | given.get(key, {})
        self._source = {key.name: given[key.name] for key in fields(Source) if key.name in given}
        self.is_sample = "sample" in given
        source = self._checked_source()
        self.files = DataFiles(given, source, config["data_dir"])
        try:
            self.average = AveragePlan(self.settings["average"], source, config["data_dir"])
        except InputError as error:
            raise self.error("average:", str(error)) from None
        self.trials = min(config["trials"], given.get("max_trials", config["trials"]))

        protocols, experiments = self.asked_for("protocols"), self.asked_for("experiments")
        self.is_averaged = "average" in experiments
        self.is_benchmarked = "robustness" in experiments
        self.measures_guarantees = "guarantees" in experiments
        self.experiments = [name for name in experiments if name not in NO_PROTOCOL and protocols]
        self.protocols = protocols if self.experiments else []

    @property
    def has_work(self) -> bool:
        """Return whether any experiment runs on the dataset."""
        return bool(self.experiments) or any(map(self.runs, NO_PROTOCOL))

    def runs(self, experiment: str) -> bool:
        without_protocol = {
            "average": self.is_averaged,
            "robustness": self.is_benchmarked,
            "guarantees": self.measures_guarantees,
        }
        return without_protocol.get(experiment, experiment in self.experiments)

    def asked_for(self, key: str) -> list[str]:
        """Return the dataset's `protocols` or `experiments` that the run also asks for."""
        return [entry for entry in self._config[key] if entry in self.settings[key]]

    @property
    def source(self) -> dict[str, Any]:
        """Return the fields of its `Source` that are set."""
        return {"labels": ["chair"]} | self._source if self._is_all_of_modelnet else self._source

    @property
    def _is_all_of_modelnet(self) -> bool:
        """Return whether this is ModelNet40's HDF5 release, which mixes classes and has y up."""
        return self.settings.get("paper") == "modelnet40" and self.files.pattern == MODELNET_HDF5

    @property
    def info(self) -> dict[str, Any]:
        """Return the fields of the report's `DatasetInfo`."""
        view = "y-up" if self._is_all_of_modelnet else READERS[self.source["reader"]].view
        return {
            "name": self.name,
            "title": self.settings.get("title", self.name),
            "description": self.settings.get("description", ""),
            "sample": self.is_sample,
            "paper": None if self.is_sample else self.settings.get("paper"),
            "view": self.settings.get("view", view),
        }

    @property
    def is_compared(self) -> bool:
        return self.info["paper"] is not None and "published" in self.protocols

    @property
    def is_available(self) -> bool:
        return self.is_sample or self.files.pattern is not None

    @property
    def origin(self) -> dict[str, str]:
        """Return where a job finds the files: a sample's name, or a folder and a pattern."""
        if self.is_sample:
            return {"sample": self.settings["sample"]}
        if self.files.pattern is None:
            raise self.no_files()
        return {"data_dir": self._config["data_dir"], "pattern": self.files.pattern}

    @property
    def parts(self) -> list[str]:
        """Return the names of the parts that separate jobs discretize; [] if one job does all."""
        return [] if self.is_sample or len(self.files.parts) == 1 else list(self.files.parts)

    def grid(self, experiment: str) -> dict[str, dict[str, Any]]:
        """Return the settings of the experiment's grid by name, each with its parameter values."""
        if experiment == "coreset":
            grid = {k: v for k, v in self.settings["coreset"].items() if k != "eps"}
            return {
                _name(std, count): grid | {"shift_std": std, "shifted": count}
                for std, count in product(grid["shift_std"], grid["shifted"])
            }
        if experiment == "instability":
            grid = {k: v for k, v in self.settings["instability"].items() if k != "epsilon"}
            return {_name(std): grid | {"noise_std": std} for std in grid["noise_std"]}
        noise = self.settings["noise"]
        return {
            _name(zeta, std): {"zeta": zeta, "noise_std": std}
            for zeta, std in product(noise["zeta"], noise["std"])
        }

    def batches(self, experiment: str) -> dict[str, list[str]]:
        """Return the settings of each solver job, by the job's name.

        For a sample or `instability`, all settings share a job, as each is as quick as its start.
        """
        names = list(self.grid(experiment))
        if self.is_sample or experiment == "instability":
            return {ALL_SETTINGS: names}
        return {name: [name] for name in names}

    def cells(self, protocol: str, experiment: str, batch: str) -> str:
        """Return the file with the rows that a solver job writes, below the results folder."""
        return f"{self.name}/{protocol}/cells/{experiment}/{batch}.json"

    def record(self, protocol: str, experiment: str) -> str:
        """Return the file in which `score` notes what the experiment's rows were made with."""
        return f"{self.name}/{protocol}/cells/{experiment}.json"

    def all_cells(self) -> list[str]:
        return [
            self.cells(protocol, experiment, batch)
            for protocol, experiment in product(self.protocols, self.experiments)
            for batch in self.batches(experiment)
        ]

    def noise_settings(self, experiment: str, batch: str) -> dict[str, dict[str, Any]]:
        """Return the settings of one job, each with just the values that its noise depends on."""
        grid, origin = self.grid(experiment), {"origin": self.settings["noise"]["origin"]}
        return {
            name: {key: grid[name][key] for key in grid[name] if key not in _SOLVER_KEYS} | origin
            for name in self.batches(experiment)[batch]
        }

    def settings_by_inputs(self, experiment: str) -> dict[str, dict[str, Any]]:
        """Return each setting with its `name`, under the `inputs` of its first trial."""
        return {
            inputs_path(self.name, experiment, name, 0): setting | {"name": name}
            for batch in self.batches(experiment)
            for name, setting in self.noise_settings(experiment, batch).items()
        }

    def solver_options(self, protocol: str, experiment: str) -> dict[str, Any]:
        """Return what decides which solvers run on each noisy set of the experiment."""
        if experiment in ("fixed", "free"):
            return {"auto": self.settings["noise"]["auto"] and protocol == "exact"}
        grid = self.settings[experiment]
        return {key: grid[key] for key in _SOLVER_KEYS if key in grid}

    def constants(self, protocol: str, experiment: str) -> dict[str, float]:
        constants = dict(self.settings.get(protocol, {}))
        if protocol == "published" and "epsilon" in self.settings.get(experiment, {}):
            constants["epsilon"] = self.settings[experiment]["epsilon"]
        if (protocol, experiment) == ("exact", "coreset"):
            constants["eps"] = self.settings["coreset"]["eps"]
        return constants

    def trials_of(self, experiment: str) -> int:
        if experiment == "robustness":
            least = min(self.settings["robustness"].get("min_trials", 1), self._config["trials"])
            return int(max(self.trials, least))
        return 1 if experiment == "instability" else self.trials

    def pictured(self, batch: str = ALL_SETTINGS) -> str:
        """Return the setting to draw for a `fixed` or `free` job, by default among all settings."""
        if batch != ALL_SETTINGS:
            return batch
        noise = self.settings["noise"]
        zeta = min(noise["zeta"], key=lambda zeta: abs(zeta - PICTURED_ZETA))
        return _name(zeta, max(noise["std"], key=lambda std: float(str(std).removesuffix("r"))))

    def scene(self, protocol: str, experiment: str) -> str:
        """Return the file with the data of the experiment's picture, below the results folder."""
        return f"{self.name}/{protocol}/cells/{experiment}/{self.pictured_batch}.npz"

    @property
    def pictured_setting(self) -> dict[str, Any]:
        return self.noise_settings("free", self.pictured_batch)[self.pictured()]

    @property
    def pictured_batch(self) -> str:
        return ALL_SETTINGS if self.is_sample else self.pictured()

    def inheritance(self) -> str | None:
        """Return a warning if the user's data inherits keys from a paper's dataset of its name."""
        papers = _packaged_datasets().get(self.name, {})
        paths = papers.get("path", [])
        is_theirs = self.files.pattern in (None, *([paths] if isinstance(paths, str) else paths))
        if is_theirs and self._source["reader"] == papers.get("reader"):
            return None
        keys = [key for key in (*self._source, "paper") if key in papers and key != "reader"]
        if kept := {key: papers[key] for key in keys if self.settings[key] == papers[key]}:
            listed = ", ".join(f"{key}: {json.dumps(value)}" for key, value in kept.items())
            return (
                f"has the name of one of the paper's datasets, and so inherits its {listed}. "
                "If the data is not the paper's, give it another name"
            )
        return None

    def no_files(self) -> ConfigError:
        reader = self.source["reader"]
        return self.error("path", f"matches no file for the {reader} reader: {self.files.wanted()}")

    def error(self, key: str, problem: str) -> ConfigError:
        return ConfigError(f"datasets.{self.name}.{key}", problem)

    def _checked_source(self) -> Source:
        reader, fallback = self._source["reader"], self.settings.get("fallback")
        if reader not in READERS:
            raise self.error("reader", f"is {reader!r}; {suggestion(reader, list(READERS))}")
        if "path" not in self.settings and not self.is_sample:
            raise self.error("path", "is missing")
        if "path" in self.settings and self.is_sample:
            raise self.error("path", "cannot be set on a sample; add a dataset of your own")
        if self.is_sample and not self.settings.get("count"):
            raise self.error("count", "is missing, and a sample needs one")
        if (package := READERS[reader].package) and "name" not in self._source:
            raise self.error("name", f"is missing: name a dataset of {package}, such as MNIST")
        if fallback is not None and fallback not in self._config["datasets"]:
            known = list(self._config["datasets"])
            raise self.error("fallback", f"is {fallback!r}; {suggestion(fallback, known)}")
        try:
            return Source(**self._source)
        except InputError as error:
            raise ConfigError(f"datasets.{self.name}:", str(error)) from None


@cache
def _packaged_datasets() -> dict[str, dict[str, Any]]:
    return yaml.safe_load(DEFAULT_CONFIG.read_bytes())["datasets"]


def _name(*values: float | str) -> str:
    return "-".join(value if isinstance(value, str) else f"{value:.15g}" for value in values)
