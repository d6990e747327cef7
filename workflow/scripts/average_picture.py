"""Draw a dataset's average, modes or comparison, from the scene that the job `average` stored."""

from pathlib import Path
from typing import Any

from rwb.pipeline.script import run_script

from rwb.experiments.average.picture import write_average_picture
from rwb.io.guards.errors import naming
from rwb.pipeline.stored_scene import read_scene
from rwb.plot import canvas
from rwb.plot.variation import PICTURES
from rwb.report.dataset_info import DatasetInfo


def main(scene: Path, about: dict[str, Any], out: list[Path]) -> None:
    with naming(scene, ValueError, LookupError):
        shown = read_scene(scene)
    info, stem = DatasetInfo(**about), out[0].with_suffix("")
    if stem.name in PICTURES:
        canvas.save_png_and_pdf(PICTURES[stem.name](shown[0], info.view), stem)
    else:
        write_average_picture(*shown, info, stem)


run_script(main)
