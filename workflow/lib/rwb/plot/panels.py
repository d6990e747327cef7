"""The data in one column of a picture, and the interface of the rows that draw it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from matplotlib.axes import Axes

from rwb.measures import Floats, Measure
from rwb.plot import canvas
from rwb.plot.clouds import Cloud
from rwb.plot.numbers import percent


@dataclass(frozen=True)
class Panel:
    """One measure to draw. If `trusted`, its kept mass is noise-free and close-ups must show it."""

    title: str
    remark: str
    colour: str
    kept: Cloud
    dropped: Cloud
    trusted: bool
    is_input: bool
    is_suspect: bool = False

    @property
    def whole(self) -> Cloud:
        return Cloud.union([self.kept, self.dropped])

    def moved(self, move: Callable[[Floats], Floats]) -> "Panel":
        kept, dropped = (Cloud(move(c.points), c.masses) for c in (self.kept, self.dropped))
        return replace(self, kept=kept, dropped=dropped)


class Row(Protocol):
    @property
    def shape(self) -> float:
        """The height of a panel over its width."""

    @property
    def below(self) -> float:
        """About how many inches the ticks and captions take, for the height of the figure."""

    def draw(self, axes: Axes, panel: Panel) -> list[str]:
        """Draw the panel, and return the lines of text that belong below it."""


def input_panel(title: str, measure: Measure, dropped: Floats, alarm: str = "") -> Panel:
    kept, lost = _cloud(measure, measure.weights - dropped), _cloud(measure, dropped)
    remark = f"{percent(lost.masses.sum())} dropped, in red" if len(lost) else "nothing dropped"
    trusted = len(kept) > 0
    return Panel(title, alarm or remark, canvas.SLATE, kept, lost, trusted, True, bool(alarm))


def average_panel(
    title: str,
    remark: str,
    colour: str,
    measure: Measure,
    trusted: bool = True,
    invented: Floats | float = 0,
) -> Panel:
    """Make the panel of an average. The `invented` mass of each atom is drawn in red."""
    sound, marked = (
        _cloud(measure, measure.weights - invented),
        _cloud(measure, np.zeros(len(measure)) + invented),
    )
    if len(marked):
        remark = f"{percent(marked.masses.sum())} invented, in red"
    return Panel(title, remark, colour, sound, marked, trusted and len(sound) > 0, is_input=False)


def _cloud(measure: Measure, masses: Floats) -> Cloud:
    # Solvers leave rounding errors on points that are really empty.
    return Cloud(measure.points, masses).where(masses > 1e-9 + 1e-6 * measure.weights)
