"""An average's pictures, kept apart from its tables so that a new style reruns no solver."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from rwb.averaging.outputs.barycenter_files import check_picture
from rwb.averaging.outputs.named import Outputs
from rwb.io.formats import READERS
from rwb.measures import space_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@contextmanager
def _matplotlib_defaults() -> Iterator[None]:
    """Use Matplotlib's default style, and tolerate a broken backend, which figures do not need.

    Matplotlib cannot be imported if MPLBACKEND names a backend that is not installed.
    """
    backend = None if "matplotlib" in sys.modules else os.environ.pop("MPLBACKEND", None)
    import matplotlib.style

    if backend:
        os.environ["MPLBACKEND"] = backend
        with suppress(ValueError):
            matplotlib.rcParams["backend"] = backend
    with matplotlib.style.context("default"):
        yield


@_matplotlib_defaults()
def draw(outputs: Outputs, name: str, path: str | os.PathLike[str] | None) -> "Figure":
    """Draw the picture `average`, `modes` or `comparison`, and save it if `path` is given."""
    from rwb.plot import canvas
    from rwb.plot.summary_picture import draw_scene
    from rwb.plot.variation import PICTURES

    if path is not None:
        check_picture(Path(path))
    solution = outputs.result.solution
    solution.options.check_outputs(modes=name != "average")
    reader = space_of(solution.inputs.given).reader
    picture = draw_scene if name == "average" else PICTURES[name]
    figure = picture(outputs.scene(), READERS[reader].view if reader else "plain")
    if path is not None:
        canvas.save(figure, Path(path))
    return figure
