"""What all figures share: colours, a heading, and saving."""

from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.transforms import Bbox

from rwb.io.atomic import atomic
from rwb.plot.lettering import letter

INK = "#1f2933"
SLATE = "#4a5866"
MUTED = "#5f6b76"
FAINT = "#d5dae0"
RED = "#d7301f"
# From Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE = "#0072b2"
ORANGE = "#e69f00"
GREEN = "#009e73"
VERMILION = "#d55e00"
PURPLE = "#cc79a7"
SKY = "#56b4e9"

WIDTH = 11.0
_MARGIN, _HEADING = 0.25, 0.8  # inches

# Matplotlib's default is Type 3, which many journals and conferences reject.
_TRUETYPE_FONTS: dict[Any, int] = {"pdf.fonttype": 42, "ps.fonttype": 42}
_UNDATED = {"CreationDate": None}  # so that the same figure is the same bytes
_OPTIONS: dict[str, dict[str, Any]] = {
    ".pdf": {"metadata": _UNDATED},
    ".png": {"pil_kwargs": {"compress_level": 3}},  # much faster, and hardly larger
}


def new_figure(height: float, title: str, subtitle: str) -> Figure:
    """A figure that leaves `height` inches below its heading to Matplotlib's layout."""
    whole, margin = height + _HEADING, _MARGIN / WIDTH
    figure = Figure(figsize=(WIDTH, whole), dpi=150)
    rect = (margin / 2, 0.05 / whole, 1 - margin, (height - 0.05) / whole)
    figure.set_layout_engine("compressed", rect=rect, w_pad=0.06, h_pad=0.06, hspace=0, wspace=0)
    first = figure.text(margin, 1 - 0.36 / whole, "", size=15, weight="bold", color=INK)
    second = figure.text(margin, 1 - 0.62 / whole, "", size=10.5, color=MUTED)
    letter(first, title, WIDTH - 2 * _MARGIN)
    letter(second, subtitle, WIDTH - 2 * _MARGIN)
    return figure


def extend_below(figure: Figure, inches: float) -> float:
    """Add room at the foot of a new figure, which the layout leaves alone. Return its height."""
    engine, before = figure.get_layout_engine(), figure.get_figheight()
    assert isinstance(engine, ConstrainedLayoutEngine)
    figure.set_figheight(whole := before + inches)
    left, bottom, width, height = engine.get()["rect"]
    engine.set(rect=(left, (bottom * before + inches) / whole, width, height * before / whole))
    for text in figure.texts:
        text.set_y((text.get_position()[1] * before + inches) / whole)
    return whole


def style(axes: Axes) -> None:
    axes.spines[:].set_color(FAINT)
    axes.tick_params(color=MUTED, labelcolor=INK, labelsize=8.5, length=3)
    for axis in (axes.xaxis, axes.yaxis):
        axis.label.set_color(INK)
        axis.get_offset_text().set_fontsize(8.5)


def width_of(axes: Axes) -> float:
    """About how many inches it will span. The layout runs last, when the figure is saved."""
    grid = axes.get_gridspec()
    return 0.85 * axes.figure.bbox.width / axes.figure.dpi / (grid.ncols if grid else 1)


def save_png_and_pdf(figure: Figure, stem: Path) -> None:
    """Save a figure from `new_figure` as a PNG for the screen, and as a PDF for a paper.

    A paper has its own captions, so the PDF has the heading only in its document properties.
    """
    save(figure, Path(f"{stem}.png"))
    title, subtitle = figure.texts[:2]
    properties = _UNDATED | {"Title": title.get_text(), "Subject": subtitle.get_text()}
    title.set_visible(False)
    subtitle.set_visible(False)
    below_heading = Bbox.from_bounds(0, 0, WIDTH, figure.get_figheight() - _HEADING)
    save(figure, Path(f"{stem}.pdf"), metadata=properties, bbox_inches=below_heading)


def save(figure: Figure, path: Path, **options: Any) -> None:
    if engine := figure.get_layout_engine():  # once, or each format would draw the figure twice
        engine.execute(figure)
        figure.set_layout_engine(None)
    with atomic(path) as scratch, rc_context(_TRUETYPE_FONTS):
        figure.savefig(scratch, **_OPTIONS.get(path.suffix, {}) | options)
