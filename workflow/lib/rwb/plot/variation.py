"""The pictures of an average's modes, and of a comparison of its inputs."""

from dataclasses import replace

from matplotlib.figure import Figure

from rwb.measures import Measure
from rwb.plot import canvas
from rwb.plot.input_map import COLOURS, with_map
from rwb.plot.numbers import count, percent
from rwb.plot.panels import average_panel, input_panel
from rwb.plot.scene import AverageScene
from rwb.plot.sheet import draw_sheet
from rwb.plot.summary_picture import coordinates

_MAX_PANELS = 5  # in a line


def draw_modes(scene: AverageScene, view: str) -> Figure:
    """Draw each of the first modes as the average at ± 2 deviations."""
    shown = scene.variation
    assert shown is not None
    mean, *ends = (Measure(points, shown.weights) for points in shown.points)
    lines = [
        [
            average_panel(f"Mode {at + 1}", "− 2 deviations", canvas.BLUE, ends[2 * at]),
            average_panel("Average", f"this mode explains {percent(share)}", canvas.SLATE, mean),
            average_panel(f"Mode {at + 1}", "+ 2 deviations", canvas.ORANGE, ends[2 * at + 1]),
        ]
        for at, share in enumerate(shown.shares)
    ] or [[average_panel("Average", "the inputs do not vary", canvas.SLATE, mean)]]
    return draw_sheet(lines, coordinates(scene, view), "How the inputs vary")


def draw_comparison(scene: AverageScene, view: str) -> Figure:
    """Draw the average of each group, the atoms at which they differ, and the map."""
    shown = scene.variation
    assert shown is not None
    panels = []
    for at, (name, colour) in enumerate(zip(shown.group_names, COLOURS, strict=False)):
        remark = "on the trend" if shown.number else count((shown.groups == at).sum(), "input")
        average = Measure(shown.group_points[at], shown.weights)
        panels.append(average_panel(name, remark, colour, average))
    mean = Measure(shown.points[0], shown.weights)
    marked = input_panel("Where they differ", mean, mean.weights * shown.differs)
    remark = "in red" if shown.differs.any() else "at no single atom"
    panels.append(replace(marked, remark=remark, is_input=False))
    lines = [panels[at : at + _MAX_PANELS] for at in range(0, len(panels), _MAX_PANELS)]
    summary = f"{shown.summary[:1].upper()}{shown.summary[1:]}."
    sheet = draw_sheet(lines, coordinates(scene, view), "How the inputs differ", summary)
    return with_map(sheet, scene)


PICTURES = {"modes": draw_modes, "comparison": draw_comparison}
