"""Synthetic chair meshes. The second coordinate points up, and a chair faces along the third."""

import numpy as np
import trimesh

from rwb.measures import Floats

_CUBE = trimesh.creation.box()


def random_chair(rng: np.random.Generator) -> trimesh.Trimesh:
    """Return a chair with four legs or a pedestal, a solid or slatted back, and perhaps arms."""
    width, depth, height = rng.uniform([0.40, 0.38, 0.36], [0.62, 0.56, 0.52])
    cushion, post = rng.uniform([0.03, 0.03], [0.10, 0.06])
    side, front = (width - post) / 2, (depth - post) / 2
    boxes = [_box((0, height - cushion / 2, 0), (width, cushion, depth))]

    if rng.random() < 0.8:
        boxes += [
            _box((x, (height - cushion) / 2, z), (post, height - cushion, post))
            for x in (-side, side)
            for z in (-front, front)
        ]
    else:
        boxes.append(_box((0, height / 2, 0), (1.5 * post, height, 1.5 * post)))
        boxes.append(_box((0, post / 2, 0), (1.1 * width, post, post)))
        boxes.append(_box((0, post / 2, 0), (post, post, 1.1 * width)))

    if rng.random() < 0.35:
        rise = rng.uniform(0.16, 0.24)
        for x in (-side, side):
            boxes.append(_box((x, height + rise, 0), (1.4 * post, post, depth)))
            boxes.append(_box((x, height + rise / 2, front), (post, rise, post)))

    boxes += [box + np.array([0, height, -front]) for box in _back(rng, width, post)]
    faces = [_CUBE.faces + index * len(_CUBE.vertices) for index in range(len(boxes))]
    return trimesh.Trimesh(np.concatenate(boxes), np.concatenate(faces), process=False)


def _back(rng: np.random.Generator, width: float, post: float) -> list[Floats]:
    """Return the boxes of a back that stands on the origin and leans backwards."""
    height, lean = rng.uniform([0.32, 0.0], [0.62, 0.3])
    if rng.random() < 0.55:
        boxes = [_box((0, height / 2, 0), (width, height, post))]
    else:
        slats = np.linspace(post - width, width - post, rng.integers(3, 7)) / 2
        boxes = [_box((x, height / 2, 0), (post, height, post)) for x in slats]
        boxes.append(_box((0, height, 0), (width, 2 * post, post)))
    return [box - np.outer(box[:, 1], [0, 0, lean]) for box in boxes]


def _box(centre: tuple[float, ...], size: tuple[float, ...]) -> Floats:
    return np.asarray(_CUBE.vertices) * size + centre
