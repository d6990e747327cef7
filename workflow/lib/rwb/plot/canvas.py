"""What all figures share: colours, a heading, and saving."""

import textwrap
from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.transforms import Bbox

from rwb.io.atomic import atomic
from rwb.plot.lettering import SMALLEST_SIZE, letter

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

# A figure is drawn at the size at which it is printed. This width fits a line of LaTeX's article
# in two columns, and that of most journals.
WIDTH = 6.4  # inches
TITLE_SIZE, TEXT_SIZE, SMALL_SIZE = 8.5, 7.5, SMALLEST_SIZE  # points
_MARGIN, _TITLE_HEIGHT, _LINE_HEIGHT = 0.12, 0.36, 0.125  # inches
_LETTERS_IN_A_LINE = 118  # the width at which a subtitle is wrapped

# Matplotlib's default is Type 3, which many journals and conferences reject.
_TRUETYPE_FONTS: dict[Any, int] = {"pdf.fonttype": 42, "ps.fonttype": 42}
_UNDATED = {"CreationDate": None}  # omit the date, so that the same figure gives the same bytes
_OPTIONS: dict[str, dict[str, Any]] = {
    ".pdf": {"metadata": _UNDATED},
    ".png": {"pil_kwargs": {"compress_level": 3}},  # much faster, and hardly larger
}


def new_figure(height: float, title: str, subtitle: str) -> Figure:
    """Return a figure that leaves `height` inches below its heading to Matplotlib's layout."""
    lines = textwrap.wrap(subtitle, _LETTERS_IN_A_LINE) or [""]
    whole, margin = height + _TITLE_HEIGHT + _LINE_HEIGHT * len(lines), _MARGIN / WIDTH
    figure = Figure(figsize=(WIDTH, whole), dpi=250)
    rect = (margin / 2, 0.03 / whole, 1 - margin, (height - 0.03) / whole)
    figure.set_layout_engine("compressed", rect=rect, w_pad=0.03, h_pad=0.03, hspace=0, wspace=0)
    first = figure.text(margin, 1 - 0.22 / whole, "", size=10, weight="bold", color=INK)
    letter(first, title, WIDTH - 2 * _MARGIN)
    for at, line in enumerate(lines):
        top = 1 - (_TITLE_HEIGHT + 0.02 + _LINE_HEIGHT * at) / whole
        letter(figure.text(margin, top, "", size=SMALL_SIZE, color=MUTED), line, WIDTH - _MARGIN)
    return figure


def heading_height(figure: Figure) -> float:
    """Return the inches that the title and the subtitle of a figure from `new_figure` take."""
    return _TITLE_HEIGHT + _LINE_HEIGHT * (len(figure.texts) - 1)


def extend_below(figure: Figure, inches: float) -> float:
    """Add `inches` below a figure, outside its automatic layout, and return the new height."""
    engine, before = figure.get_layout_engine(), figure.get_figheight()
    assert isinstance(engine, ConstrainedLayoutEngine)
    figure.set_figheight(whole := before + inches)
    left, bottom, width, height = engine.get()["rect"]
    engine.set(rect=(left, (bottom * before + inches) / whole, width, height * before / whole))
    for axes in figure.axes:
        if axes.get_subplotspec() is None:  # it was placed by hand, below an earlier extension
            left, bottom, width, height = axes.get_position().bounds
            axes.set_position(
                (left, (bottom * before + inches) / whole, width, height * before / whole)
            )
    for text in figure.texts:
        text.set_y((text.get_position()[1] * before + inches) / whole)
    return whole


def style(axes: Axes) -> None:
    axes.spines[:].set(color=FAINT, linewidth=0.5)
    axes.tick_params(color=MUTED, labelcolor=INK, labelsize=SMALL_SIZE, length=2, width=0.5, pad=2)
    for axis in (axes.xaxis, axes.yaxis):
        axis.label.set(color=INK, size=SMALL_SIZE)
        axis.labelpad = 2
        axis.get_offset_text().set_fontsize(SMALL_SIZE)


def width_of(axes: Axes) -> float:
    """Estimate the axes' width in inches. The layout only runs when the figure is saved."""
    grid = axes.get_gridspec()
    return 0.85 * axes.figure.bbox.width / axes.figure.dpi / (grid.ncols if grid else 1)


def save_png_and_pdf(figure: Figure, stem: Path) -> None:
    """Save a figure from `new_figure` as a PNG for the screen, and as a PDF for a paper.

    A paper has its own captions, so the PDF has the heading only in its document properties.
    """
    save(figure, Path(f"{stem}.png"))
    title, *subtitle = (text.get_text() for text in figure.texts)
    properties = _UNDATED | {"Title": title, "Subject": " ".join(subtitle)}
    for text in figure.texts:
        text.set_visible(False)
    below_heading = Bbox.from_bounds(0, 0, WIDTH, figure.get_figheight() - heading_height(figure))
    save(figure, Path(f"{stem}.pdf"), metadata=properties, bbox_inches=below_heading)


def save(figure: Figure, path: Path, **options: Any) -> None:
    if engine := figure.get_layout_engine():  # once, or each format would draw the figure twice
        engine.execute(figure)
        figure.set_layout_engine(None)
    with atomic(path) as scratch, rc_context(_TRUETYPE_FONTS):
        figure.savefig(scratch, **_OPTIONS.get(path.suffix, {}) | options)
