"""Which datasets run, and which files each experiment makes of them."""

import hashlib
import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import Any

from rwb.errors import InputError
from rwb.experiments.figure_names import AVERAGE_PICTURE, GUARANTEE_FIGURES, figures_of
from rwb.experiments.paper.columns import COLUMNS
from rwb.experiments.paper.numbering import ITEMS, TITLES, Item
from rwb.io.guards.errors import read_json
from rwb.pipeline.average_plan import USUAL_AVERAGE, AveragePlan
from rwb.pipeline.catalogue import Catalogue, is_users_own
from rwb.pipeline.compared_plan import ComparedPlan
from rwb.pipeline.config import ConfigError, check_data_dir, suggestion, validated
from rwb.pipeline.dataset import NO_PROTOCOL, DatasetPlan
from rwb.pipeline.made_files import RuleOutput
from rwb.pipeline.robustness_plan import KIND_OF_STAGE, RobustnessPlan
from rwb.plot import FIGURE_SUFFIXES

TABLE_SUFFIXES = ("md", "tex")
_HOW_TO_GET = {
    "modelnet40": "`download_modelnet40` fetches the meshes (2 GB)",
    "hcp": "`download_hcp` fetches the scans, with your own HCP credentials",
}


class Plan:
    """The datasets, experiments and output files of a run. Paths are below the results folder."""

    def __init__(self, config: Mapping[str, Any], uses_conda: bool = False) -> None:
        self.config = validated(config)
        self.datasets = {name: DatasetPlan(name, self.config) for name in self.config["datasets"]}
        self.catalogue, seed = Catalogue(self.config, uses_conda), self.config["seed"]
        self.compared = ComparedPlan(self.config, self.catalogue)
        self.robustness = {
            name: RobustnessPlan(
                name,
                each.settings["robustness"],
                self.catalogue,
                each.trials_of("robustness"),
                seed,
            )
            for name, each in self.datasets.items()
        }
        self.targets: set[str] = set()

    def add_target(self, name: str) -> None:
        """Record a target. `robustness` and `guarantees` then run on every dataset."""
        self.targets.add(name)
        for dataset in self.datasets.values():
            dataset.is_benchmarked |= name == "robustness"
            dataset.measures_guarantees |= name == "guarantees"

    def ask_rules(self, outputs: Sequence[RuleOutput]) -> None:
        """Treat the files that these rule outputs will create as present."""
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
        """Set whether the files that can be downloaded count as present."""
        for dataset in self.datasets.values():
            dataset.files.may_download = allowed

    def running(self, is_final: bool = True) -> list[DatasetPlan]:
        """Return the datasets that run, with fallbacks in place of missing ones.

        Missing files or experiments are errors only if `is_final`. Until then, a rule may still
        make a dataset, and a target may ask for more experiments.
        """
        chosen = dict.fromkeys(chain[-1] for chain in self._chains())
        if is_final and not any(dataset.files.made for dataset in chosen):
            check_data_dir(self.config["data_dir"])
        for dataset in chosen:
            if is_final and not dataset.is_available:
                raise dataset.no_files()
        running = [dataset for dataset in chosen if dataset.has_work]
        for dataset in chosen:
            if is_final and dataset not in running and ("run" in self.config or not running):
                key = "protocols" if dataset.asked_for("experiments") else "experiments"
                ours, asked = dataset.settings[key], self.config[key]
                raise dataset.error(key, f"is {ours}, which has none of the run's {asked}")
        for dataset in running:
            if (problem := dataset.inheritance()) and dataset.files.lack_the_labels():
                raise dataset.error("labels", f"are not in its files. It {problem}")
        return running

    def announcement(self) -> Iterator[str]:
        """Yield lines that say which datasets run, which they replace, and how to get those."""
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
            yield from (f"  {_how_to_get(other)}" for other in absent)
        if left_out := self._left_out():
            yield f"Left out, as `run` does not name them: {', '.join(left_out)}."
        for experiment, entries in self.compared.entries.items():
            runs = any(
                "exact" in each.protocols and experiment in each.experiments for each in running
            )
            if entries and not runs:
                yield f"compare.{experiment} has no effect: no dataset runs it under `exact`."

    def is_wanted(self, dataset: DatasetPlan, experiment: str) -> bool:
        """Return whether the targets ask for this experiment on this dataset."""
        wants_all = "all" in self.targets or not self.targets
        return (wants_all or experiment in self.targets) and dataset.runs(experiment)

    def outputs(self, experiments: Collection[str]) -> Iterator[str]:
        """Yield the CSV files, tables and figures of these experiments, by all their names."""
        for dataset in self.running():
            for experiment in filter(dataset.runs, experiments):
                yield from self.files_of(dataset, experiment)
                for item in self._items_of(dataset, experiment):
                    suffixes = TABLE_SUFFIXES if item.kind == "table" else FIGURE_SUFFIXES
                    names = product(dataset.protocols, suffixes)
                    yield from (f"paper/{protocol}/{item.name}.{end}" for protocol, end in names)

    def files_of(self, dataset: DatasetPlan, experiment: str) -> Iterator[str]:
        """Yield what an experiment makes in the dataset's own folder."""
        folders = [experiment]
        if experiment == "average":
            pictures = product([AVERAGE_PICTURE, *dataset.average.pictures], FIGURE_SUFFIXES)
            files = [*dataset.average.files, *map(".".join, pictures)]
        elif experiment == "robustness":
            files = self.robustness[dataset.name].files
        elif experiment == "guarantees":
            files = list(map(".".join, product(GUARANTEE_FIGURES, ("csv", *FIGURE_SUFFIXES))))
        else:
            folders, files = dataset.protocols, list(_files(dataset, experiment))
        yield from (f"{dataset.name}/{folder}/{file}" for folder, file in product(folders, files))

    def table_content(self, dataset: DatasetPlan, protocol: str, experiment: str) -> dict[str, Any]:
        """Return what a table says besides its rows."""
        return {
            "about": dataset.info,
            "experiment": experiment,
            "settings": dataset.settings_by_inputs(experiment),
            "compared": self.compared.described(protocol, experiment),
        }

    def configured(self, dataset: DatasetPlan, protocol: str, experiment: str) -> str:
        """Return a digest of all that the configuration says of an experiment's rows."""
        entries = self.compared.entries[experiment] if protocol == "exact" else []
        values = [
            *(self.config["seed"], dataset.trials_of(experiment), dataset.source),
            dataset.settings_by_inputs(experiment),
            dataset.solver_options(protocol, experiment),
            dataset.constants(protocol, experiment),
            [self.catalogue.software(entry)["own"] for entry in entries],
            [(entry.variants, entry.grid) for entry in entries],
        ]
        return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()[:16]

    def is_as_configured(self, dataset: DatasetPlan, experiment: str, results: Path) -> bool:
        """Return whether the experiment's rows exist, and were made with today's configuration."""
        for protocol in dataset.protocols:
            path = results / dataset.record(protocol, experiment)
            configured = self.configured(dataset, protocol, experiment)
            if not path.exists() or read_json(path)["configured"] != configured:
                return False
        return True

    def numbered(self, kind: str, number: int) -> tuple[Item, DatasetPlan]:
        """Return a table or a figure of the paper, and the dataset that it is made of."""
        items = {item.number: item for item in ITEMS if item.kind == kind}
        if number not in items:
            raise InputError(f"The paper has no {kind} {number}; its last is {max(items)}.")
        item = items[number]
        dataset = self._real_data(item.paper)
        if dataset is None:
            absent = [each for each in self._chain(item.paper) if not each.is_sample]
            hints = [f"  {_how_to_get(each)}" for each in absent]
            problem = f"needs the data of {TITLES[item.paper]}, for which no sample may stand in"
            raise InputError("\n".join([f"{item.title} {problem}. There is", *hints]))
        if item.setting and item.setting not in dataset.grid("coreset"):
            problem = f"lacks the shift_std and shifted of {item.title}, which are {item.setting}"
            raise dataset.error("coreset", problem)
        return item, dataset

    def stands_for(self, dataset: DatasetPlan) -> str | None:
        """Return the paper's name of this dataset, if the paper's numbers refer to it."""
        paper: str | None = dataset.info["paper"]
        return paper if paper and self._real_data(paper) is dataset else None

    def users_calls(self) -> Iterator[str]:
        """Yield the files in which any experiment stores what the user's own entries gave."""
        for dataset in self.running():
            yield from self._users_calls(dataset, [*COLUMNS, "robustness"])

    def awaited_calls(self) -> Iterator[str]:
        """Yield those of `users_calls` that the targets ask for."""
        for dataset in self.running():
            wanted = [name for name in (*COLUMNS, "robustness") if self.is_wanted(dataset, name)]
            yield from self._users_calls(dataset, wanted)

    def average_rules(self) -> dict[str, tuple[list[str], AveragePlan]]:
        """Return, by rule name, each averaging rule's datasets and the plan of its files."""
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

    def resolved(self) -> dict[str, Any]:
        """Return a valid configuration of only the running datasets, with defaults filled in."""
        datasets = {each.name: each.settings | {"fallback": None} for each in self.running()}
        return self.config | {"run": list(datasets), "datasets": datasets}

    def _users_calls(self, dataset: DatasetPlan, experiments: Sequence[str]) -> Iterator[str]:
        for experiment in experiments:
            if experiment == "robustness":
                calls = self.robustness[dataset.name].call_files(*KIND_OF_STAGE)
            else:
                calls = self.compared.call_files(dataset, experiment)
            yield from (path for entry, path in calls if is_users_own(entry))

    def _items_of(self, dataset: DatasetPlan, experiment: str) -> list[Item]:
        """Return the paper's tables and figures that this experiment on this dataset gives."""
        own, settings = (self.stands_for(dataset), experiment), ["", *dataset.grid("coreset")]
        return [i for i in ITEMS if (i.paper, i.experiment) == own and i.setting in settings]

    def _real_data(self, paper: str) -> DatasetPlan | None:
        """Return the dataset that has this data of the paper: one of the run's, or else any."""
        for dataset in [*(chain[-1] for chain in self._chains()), *self.datasets.values()]:
            if dataset.info["paper"] == paper and dataset.is_available:
                return dataset
        return None

    def _default_run(self) -> list[str]:
        fallbacks = {dataset.settings.get("fallback") for dataset in self.datasets.values()}
        return [name for name in self.datasets if name not in fallbacks]

    def _left_out(self) -> list[str]:
        """Return the datasets that would run without the key `run`, and do not run with it."""
        covered = {chain[0].name for chain in self._chains()}
        for _ in self.datasets:  # a dataset is covered by its fallback, and by that one's in turn
            covered |= {
                n for n, each in self.datasets.items() if each.settings.get("fallback") in covered
            }
        return [name for name in self._default_run() if name not in covered]

    def _chains(self) -> list[list[DatasetPlan]]:
        names = self.config.get("run", self._default_run())
        for name in names:
            if name not in self.datasets:
                raise ConfigError("run", f"names {name!r}; {suggestion(name, list(self.datasets))}")
        return [self._chain(name) for name in names]

    def _chain(self, name: str) -> list[DatasetPlan]:
        """Return the dataset and its fallbacks, up to the first whose files are available."""
        chain = [self.datasets[name]]
        while not (last := chain[-1]).is_available:
            fallback = last.settings.get("fallback")
            if fallback is None:
                break
            if self.datasets[fallback] in chain:
                raise last.error("fallback", "leads in a circle")
            chain.append(self.datasets[fallback])
        return chain


def _how_to_get(dataset: DatasetPlan) -> str:
    """Say which files a dataset lacks, and which target fetches them."""
    how = "`paper` fetches it" if "download" in dataset.settings else _HOW_TO_GET.get(dataset.name)
    return f"no {dataset.files.wanted()}" + (f"; the target {how}" if how else "")


def _files(dataset: DatasetPlan, experiment: str) -> Iterator[str]:
    yield from (f"{experiment}.csv", f"{experiment}-barycenters.npz")
    if experiment != "coreset":
        yield from (f"tables/{experiment}.{suffix}" for suffix in TABLE_SUFFIXES)
    for name in figures_of(experiment, dataset.grid("coreset")):
        yield from (f"figures/{name}.{suffix}" for suffix in FIGURE_SUFFIXES)
