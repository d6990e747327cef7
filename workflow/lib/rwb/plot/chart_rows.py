"""Tables and volumes on named axes: a row for each pair of columns, or a histogram of the one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from rwb.measures import Floats
from rwb.plot import canvas
from rwb.plot.clouds import Box, Cloud
from rwb.plot.lettering import letter
from rwb.plot.marks import draw_plane
from rwb.plot.numbers import percent
from rwb.plot.panels import Panel, Row

MOST_COLUMNS = 12
_MOST_SLACK = 3  # how many times the data's own range an axis may span to hold the outliers
_FEWEST_BINS, _MOST_BINS, _POINTS_IN_A_BIN = 48, 1500, 25
_FINE = 200  # a histogram with more bins than this takes the figure's whole width


def chart_rows(
    panels: list[Panel],
    names: Sequence[str],
    spatial: int = 0,
    on_grid: bool = False,
    one_row: bool = False,
) -> tuple[list[Row], str]:
    """Return the chart rows and a reading hint. The first `spatial` columns share a unit."""
    everything = Cloud.union([panel.whole for panel in panels])
    wide = Box.around([everything.points])
    close = Box.around(_body(panel) for panel in panels if panel.trusted)
    slack = wide.padded(0).sides / close.padded(0).sides
    far = slack > _MOST_SLACK
    close = Box(np.where(far, close.low, wide.low), np.where(far, close.high, wide.high))
    crowd = max(len(panel.kept) for panel in panels)

    def row(columns: tuple[int, ...], box: Box, prefix: str = "") -> Row:
        in_space = max(columns) < spatial
        box = box.along(columns).padded(0.06, square=in_space)
        labels = [names[column] for column in columns]
        if len(columns) == 1:
            bins = _bins(panels)
            tallest = max(_heights(panel.whole, box, bins).max() for panel in panels)
            return _Histogram(labels[0], box, bins, tallest)
        ink = min(0.03 if prefix else 0.08, 0.005 * crowd)
        return _Pair(columns, labels, box, ink, on_grid and in_space)

    groups = [_most_unlike(panels, spatial)] if one_row else _groups(everything, spatial)
    rows = [row(columns, close) for columns in groups]
    hint = (
        "Bars show the share of the mass."
        if len(names) == 1
        else "Size or shade shows the share of the mass."
    )
    if one_row:
        if len(names) > 2:
            hint += " These are the columns in which they differ most."
        return rows, hint
    if cut := [columns for columns in groups if far[list(columns)].any()]:
        # For the overview, take the first row that hides nearly as much mass as the worst one.
        shown = [everything.along(pair).inside(close.along(pair)).masses.sum() for pair in cut]
        farthest = next(
            pair for pair, mass in zip(cut, shown, strict=True) if mass < min(shown) + 0.2
        )
        rows.insert(0, row(farthest, wide, "all"))
        hint += " The top row shows all the mass."
    if len(names) > MOST_COLUMNS:
        hint += f" These are the {MOST_COLUMNS} of {len(names)} columns that vary most."
    return rows, hint


def _body(panel: Panel) -> Floats:
    """Return the corners of the box that a close-up must show, trimming 1 % tails of an input."""
    trim = 0.01 if panel.is_input else 0
    return np.array([panel.kept.quantile(trim), panel.kept.quantile(1 - trim)])


def _groups(everything: Cloud, spatial: int) -> list[tuple[int, ...]]:
    """Choose the columns of each row, pairing neighbours such as FSC with SSC or FL1 with FL2."""
    dim = everything.points.shape[1]
    if dim == 1:
        return [(0,)]
    if dim == 3 or spatial == 3:
        return [(0, 1), (0, 2), (1, 2), *((0, column) for column in range(3, dim))]
    shown = sorted(np.argsort(-everything.deviation(), kind="stable")[:MOST_COLUMNS].tolist())
    starts = [min(at, len(shown) - 2) for at in range(0, len(shown), 2)]
    return [(shown[at], shown[at + 1]) for at in starts]


def _most_unlike(panels: list[Panel], spatial: int) -> tuple[int, ...]:
    """Return the two columns in which the averages' deciles differ most, relative to the spread."""
    averages = [panel.whole for panel in panels if not panel.is_input]
    deciles = [[each.quantile(share) for share in np.linspace(0.1, 0.9, 9)] for each in averages]
    spread = Cloud.union(averages).deviation()
    unlike = (np.std(deciles, axis=0).mean(axis=0) / np.where(spread, spread, 1))[: spatial or None]
    return tuple(sorted(np.argsort(-unlike, kind="stable")[:2].tolist()))


def _bins(panels: list[Panel]) -> int:
    """Choose the number of histogram bins.

    Equally weighted points are random draws, for which fine bins would be noisy. Unequally weighted
    points trace a curve, and get more bins.
    """
    sparsest = min(len(np.unique(panel.whole.points)) for panel in panels)
    inputs = (panel.whole.masses for panel in panels if panel.is_input)
    are_draws = any(np.ptp(masses) < 1e-6 * masses.max() for masses in inputs)
    bins = sparsest**0.5 / 2 if are_draws else sparsest / _POINTS_IN_A_BIN
    return int(np.clip(bins, _FEWEST_BINS, _MOST_BINS))


@dataclass(frozen=True)
class _Pair:
    columns: tuple[int, ...]
    names: list[str]
    box: Box
    ink: float
    on_grid: bool
    shape = 1.0
    below = 0.5

    def draw(self, axes: Axes, panel: Panel) -> list[str]:
        panel = panel.moved(lambda points: points[:, list(self.columns)])
        draw_plane(axes, panel, self.box, self.ink, self.on_grid)
        return _finish(axes, self.names, panel, self.box)


@dataclass(frozen=True)
class _Histogram:
    name: str
    box: Box
    bins: int
    tallest: float
    below = 0.5

    @property
    def shape(self) -> float:
        return 0.16 if self.bins > _FINE else 0.85

    def draw(self, axes: Axes, panel: Panel) -> list[str]:
        edges = np.linspace(self.box.low[0], self.box.high[0], self.bins + 1)
        kept, whole = (_heights(cloud, self.box, self.bins) for cloud in (panel.kept, panel.whole))
        is_fine = self.bins > _FINE  # and so alone in its row, with a scale of its own
        top = 1.12 * (whole.max() if is_fine and whole.any() else self.tallest)
        axes.set(xlim=(edges[0], edges[-1]), ylim=(0, top))
        # A thin scatter of noise must still show.
        raised = np.maximum(whole, kept + top / 70)
        axes.stairs(np.where(whole - kept > 1e-12, raised, 0), edges, fill=True, color=canvas.RED)
        axes.stairs(kept, edges, fill=True, color=panel.colour)
        remarks = _finish(axes, [self.name, "% of the mass"], panel, self.box)
        if is_fine:
            axes.locator_params("x", nbins=12)
        return remarks


def _heights(cloud: Cloud, box: Box, bins: int) -> Floats:
    span = box.low[0], box.high[0]
    return 100 * np.histogram(cloud.points[:, 0], bins, span, weights=cloud.masses)[0]


def _finish(axes: Axes, names: list[str], panel: Panel, box: Box) -> list[str]:
    # Few ticks and short numbers, since a panel may be about an inch wide.
    axes.locator_params(nbins=5, steps=[1, 2, 5, 10])
    axes.ticklabel_format(scilimits=(-2, 5))
    for label, name in zip((axes.xaxis.label, axes.yaxis.label), names, strict=True):
        letter(label, name, 0.85 * canvas.width_of(axes))
    whole = panel.whole
    outside = whole.masses[~box.holds(whole.points)].sum()
    return [f"{percent(outside)} off the axes"] if outside else []
