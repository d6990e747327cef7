"""The picture of a dataset's average, from what the job `average` stored."""

from pathlib import Path
from typing import Any

from rwb.experiments.paper.report.average_picture import write_average_picture
from rwb.experiments.paper.report.dataset_info import DatasetInfo
from rwb.io.guards.errors import naming
from rwb.pipeline.stored_scene import read_scene
from rwb.plot import canvas
from rwb.plot.variation import PICTURES


def run(scene: Path, dataset: dict[str, Any], out: list[Path]) -> None:
    with naming(scene, ValueError, LookupError):
        shown = read_scene(scene)
    info, stem = DatasetInfo(**dataset), out[0].with_suffix("")
    if stem.name in PICTURES:
        canvas.save_png_and_pdf(PICTURES[stem.name](shown[0], info.view), stem)
    else:
        write_average_picture(*shown, info, stem)
