"""The page's first picture: a noisy input, the ordinary average, and the robust one.

Each is an image of its own, with its words in the page, so that it can be read on a phone.
"""

from collections.abc import Mapping
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from rwb.experiments.paper.picture_data import Scene
from rwb.experiments.paper.report.pictures import noise_of, scene_panels, space_of
from rwb.plot.panels import Panel, Row
from rwb.plot.sheet import draw_panel
from rwb.report.dataset_info import DatasetInfo
from rwb.report.embedding import Picture, embed
from rwb.report.sections import Steps

_SIDE = 1.5


def three_steps(scene: Scene, info: DatasetInfo, setting: Mapping[str, Any]) -> tuple[Steps, str]:
    """Return the pictures, and the sentences that explain them."""
    space = space_of(scene, info)
    noisy, _, wb, rwb = panels = scene_panels(scene)
    rows = space.rows(panels)[0][:2]
    titled = {"A noisy input": noisy, "Ordinary average": wb, "Robust average": rwb}
    steps = [_step(title, panel, rows, space.is_shape) for title, panel in titled.items()]
    words = f"{noise_of(setting)} Red marks what the robust average drops from this input."
    if space.is_shape and len(rows) == 2:
        words += " Above is all the mass, and below a close-up of the box."
    return Steps(steps), words


def _step(title: str, panel: Panel, rows: list[Row], bare: bool) -> tuple[Picture, list[str]]:
    shapes = [row.shape for row in rows]
    height = sum(_SIDE * row.shape + (0.04 if bare else 0.4) for row in rows)
    figure = Figure(figsize=(_SIDE + (0.04 if bare else 0.5), height), dpi=320)
    figure.set_layout_engine("constrained", w_pad=0.02, h_pad=0.02, hspace=0)
    remarks = []
    grid = figure.subplots(len(rows), squeeze=False, height_ratios=shapes)
    for axes, row in zip(grid.flat, rows, strict=True):
        remarks += draw_panel(axes, row, panel)
        axes.yaxis.label.set_visible(not bare)
    pixels, size = FigureCanvasAgg(figure).print_to_buffer()
    return embed(Image.frombytes("RGBA", size, pixels), title), remarks
