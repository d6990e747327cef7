"""Draw an average, its modes or a comparison, for Python and the command."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from rwb.averaging.answer import CheckedSolution
from rwb.averaging.outputs.barycenter_files import check_picture
from rwb.averaging.outputs.scene import scene_of
from rwb.averaging.variation.contrast import Contrast
from rwb.averaging.variation.tangent import Tangent
from rwb.io.discovery.formats import READERS
from rwb.measures import space_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plotted(
    name: str,
    path: str | os.PathLike[str] | None,
    result: CheckedSolution,
    tangent: Tangent | None,
    contrast: Contrast | None = None,
) -> "Figure":
    from rwb.plot import canvas
    from rwb.plot.summary_picture import draw_scene
    from rwb.plot.variation import PICTURES

    if path is not None:
        check_picture(Path(path))
    reader = space_of(result.solution.inputs.given).reader
    draw = draw_scene if name == "average" else PICTURES[name]
    figure = draw(scene_of(result, tangent, contrast), READERS[reader].view if reader else "plain")
    if path is not None:
        canvas.save(figure, Path(path))
    return figure
