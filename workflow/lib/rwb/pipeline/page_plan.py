"""What the page shows: what the targets ask for, and what earlier targets have finished."""

from pathlib import Path
from typing import Any

from rwb.pipeline.dataset import DatasetPlan
from rwb.pipeline.plan import Plan


class PagePlan:
    """The results page's plan: `inputs` below `results`, and the fields of each `Run` in `runs`.

    A target such as `free` does not start the other experiments, even if they are out of date. But
    their finished results stay on the page, unless their configuration has changed since.
    """

    def __init__(self, plan: Plan, results: Path) -> None:
        self._plan, self._results = plan, results
        self.inputs: list[str] = []
        self.needs_solvers = False
        self.runs = [self._run(dataset) for dataset in plan.running()]

    def _run(self, dataset: DatasetPlan) -> dict[str, Any]:
        shown, earlier = {}, []
        for experiment in ("average", *dataset.experiments, "robustness", "guarantees"):
            files = list(self._plan.files_of(dataset, experiment))
            about = self._about(dataset, experiment)
            files += about.get("scenes", {}).values()
            files += about.get("records", {}).values()
            if self._plan.is_wanted(dataset, experiment):
                self.inputs += files
                self.needs_solvers |= experiment in dataset.experiments
                shown[experiment] = about
            elif times := self._times_if_finished(dataset, experiment, files):
                # With the times among its parameters, the page follows a change to those files.
                shown[experiment] = about | {"times": times}
                earlier.append(experiment)
        return {
            "info": dataset.info,
            "trials": max(map(dataset.trials_of, shown), default=dataset.trials),
            "experiments": shown,
            "earlier": earlier,
            "stands_for": self._plan.stands_for(dataset),
        }

    def _about(self, dataset: DatasetPlan, experiment: str) -> dict[str, Any]:
        """Return what the experiment's section needs besides its files."""
        if experiment == "average":
            return {"files": dataset.average.files}
        if experiment not in dataset.experiments:
            return {}
        about: dict[str, Any] = {
            "protocols": dataset.protocols,
            "records": {name: dataset.record(name, experiment) for name in dataset.protocols},
            "settings": dataset.settings_by_inputs(experiment),
            "compared": self._plan.compared.described("exact", experiment),
        }
        if experiment in ("fixed", "free"):
            about["pictured"] = dataset.pictured_setting
            about["scenes"] = {name: dataset.scene(name, experiment) for name in dataset.protocols}
        return about

    def _times_if_finished(
        self, dataset: DatasetPlan, experiment: str, files: list[str]
    ) -> list[float]:
        """Return when the first and the last file were made, if all exist and are as configured."""
        paths = [self._results / name for name in files]
        is_papers = experiment in dataset.experiments
        if is_papers and not self._plan.is_as_configured(dataset, experiment, self._results):
            return []
        if not all(map(Path.exists, paths)):
            return []
        times = [path.stat().st_mtime for path in paths]
        return [min(times), max(times)]
