"""What all figures share: colours, a heading, and saving."""

from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from rwb.files import atomic

INK = "#1f2933"
MUTED = "#5f6b76"
FAINT = "#d5dae0"
# From Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE = "#0072b2"
ORANGE = "#e69f00"
GREEN = "#009e73"
VERMILION = "#d55e00"

WIDTH = 11.0
MARGIN = 0.25


def new_figure(height: float, title: str, subtitle: str) -> Figure:
    """A figure, `height` inches high, whose heading takes the top 0.75 inches."""
    figure = Figure(figsize=(WIDTH, height), dpi=150)
    # Titles come from users: a dollar sign is not the start of a formula.
    common: dict[str, Any] = {"transform": figure.dpi_scale_trans, "parse_math": False}
    size = min(15.0, 1080 / len(title))
    figure.text(MARGIN, height - 0.36, title, size=size, weight="bold", color=INK, **common)
    size = min(10.5, 1400 / len(subtitle))
    figure.text(MARGIN, height - 0.62, subtitle, size=size, color=MUTED, **common)
    return figure


def inches(
    figure: Figure, left: float, bottom: float, width: float, height: float
) -> tuple[float, float, float, float]:
    """A rectangle for `add_axes`. Placing by hand is several times faster than a layout engine."""
    across, up = figure.get_size_inches()
    return left / across, bottom / up, width / across, height / up


def save(figure: Figure, path: Path) -> None:
    # Without a date, the same figure is the same bytes.
    undated: dict[str, Any] = {"metadata": {"CreationDate": None}} if path.suffix == ".pdf" else {}
    with atomic(path) as scratch:
        figure.savefig(scratch, **undated)


def save_png_and_pdf(figure: Figure, stem: Path) -> None:
    for suffix in ("png", "pdf"):
        save(figure, Path(f"{stem}.{suffix}"))
