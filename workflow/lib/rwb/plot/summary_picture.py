"""The picture of an average: some inputs, what they lost, and the barycenter of each cluster."""

import numpy as np
from matplotlib.figure import Figure

from rwb.arrays import Ints
from rwb.measures import Measure, space_of, subset
from rwb.plot import canvas
from rwb.plot.columns import with_columns
from rwb.plot.input_map import with_map
from rwb.plot.numbers import short, with_noun
from rwb.plot.panels import Panel, average_panel, input_panel
from rwb.plot.scene import AverageScene
from rwb.plot.sheet import Coordinates, draw_sheet

_MOST_POOLED = 200
_INPUT_PANELS, _MOST_SUSPECTS = 3, 2


def draw_scene(scene: AverageScene, view: str) -> Figure:
    space, clusters = coordinates(scene, view), len(scene.averages)
    lines = [
        [*_input_panels(scene, label, space), _average_panel(scene, label)]
        for label in range(clusters)
    ]
    what = "The barycenter" if clusters == 1 else f"{clusters} barycenters"
    title = f"{what} of {with_noun(len(scene.inputs), 'input')}"
    figure = draw_sheet(lines, space, title, subtitle(scene))
    return with_map(with_columns(figure, scene, space), scene)


def coordinates(scene: AverageScene, view: str) -> Coordinates:
    space = space_of(scene.inputs)
    if space.grid:  # a stored dataset has one too, whatever reads it
        view = "image" if len(space.grid.shape) == 2 else "volume"
    return Coordinates(scene.inputs.dim, view, space.axes)


def named_input(scene: AverageScene, index: int) -> Panel:
    alarm = "rejected as a whole" if scene.shares[index] == 1 else ""
    if scene.suspect[index] and not alarm:
        usual = np.median(scene.distances[scene.members(scene.labels[index])])
        times = f": {short(scene.distances[index] / usual, 2)} times as far" if usual else ""
        alarm = f"suspect{times}"
    return input_panel(scene.inputs.names[index], scene.inputs[index], scene.lost(index), alarm)


def subtitle(scene: AverageScene) -> str:
    rejected = int((scene.shares == 1).sum())
    suspects = int(scene.suspect.sum()) - rejected
    spread, invented = scene.spread_kept.min(initial=np.inf), scene.invented_shares.max(initial=0)
    sentences = {
        f"Spread kept: {100 * spread:.0f} %. Invented: {100 * invented:.0f} %.": spread < np.inf,
        "Inputs are shown as aligned.": scene.is_aligned,
        f"{with_noun(rejected, 'input')} rejected as a whole and left out.": rejected,
        f"{with_noun(suspects, 'suspect')} kept.": suspects,
    }
    return " ".join(sentence for sentence, holds in sentences.items() if holds)


def _input_panels(scene: AverageScene, label: int, space: Coordinates) -> list[Panel]:
    members, worst = scene.members(label), scene.worst_first(label)
    odd = worst[scene.suspect[worst]][:_MOST_SUSPECTS].tolist()
    usual = members[~scene.suspect[members]]
    # A heap of shapes shows nothing, but a heap of samples shows their populations.
    is_pooled = not space.is_shape and len(members) > _INPUT_PANELS
    shown = _spread(usual, max(1, _INPUT_PANELS - is_pooled - len(odd)))
    if not odd and scene.shares[shown].max() < scene.shares[usual].max():
        shown[-1] = int(usual[scene.shares[usual].argmax()])
    pooled = [_pooled(scene, members)] if is_pooled else []
    return pooled + [named_input(scene, index) for index in shown + odd]


def _average_panel(scene: AverageScene, label: int) -> Panel:
    average = scene.averages[label]
    title, remark = (
        "Barycenter",
        f"{with_noun(int((average.weights > 0).sum()), 'point')} with weight",
    )
    if scene.is_filled:
        remark = "filled"
    if len(scene.averages) > 1:
        title, remark = f"Cluster {label}", f"barycenter of {len(scene.members(label))}"
    return average_panel(title, remark, canvas.BLUE, average, invented=scene.invented_mass(label))


def _pooled(scene: AverageScene, members: Ints) -> Panel:
    chosen = _spread(members, _MOST_POOLED)
    some = subset(scene.inputs, chosen)
    dropped = np.concatenate([scene.lost(index) for index in chosen]) / len(chosen)
    title = f"{len(chosen)} of the inputs"
    if len(chosen) == len(members):
        title = f"{'All' if len(scene.averages) == 1 else 'Its'} {len(members)} inputs"
    return input_panel(title, Measure(some.flat_points, some.flat_weights), dropped)


def _spread(indices: Ints, most: int) -> list[int]:
    return indices[np.linspace(0, len(indices) - 1, min(most, len(indices))).astype(int)].tolist()
