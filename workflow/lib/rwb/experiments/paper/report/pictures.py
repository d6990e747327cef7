"""The picture of a `fixed` or `free` experiment: a noisy input and three barycenters."""

from pathlib import Path

from rwb.experiments.paper.picture_data import Scene
from rwb.experiments.paper.report import notation
from rwb.experiments.paper.report.dataset_info import DatasetInfo
from rwb.plot import canvas
from rwb.plot.numbers import percent
from rwb.plot.panels import Panel, average_panel, input_panel
from rwb.plot.sheet import Coordinates, draw_sheet


def write_barycenter_picture(
    scene: Scene, experiment: str, protocol: str, info: DatasetInfo, stem: Path
) -> None:
    """Write `stem`.png and `stem`.pdf: a noisy input, then the reference, WB and RWB."""
    title = f"{info.label}: {experiment}-support barycenters, {protocol} protocol"
    figure = draw_sheet([scene_panels(scene)], space_of(scene, info), title, noise_of(scene))
    canvas.save_png_and_pdf(figure, stem)


def scene_panels(scene: Scene) -> list[Panel]:
    return [
        input_panel("One noisy input", scene.noisy, scene.dropped),
        average_panel("Reference", "barycenter of the clean inputs", canvas.GREEN, scene.reference),
        average_panel("WB", "ordinary, of the noisy inputs", canvas.ORANGE, scene.wb, False),
        average_panel("RWB", "robust, of the noisy inputs", canvas.BLUE, scene.rwb, False),
    ]


def space_of(scene: Scene, info: DatasetInfo) -> Coordinates:
    return Coordinates(scene.noisy.dim, info.view, info.axes)


def noise_of(scene: Scene) -> str:
    noise = notation.normal(notation.point(scene.noise_mean), scene.noise_std)
    return f"Up to {percent(scene.zeta)} of each input's mass is noise from {noise}."
