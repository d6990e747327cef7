"""Which datasets run, and which files each experiment makes of them."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import product
from typing import Any

from rwb.experiments.paper.report.figure_names import AVERAGE_PICTURE, GUARANTEE_FIGURES, figures_of
from rwb.pipeline.average_plan import USUAL_AVERAGE, AveragePlan
from rwb.pipeline.catalogue import Catalogue, is_users_own
from rwb.pipeline.compared_plan import ComparedPlan
from rwb.pipeline.config import ConfigError, check_data_dir, suggestion, validated
from rwb.pipeline.dataset import NO_PROTOCOL, DatasetPlan
from rwb.pipeline.made_files import RuleOutput
from rwb.pipeline.robustness_plan import KIND_OF_STAGE, RobustnessPlan
from rwb.plot import FIGURE_SUFFIXES

_HOW_TO_GET = {
    "modelnet40": "`download_modelnet40` fetches the meshes (2 GB)",
    "hcp": "`download_hcp` fetches the scans, with your own HCP credentials",
}


class Plan:
    """Paths are below the results folder."""

    def __init__(self, config: Mapping[str, Any], uses_conda: bool = False) -> None:
        self.config = validated(config)
        self.datasets = {name: DatasetPlan(name, self.config) for name in self.config["datasets"]}
        self.catalogue, seed = Catalogue(self.config, uses_conda), self.config["seed"]
        self.compared = ComparedPlan(self.config, self.catalogue)
        self.robustness = {
            name: RobustnessPlan(
                name, each.settings["robustness"], self.catalogue, each.trials, seed
            )
            for name, each in self.datasets.items()
        }
        self.targets: set[str] = set()

    def add_target(self, name: str) -> None:
        """Note an experiment, or `all`, as a target. Two of them then run on every dataset."""
        self.targets.add(name)
        for dataset in self.datasets.values():
            dataset.is_benchmarked |= name == "robustness"
            dataset.measures_guarantees |= name == "guarantees"

    def ask_rules(self, outputs: Sequence[RuleOutput]) -> None:
        """Count the files that these outputs of rules would give as present."""
        for dataset in self.datasets.values():
            dataset.files.ask_rules(outputs)

    def possible_downloads(self) -> dict[str, dict[str, str]]:
        """Return the files that `paper` would fetch, before the targets and rules are known."""
        self.allow_downloads(True)
        running = self.running(is_final=False)
        downloads = {path: how for each in running for path, how in each.files.downloads.items()}
        self.allow_downloads(False)
        return downloads

    def allow_downloads(self, allowed: bool) -> None:
        """Whether the files that can be downloaded count as present."""
        for dataset in self.datasets.values():
            dataset.files.may_download = allowed

    def running(self, is_final: bool = True) -> list[DatasetPlan]:
        """Until it `is_final`, a rule may still make a dataset, and a target ask for more."""
        chosen = dict.fromkeys(chain[-1] for chain in self._chains())
        if is_final and not any(dataset.files.made for dataset in chosen):
            check_data_dir(self.config["data_dir"])
        for dataset in chosen:
            if is_final and not dataset.is_available:
                raise dataset.no_files()
        running = [dataset for dataset in chosen if dataset.has_work]
        for dataset in chosen if is_final else []:
            if dataset not in running and ("run" in self.config or not running):
                key = "protocols" if dataset.asked_for("experiments") else "experiments"
                ours, asked = dataset.settings[key], self.config[key]
                raise dataset.error(key, f"is {ours}, which has none of the run's {asked}")
        for dataset in running:
            if (problem := dataset.inheritance()) and dataset.files.lack_the_labels():
                raise dataset.error("labels", f"are not in its files. It {problem}")
        return running

    def announcement(self) -> Iterator[str]:
        """What runs in place of what, and how to get the rest."""
        running = self.running()
        for *absent, dataset in self._chains():
            what = "is left out: none of its experiments is asked for"
            if dataset in running:
                what = f"runs{' (a sample)' if dataset.is_sample else ''}"
                asked = dataset.asked_for("experiments")
                left = [f"`{name}`" for name in asked if name in NO_PROTOCOL]
                if 0 < len(left) < len(asked) and not dataset.protocols:
                    what += f" only {' and '.join(left)}, as none of its protocols is asked for"
            yield f"{dataset.name} {what}" + (f", in place of {absent[0].name}:" if absent else ".")
            if dataset in running and (problem := dataset.inheritance()):
                yield f"  Warning: it {problem}."
            for other in absent:
                fetch = "`paper` fetches it" if "download" in other.settings else None
                how = fetch or _HOW_TO_GET.get(other.name)
                yield f"  no {other.files.wanted()}" + (f"; the target {how}" if how else "")
        for experiment, entries in self.compared.entries.items():
            runs = any(
                "exact" in each.protocols and experiment in each.experiments for each in running
            )
            if entries and not runs:
                yield f"compare.{experiment} has no effect: no dataset runs it under `exact`."

    def outputs(self, experiments: Collection[str]) -> Iterator[str]:
        """The CSV files, tables and figures of these experiments."""
        for dataset in self.running():
            if dataset.is_averaged and "average" in experiments:
                pictures = product([AVERAGE_PICTURE, *dataset.average.pictures], FIGURE_SUFFIXES)
                files = *dataset.average.files, *map(".".join, pictures)
                yield from (f"{dataset.name}/average/{file}" for file in files)
            if dataset.is_benchmarked and "robustness" in experiments:
                own = self.robustness[dataset.name].files
                yield from (f"{dataset.name}/robustness/{file}" for file in own)
            if dataset.measures_guarantees and "guarantees" in experiments:
                for name, suffix in product(GUARANTEE_FIGURES, ("csv", *FIGURE_SUFFIXES)):
                    yield f"{dataset.name}/guarantees/{name}.{suffix}"
            for protocol in dataset.protocols:
                folder = f"{dataset.name}/{protocol}"
                for experiment in dataset.experiments:
                    if experiment in experiments:
                        yield from (f"{folder}/{file}" for file in _files(dataset, experiment))

    def users_calls(self, experiments: Collection[str]) -> Iterator[str]:
        """Yield the files in which these experiments store what the user's own entries gave."""
        for dataset in self.running():
            calls = [
                call
                for experiment in self.compared.entries
                if experiment in experiments
                for call in self.compared.call_files(dataset, experiment)
            ]
            if "robustness" in experiments:
                calls += self.robustness[dataset.name].call_files(*KIND_OF_STAGE)
            yield from (path for entry, path in calls if is_users_own(entry))

    def awaited_calls(self) -> list[str]:
        """Return those of `users_calls` that the targets ask for."""
        wants_all = "all" in self.targets or not self.targets
        experiments = {*self.targets, *(self.config["experiments"] if wants_all else ())}
        idle = tuple(f"{d.name}/robustness/" for d in self.running() if not d.is_benchmarked)
        return [path for path in self.users_calls(experiments) if not path.startswith(idle)]

    def average_rules(self) -> dict[str, tuple[list[str], AveragePlan]]:
        """By its name, each rule's datasets and the plan that gives its files."""
        plans = {name: dataset.average for name, dataset in self.datasets.items()}
        usual = [name for name in plans if plans[name].is_usual]
        own = {
            f"robust_average_{name}": ([name], plans[name]) for name in plans if name not in usual
        }
        return {"robust_average": (usual, USUAL_AVERAGE)} | own

    def records(self) -> Iterator[str]:
        for dataset in self.running():
            yield f"{dataset.name}/dataset.json"

    def comparisons(self) -> list[str]:
        compared = [dataset.name for dataset in self.running() if dataset.is_compared]
        return [f"{name}/published/comparison.csv" for name in compared]

    def protocols(self) -> list[str]:
        return sorted({name for dataset in self.running() for name in dataset.protocols})

    def scenes(self) -> Iterator[str]:
        for dataset in self.running():
            for protocol in dataset.protocols:
                yield from _scenes(dataset, protocol).values()

    def page_runs(self) -> list[dict[str, Any]]:
        """The fields of the page's `Run` that are known before any job."""
        return [
            {
                "info": dataset.info,
                "outputs": dict.fromkeys(dataset.protocols, dataset.experiments),
                "trials": dataset.trials,
                "compared": {
                    name: self.compared.described("exact", name) for name in dataset.experiments
                },
                "shift_settings": list(dataset.grid("coreset")),
                "average": dataset.average.files if dataset.is_averaged else [],
                "scenes": {name: _scenes(dataset, name) for name in dataset.protocols},
            }
            for dataset in self.running()
        ]

    def resolved(self) -> dict[str, Any]:
        """The configuration of just what runs, with all defaults. It is itself a valid one."""
        datasets = {each.name: each.settings | {"fallback": None} for each in self.running()}
        return self.config | {"run": list(datasets), "datasets": datasets}

    def _chains(self) -> list[list[DatasetPlan]]:
        fallbacks = {dataset.settings.get("fallback") for dataset in self.datasets.values()}
        names = self.config.get("run", [name for name in self.datasets if name not in fallbacks])
        for name in names:
            if name not in self.datasets:
                raise ConfigError("run", f"names {name!r}; {suggestion(name, list(self.datasets))}")
        return [self._chain(name) for name in names]

    def _chain(self, name: str) -> list[DatasetPlan]:
        """The dataset and its fallbacks, up to the first that has its files, if any has."""
        chain = [self.datasets[name]]
        while not (last := chain[-1]).is_available:
            fallback = last.settings.get("fallback")
            if fallback is None:
                break
            if self.datasets[fallback] in chain:
                raise last.error("fallback", "leads in a circle")
            chain.append(self.datasets[fallback])
        return chain


def _scenes(dataset: DatasetPlan, protocol: str) -> dict[str, str]:
    pictured = [name for name in dataset.experiments if name in ("fixed", "free")]
    return {name: dataset.scene(protocol, name) for name in pictured}


def _files(dataset: DatasetPlan, experiment: str) -> Iterator[str]:
    yield from (f"{experiment}.csv", f"{experiment}-barycenters.npz")
    if experiment != "coreset":
        yield from (f"tables/{experiment}.{suffix}" for suffix in ("md", "tex"))
    for name in figures_of(experiment, dataset.grid("coreset")):
        yield from (f"figures/{name}.{suffix}" for suffix in FIGURE_SUFFIXES)
