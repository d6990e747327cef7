"""Write results/index.html from the sections that the experiments hand it."""

from pathlib import Path
from typing import Any

from rwb.pipeline.script import run_script

from rwb.experiments.page import sections_of
from rwb.io.guards.errors import read_json
from rwb.report.dataset_info import DatasetInfo
from rwb.report.page import write_page
from rwb.report.sections import Run


def main(provenance: Path, printed: Path, runs: list[dict[str, Any]], out: Path) -> None:
    record, described = read_json(provenance), []
    for listed in runs:
        shape = record["inputs"][listed["info"]["name"]]
        info = DatasetInfo(**listed.pop("info"), axes=tuple(shape["axes"]))
        folder = out.parent / info.name
        # Only now is it known whether this run has read the dataset anew.
        measures = folder / "measures.npz"
        for name in list(listed["earlier"]):
            if (
                not measures.exists()
                or listed["experiments"][name]["times"][0] < measures.stat().st_mtime
            ):
                listed["earlier"].remove(name)
                del listed["experiments"][name]
        described.append(Run(info, folder, shape["measures"], shape["dim"], **listed))
    write_page(described, sections_of(described, printed), record, out)


run_script(main)
