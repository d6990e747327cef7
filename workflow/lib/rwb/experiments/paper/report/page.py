"""One offline HTML page with all results."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from rwb.experiments.paper.picture_data import Scene
from rwb.experiments.paper.report import findings, notation
from rwb.experiments.paper.report.agreement import Agreement, agreements
from rwb.experiments.paper.report.average_findings import read_average
from rwb.experiments.paper.report.dataset_info import DatasetInfo
from rwb.experiments.paper.report.embedding import Picture, embed_file
from rwb.experiments.paper.report.figure_names import AVERAGE_PICTURE, figures_of
from rwb.experiments.paper.report.headlines import NOISE_EXPERIMENTS, Subject, headlines
from rwb.experiments.paper.report.layout import ReportTable, lay_out
from rwb.experiments.paper.report.opening_picture import three_steps
from rwb.experiments.paper.report.robustness_section import glossary, read_section
from rwb.experiments.paper.report.summary import summarise
from rwb.experiments.rows import read_rows
from rwb.io.atomic import write_text
from rwb.io.guards.errors import parsed
from rwb.plot.numbers import count


@dataclass(frozen=True)
class Run:
    """What ran on one dataset.

    `outputs` lists the experiments of each protocol. `shift_settings` names the coreset figures.
    `scenes` holds the files behind the barycenter pictures, by protocol and experiment.
    """

    info: DatasetInfo
    outputs: Mapping[str, Sequence[str]]
    measures: int
    dim: int
    trials: int
    shift_settings: Sequence[str]
    average: Sequence[str] = ()  # the names of its files
    scenes: Mapping[str, Mapping[str, Path]] = field(default_factory=dict)
    compared: Mapping[str, Sequence[Mapping[str, Any]]] = field(default_factory=dict)
    is_synthetic: bool = False
    has_robustness: bool = False  # also from an earlier run
    asks_for_robustness: bool = False


@dataclass(frozen=True)
class _Output:
    protocol: str
    experiment: str
    summary: pd.DataFrame
    table: ReportTable | None
    pictures: list[Picture]


def write_page(
    results_dir: Path, runs: Sequence[Run], provenance: Mapping[str, Any], path: Path
) -> None:
    """Write the page from the files under `results_dir` that `runs` lists, and from no others."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    datasets = [_dataset(results_dir / run.info.name, run) for run in runs]
    compared = [table for dataset in datasets for table in dataset["agreements"]]
    outputs = [output for dataset in datasets for output in dataset["outputs"]]
    page = environment.get_template("page.html").render(
        datasets=datasets,
        opening=_opening(datasets),
        headlines=headlines(
            [_subject(dataset) for dataset in datasets],
            [dataset["average"].sentences for dataset in datasets if dataset["average"]],
            compared,
        ),
        agreements=compared,
        benchmarks=[dataset["benchmark"] for dataset in datasets if dataset["benchmark"]],
        glossary=glossary,
        protocols={output.protocol for output in outputs},
        experiments={output.experiment for output in outputs},
        methods={method for output in outputs for method in output.summary["method"]},
        compared={
            entry["name"]: entry["description"]
            for run in runs
            for entries in run.compared.values()
            for entry in entries
        },
        names=notation.EXPERIMENTS,
        count=count,
        provenance={
            key: json.dumps(value, indent=2, ensure_ascii=False, default=_jsonable)
            for key, value in provenance.items()
        },
    )
    write_text(path, page)


def _subject(dataset: dict[str, Any]) -> Subject:
    run = dataset["run"]
    return Subject(
        run.info, run.is_synthetic, run.trials, dataset["summaries"], dataset["benchmark"]
    )


def _opening(datasets: list[dict[str, Any]]) -> dict[str, Any] | None:
    """The picture that tells the story best, of real data if there is any."""
    real_first = sorted(datasets, key=lambda dataset: dataset["run"].info.sample)
    for dataset in real_first:
        run = dataset["run"]
        for protocol, experiment in NOISE_EXPERIMENTS:
            if path := run.scenes.get(protocol, {}).get(experiment):
                steps, words = three_steps(parsed(Path(path), Scene.read), run.info)
                what = f"{notation.EXPERIMENTS[experiment]}, {protocol} protocol"
                return {"steps": steps, "title": f"{dataset['label']}, {what}.", "words": words}
        if picture := dataset["average_picture"]:
            return {"picture": picture}
    outputs = (output for dataset in real_first for output in dataset["outputs"])
    return next(({"picture": output.pictures[0]} for output in outputs if output.pictures), None)


def _dataset(folder: Path, run: Run) -> dict[str, Any]:
    """All that the template shows of one dataset."""
    outputs = [
        _read_output(folder / protocol, run, protocol, experiment)
        for protocol in ("published", "exact")
        for experiment in notation.EXPERIMENTS
        if experiment in run.outputs.get(protocol, ())
    ]
    summaries: dict[str, dict[str, pd.DataFrame]] = {}
    for output in outputs:
        summaries.setdefault(output.protocol, {})[output.experiment] = output.summary
    average = picture = None
    if run.average:
        average = read_average(folder / "average", run.average, run.info.label)
        caption = f"{run.info.label}: the robust and the ordinary average, and the suspect inputs"
        picture = embed_file(folder / "average" / f"{AVERAGE_PICTURE}.png", caption)
    return {
        "run": run,
        "average": average,
        "average_picture": picture,
        "summaries": summaries,
        "label": run.info.label,
        "outputs": outputs,
        "agreements": _agreements(folder, run),
        "compares_coresets": run.info.paper and "coreset" in summaries.get("published", {}),
        "benchmark": read_section(folder, run.info.label) if run.has_robustness else None,
        "free": [output for output in outputs if output.experiment == "free"],
        "robustness": findings.robustness(summaries),
        "against_compared": findings.against_compared(summaries),
        "sampling": findings.sampling(summaries),
        "setbacks": findings.coreset_setbacks(summaries),
    }


def _agreements(folder: Path, run: Run) -> list[Agreement]:
    ran = run.outputs.get("published")
    if run.info.paper is None or not ran:
        return []
    comparison = parsed(folder / "published" / "comparison.csv", pd.read_csv, dtype={"note": str})
    listed = comparison[comparison["experiment"].isin(ran)]
    return agreements(listed, run.info)


def _read_output(folder: Path, run: Run, protocol: str, experiment: str) -> _Output:
    info = run.info
    frame = read_rows(folder / f"{experiment}.csv")
    summary = summarise(frame)
    pictures = [
        embed_file(folder / "figures" / f"{name}.png", f"{info.label}: {name}, {protocol} protocol")
        for name in figures_of(experiment, run.shift_settings)
    ]
    compared = run.compared.get(experiment, ()) if protocol == "exact" else ()
    table = (
        None if experiment == "coreset" else lay_out(frame, experiment, protocol, info, compared)
    )
    return _Output(protocol, experiment, summary, table, pictures)


def _jsonable(value: object) -> object:
    return dict(value) if isinstance(value, Mapping) else str(value)
