"""The picture of a `fixed` or `free` experiment: a noisy input and three barycenters."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rwb.experiments.paper.picture_data import Scene
from rwb.experiments.paper.report import notation
from rwb.measures import Measure
from rwb.plot import canvas
from rwb.plot.numbers import percent
from rwb.plot.panels import Panel, average_panel, input_panel
from rwb.plot.sheet import Coordinates, draw_sheet
from rwb.report.dataset_info import DatasetInfo

_MAX_PANELS_IN_ONE_LINE = 5


def write_barycenter_picture(
    scene: Scene,
    experiment: str,
    protocol: str,
    info: DatasetInfo,
    setting: Mapping[str, Any],
    stem: Path,
    compared: Mapping[str, Measure | None] | None = None,
) -> None:
    """Write `stem`.png and `stem`.pdf: a noisy input, the reference and each method's result."""
    title = f"{info.label}: {experiment}-support barycenters, {protocol} protocol"
    panels, remarks = scene_panels(scene), [noise_of(setting)]
    for name, measure in (compared or {}).items():
        if measure is None:
            remarks.append(f"{name} failed.")
        else:
            panels.append(average_panel(name, "compared", canvas.PURPLE, measure, False))
    lines = [panels]
    if len(panels) > _MAX_PANELS_IN_ONE_LINE:  # each further line repeats the reference, its frame
        reference, others = panels[1], panels[4:]
        lines = [
            panels[:4],
            *([reference, *others[at : at + 3]] for at in range(0, len(others), 3)),
        ]
    figure = draw_sheet(lines, space_of(scene, info), title, " ".join(remarks))
    canvas.save_png_and_pdf(figure, stem)


def scene_panels(scene: Scene) -> list[Panel]:
    return [
        input_panel("One noisy input", scene.noisy, scene.dropped),
        average_panel("Reference", "of the clean inputs", canvas.GREEN, scene.reference),
        average_panel("WB", "ordinary", canvas.ORANGE, scene.wb, False),
        average_panel("RWB", "robust", canvas.BLUE, scene.rwb, False),
    ]


def space_of(scene: Scene, info: DatasetInfo) -> Coordinates:
    return Coordinates(scene.noisy.dim, info.view, info.axes)


def noise_of(setting: Mapping[str, Any]) -> str:
    """Describe the noise of a setting, as the configuration gives it."""
    share, noise = percent(setting["zeta"]), notation.noise_name(setting)
    sentence = f"Up to {share} of each input's mass is noise from {noise}."
    return " ".join([sentence, *notation.symbols_of([setting])])
