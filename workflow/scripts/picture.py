"""The picture of a noisy input and its barycenters."""

from pathlib import Path
from typing import Any

from rwb.pipeline.script import run_script

from rwb.experiments.paper.picture_data import Scene
from rwb.experiments.paper.report.pictures import write_barycenter_picture
from rwb.io.guards.errors import parsed, read_json
from rwb.measures import Measure
from rwb.report.dataset_info import DatasetInfo


def main(
    scene: Path,
    compared: list[Path],
    pictured: str,
    noise: dict[str, Any],
    record: Path,
    protocol: str,
    experiment: str,
    about: dict[str, Any],
    out: list[Path],
) -> None:
    info = DatasetInfo(**about, axes=tuple(read_json(record)["axes"]))
    stem = out[0].with_suffix("")
    others = {
        row["method"]: Measure(**row["barycenter"]) if row["barycenter"] else None
        for path in compared
        for row in read_json(path)
        if (row["setting"], row["trial"]) == (pictured, 0)
    }
    write_barycenter_picture(
        parsed(scene, Scene.read), experiment, protocol, info, noise, stem, others
    )


run_script(main)
