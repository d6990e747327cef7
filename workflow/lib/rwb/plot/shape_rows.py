"""Rows for images and 3-D shapes, without axes: an overview of all the mass, and a close-up."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from rwb.measures import Floats
from rwb.plot import canvas, solid
from rwb.plot.camera import Camera
from rwb.plot.clouds import Box, Cloud
from rwb.plot.marks import draw_plane
from rwb.plot.numbers import percent, short
from rwb.plot.panels import Panel, Row

_LEAST_ZOOM = 1.4  # the smallest magnification for which a close-up gets a row of its own


def shape_rows(panels: list[Panel], view: str) -> tuple[list[Row], str]:
    """Return the rows for images or 3-D shapes, and a sentence on how to read them."""
    cores = [panel.kept.core() for panel in panels if panel.trusted]
    flat = cores[0].points.shape[1] == 2
    # A barycenter that has collapsed says nothing of how the shape stands.
    largest = max(core.radius() for core in cores)
    shapes = Cloud.union([core for core in cores if core.radius() >= largest / 3])
    camera = None if flat else Camera.facing(shapes, view)
    stage = _Stage(panels, cores, camera)
    everything = np.concatenate([stage.place(panel.whole.points) for panel in panels])
    hint = "Size or shade shows weight."
    if camera:
        joined = any(len(panel.kept) in solid.JOINED for panel in panels)
        neighbours = "neighbours are joined, " if joined else ""
        hint = f"Size shows weight, {neighbours}and {camera.up} is up."
    if not stage.frame.holds(everything).all():
        wide = Box.around([everything, np.array([stage.frame.low, stage.frame.high])])
        if wide.sides.max() > _LEAST_ZOOM * stage.frame.sides.max():
            overview = _Overview(stage, wide.along([0, 1]).padded(0.05, square=True))
            return [overview, _CloseUp(stage, "Close-up")], hint
        stage.frame = wide.padded(0.02, square=True)
    return [_CloseUp(stage, "All the mass")], hint


class _Stage:
    """The camera, frame and floor that the rows share. 2-D images have no camera."""

    def __init__(self, panels: list[Panel], cores: list[Cloud], camera: Camera | None) -> None:
        self.camera = camera
        self.crowd = max(len(panel.kept) for panel in panels)
        self.radius = cores[0].radius()
        points = np.concatenate([self.place(core.points) for core in cores])
        self.floor = 0.0
        if camera:
            heights = points @ camera.vertical
            self.floor = heights.min() - 0.03 * np.ptp(heights)
            points = np.vstack([points, points - np.outer(heights - self.floor, camera.vertical)])
        self.frame = Box.around([points]).padded(0.05 if camera else 0.1, square=True)

    def place(self, points: Floats) -> Floats:
        return self.camera.project(points) if self.camera else points[:, ::-1] * [1, -1]


@dataclass(frozen=True)
class _Overview:
    stage: _Stage
    box: Box
    shape = 1.0
    below = 0.07

    def draw(self, axes: Axes, panel: Panel) -> list[str]:
        flat = panel.moved(lambda points: self.stage.place(points)[:, :2])
        pixels = self.stage.camera is None and self.stage.crowd > 100
        draw_plane(axes, flat, self.box, min(0.03, 0.002 * self.stage.crowd), pixels)
        (left, bottom), sides = self.stage.frame.low[:2], self.stage.frame.sides[:2]
        axes.add_patch(Rectangle((left, bottom), *sides, fill=False, color=canvas.MUTED, lw=0.4))
        _name(axes, "All the mass", self.box)
        return []


@dataclass(frozen=True)
class _CloseUp:
    stage: _Stage
    name: str
    shape = 1.0
    below = 0.42

    def draw(self, axes: Axes, panel: Panel) -> list[str]:
        stage, frame = self.stage, self.stage.frame
        panel = panel.moved(stage.place)
        lines = self._remarks(panel)
        if not len(panel.kept) and panel.dropped.inside(frame).masses.sum() < 0.9:
            shift = frame.centre - Box.around([panel.dropped.core().points]).centre
            shift = np.round(shift) if frame.sides[0] > 10 else shift  # pixels stay pixels
            panel = panel.moved(lambda points: points + shift)
            lines = [f"moved {short(float(np.linalg.norm(shift)), 2)} units into view"]
        if stage.camera:
            self._draw_solid(axes, panel, stage.camera.vertical)
        else:
            draw_plane(axes, panel, frame, min(0.14, 0.008 * stage.crowd), on_grid=True)
        _name(axes, self.name, frame)
        return lines

    def _draw_solid(self, axes: Axes, panel: Panel, vertical: Floats) -> None:
        frame, crowd = self.stage.frame, self.stage.crowd
        kept, dropped = (
            Cloud(frame.scale(cloud.points), cloud.masses).merged(1 / 150)
            for cloud in (panel.kept.inside(frame), panel.dropped.inside(frame))
        )
        body = (kept, panel.colour) if len(panel.kept) else (dropped, canvas.RED)
        groups = [
            solid.balls(dropped, canvas.RED, crowd),
            solid.balls(kept, panel.colour, crowd),
            solid.skin(*body),
        ]
        floor = (self.stage.floor - frame.low @ vertical) / frame.sides[0]
        pixels = solid.render(groups, vertical, floor).clip(0, 1)
        axes.imshow(pixels, origin="lower", aspect="auto", interpolation="bilinear")

    def _remarks(self, panel: Panel) -> list[str]:
        frame, whole = self.stage.frame, panel.whole
        outside = whole.masses[~frame.holds(whole.points)].sum()
        lines = [f"{percent(outside)} of the mass outside" if outside else "all the mass inside"]
        inside = panel.kept.inside(frame)
        most = len(inside) > 1 and inside.masses.sum() > 0.5
        if most and not panel.is_input and inside.radius() < self.stage.radius / 10:
            lines.append("collapsed to nearly a point")
        return lines if self.name == "Close-up" else lines[1:]


def _name(axes: Axes, name: str, box: Box) -> None:
    axes.set(xticks=[], yticks=[])
    axes.set_ylabel(f"{name}\n{short(box.sides[0], 2)} units across", color=canvas.MUTED)
