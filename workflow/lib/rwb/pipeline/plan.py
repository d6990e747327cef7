"""Which datasets run, and which files each experiment makes of them."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from rwb.pipeline.config import ConfigError, suggestion, validated
from rwb.pipeline.dataset import DatasetPlan

_HOW_TO_GET = {
    "modelnet40": "`download_modelnet40` fetches the meshes (2 GB)",
    "hcp": "`download_hcp` fetches the scans, with your own HCP credentials",
}


class Plan:
    """`may_download` counts the files that can be downloaded as present."""

    def __init__(self, config: Mapping[str, Any], may_download: bool = False) -> None:
        self.config = validated(config)
        self.results: str = self.config["results_dir"]
        self.datasets = {
            name: DatasetPlan(name, self.config, may_download) for name in self.config["datasets"]
        }
        self._chains = [self._chain(name) for name in self._asked_for()]
        chosen = dict.fromkeys(chain[-1] for chain in self._chains)
        self.running = [dataset for dataset in chosen if dataset.protocols and dataset.experiments]
        for dataset in chosen:
            if dataset not in self.running and ("run" in self.config or not self.running):
                key = "experiments" if dataset.protocols else "protocols"
                ours, asked = dataset.settings[key], self.config[key]
                raise dataset.error(key, f"is {ours}, which has none of the run's {asked}")

    def announcement(self) -> Iterator[str]:
        """What runs in place of what, and how to get the rest."""
        for *absent, dataset in self._chains:
            what = "is left out: none of its experiments is asked for"
            if dataset in self.running:
                what = f"runs{' (a sample)' if dataset.subject['sample'] else ''}"
            yield f"{dataset.name} {what}" + (f", in place of {absent[0].name}:" if absent else ".")
            for other in absent:
                fetch = "`paper` fetches it" if "download" in other.settings else None
                how = fetch or _HOW_TO_GET.get(other.name)
                yield f"  no {other.missing()}" + (f"; the target {how}" if how else "")

    def outputs(self, experiments: Collection[str]) -> Iterator[str]:
        """The CSV files, tables and figures of these experiments."""
        for dataset in self.running:
            for protocol in dataset.protocols:
                folder = f"{self.results}/{dataset.name}/{protocol}"
                for experiment in dataset.experiments:
                    if experiment in experiments:
                        yield from (f"{folder}/{file}" for file in _files(dataset, experiment))

    def comparisons(self) -> list[str]:
        compared = [dataset.name for dataset in self.running if dataset.is_compared]
        return [f"{self.results}/{name}/published/comparison.csv" for name in compared]

    def resolved(self) -> dict[str, Any]:
        """The configuration of just what runs, with all defaults. It is itself a valid one."""
        datasets = {dataset.name: dataset.settings | {"fallback": None} for dataset in self.running}
        return self.config | {"run": list(datasets), "datasets": datasets}

    def _asked_for(self) -> list[str]:
        fallbacks = {dataset.settings.get("fallback") for dataset in self.datasets.values()}
        names = self.config.get("run", [name for name in self.datasets if name not in fallbacks])
        for name in names:
            if name not in self.datasets:
                raise ConfigError("run", f"names {name!r}; {suggestion(name, list(self.datasets))}")
        return names

    def _chain(self, name: str) -> list[DatasetPlan]:
        """The dataset and its fallbacks, up to the first that has its files."""
        chain = [self.datasets[name]]
        while not (last := chain[-1]).is_available:
            fallback = last.settings.get("fallback")
            if fallback is None:
                reader = last.source["reader"]
                raise last.error(
                    "path", f"matches no file for the {reader} reader: {last.missing()}"
                )
            if self.datasets[fallback] in chain:
                raise last.error("fallback", "leads in a circle")
            chain.append(self.datasets[fallback])
        return chain


def _files(dataset: DatasetPlan, experiment: str) -> Iterator[str]:
    yield f"{experiment}.csv"
    if experiment == "coreset":
        figures = [f"coreset-{cell}" for cell in dataset.cells(experiment)]
    else:
        figures = [] if experiment == "instability" else [f"{experiment}-barycenters"]
        yield from (f"tables/{experiment}.{suffix}" for suffix in ("md", "tex"))
    yield from (f"figures/{name}.{suffix}" for name in figures for suffix in ("png", "pdf"))
