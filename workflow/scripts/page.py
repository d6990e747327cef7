"""results/index.html."""

from pathlib import Path
from typing import Any

from rwb.pipeline.script import run_script

from rwb.experiments.paper.report.dataset_info import DatasetInfo
from rwb.experiments.paper.report.page import Run, write_page
from rwb.io.guards.errors import read_json


def main(provenance: Path, runs: list[dict[str, Any]], out: Path) -> None:
    record = read_json(provenance)
    described = []
    for listed in runs:
        shape = record["inputs"][listed["info"]["name"]]
        info = DatasetInfo(**listed.pop("info"), axes=tuple(shape["axes"]))
        listed["scenes"] = {
            protocol: {experiment: out.parent / path for experiment, path in paths.items()}
            for protocol, paths in listed["scenes"].items()
        }
        described.append(Run(info, measures=shape["measures"], dim=shape["dim"], **listed))
    write_page(out.parent, described, record, out)


run_script(main)
