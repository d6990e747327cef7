"""The picture of a noisy input and its barycenters."""

from pathlib import Path
from typing import Any

from rwb.experiments.paper.picture_data import Scene
from rwb.experiments.paper.report.dataset_info import DatasetInfo
from rwb.experiments.paper.report.pictures import write_barycenter_picture
from rwb.io.guards.errors import parsed, read_json


def run(
    scene: Path,
    record: Path,
    protocol: str,
    experiment: str,
    dataset: dict[str, Any],
    out: list[Path],
) -> None:
    info = DatasetInfo(**dataset, axes=tuple(read_json(record)["axes"]))
    stem = out[0].with_suffix("")
    write_barycenter_picture(parsed(scene, Scene.read), experiment, protocol, info, stem)
