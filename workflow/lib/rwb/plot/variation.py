"""The pictures of an average's modes, and of a comparison of its inputs."""

from matplotlib.figure import Figure

from rwb.measures import Measure
from rwb.plot import canvas
from rwb.plot.comparison import draw_comparison
from rwb.plot.numbers import percent
from rwb.plot.panels import average_panel
from rwb.plot.scene import AverageScene
from rwb.plot.sheet import draw_sheet
from rwb.plot.summary_picture import coordinates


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


PICTURES = {"modes": draw_modes, "comparison": draw_comparison}
