"""The picture of the experiment `average`."""

from collections.abc import Sequence
from pathlib import Path

from rwb.measures import Measure
from rwb.plot import canvas
from rwb.plot.columns import with_columns
from rwb.plot.input_map import with_map
from rwb.plot.numbers import with_noun
from rwb.plot.panels import average_panel
from rwb.plot.scene import AverageScene
from rwb.plot.sheet import draw_sheet
from rwb.plot.summary_picture import coordinates, named_input, subtitle
from rwb.report.dataset_info import DatasetInfo

_SUSPECTS = 3


def write_average_picture(
    scene: AverageScene, ordinary: Sequence[Measure], info: DatasetInfo, stem: Path
) -> None:
    """Write `stem`.png and `stem`.pdf: both averages, and then the most suspect inputs."""
    lines = []
    for label, (robust, plain) in enumerate(zip(scene.averages, ordinary, strict=True)):
        name = "Robust average" if len(ordinary) == 1 else f"Cluster {label}"
        invented = scene.invented_mass(label)
        lines.append(
            [
                average_panel(name, "of the kept mass", canvas.BLUE, robust, True, invented),
                average_panel("Ordinary average", "of all the mass", canvas.ORANGE, plain, False),
                *(named_input(scene, at) for at in scene.worst_first(label)[:_SUSPECTS]),
            ]
        )
    inputs = with_noun(len(scene.inputs), "input")
    title = f"{info.label}: the average of {inputs}, and the most suspect of them"
    space = coordinates(scene, info.view)
    figure = with_columns(draw_sheet(lines, space, title, subtitle(scene)), scene, space)
    canvas.save_png_and_pdf(with_map(figure, scene), stem)
