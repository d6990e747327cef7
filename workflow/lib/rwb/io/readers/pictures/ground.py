"""Tests of whether a picture's background is plain, so that all else is ink. Needs only NumPy."""

from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rwb.arrays import Mask

# Grey levels are 16-bit. Those of 8 bits scale up exactly, so the depth cannot change a result.
Grey: TypeAlias = NDArray[Any]
WHITE = 65535


class Plain(NamedTuple):
    ink: Literal["light", "dark"]
    level: float  # the grey level of the background
    depth: Grey  # how far each pixel lies from the background, toward the ink


def from_bytes(levels: NDArray[np.uint8]) -> Grey:
    return levels.astype(np.uint16) * (WHITE // 255)


def border(grey: Grey) -> Grey:
    return np.concatenate([grey[0], grey[-1], grey[:, 0], grey[:, -1]])


def plain_ground(grey: Grey, ink: str, haze: float = 0) -> Plain | None:
    """Return the background if it has one level up to the compression noise `haze`, else None."""
    if (plain := _ground_of_border(grey, haze)) is None or ink not in ("auto", plain.ink):
        if ink == "auto":
            return None
        # Strokes may cover the border, if the user has said which they are.
        plain = _against(grey, ink == "dark")
        if np.mean(plain.depth <= haze * WHITE) <= 0.1:
            return None
    if haze and 0 < plain.depth.max() <= 2 * haze * WHITE:  # it would swallow parts of the strokes
        return None
    return None if has_grain(plain.depth, plain.depth > haze * WHITE) else plain


def _ground_of_border(grey: Grey, haze: float) -> Plain | None:
    rim = border(grey)
    level = float(np.median(rim))
    tint, grain = min(level, WHITE - level), np.median(np.abs(rim - level))
    if 3 * tint + 9 * grain <= haze * WHITE:  # room is left for the haze itself
        return _against(grey, level > WHITE / 2)
    if not haze and grain == 0 and (level == grey.max()) != (level == grey.min()):
        return _against(grey, level == grey.max(), level)
    return None


def _against(grey: Grey, is_dark: bool, level: float | None = None) -> Plain:
    level = WHITE * is_dark if level is None else level
    rise = grey - np.float32(level)
    return Plain("dark", level, -rise) if is_dark else Plain("light", level, rise)


def has_grain(depth: Grey, inked: Mask) -> bool:
    """Return whether the ink looks like noise: scattered on the border, or widespread specks."""
    rim = border(inked)
    weak = border(depth)[rim] < max(0.5 * depth.max(), 0.15 * WHITE)
    if np.count_nonzero(np.diff(rim)) >= max(24, len(rim) / 50) and weak.mean() > 0.9:
        return True
    alone = inked & (_within(inked, 1) == 1)
    specks = np.argwhere(alone)
    faint = depth[alone] < 0.3 * depth.max()
    if faint.sum() < 6 or faint.mean() < 0.8:  # specks of every strength are data
        return False
    return len(np.unique(specks[faint] * 4 // inked.shape, axis=0)) >= 6


def has_shade(depth: Grey, inked: Mask) -> bool:
    """Return whether a shadow, weaker than the ink and not its blur, reaches in from the border."""
    if border(inked).mean() <= 0.1:
        return False
    shade = inked & (_within(depth > 0.6 * depth.max(), 2) == 0)
    return bool(border(shade).mean() > 0.1 and shade.mean() > 0.1)


def has_edge_line(inked: Mask) -> bool:
    """Return whether a thin line runs along one whole side, apart from the rest of the ink."""
    for side in (inked, inked[::-1], inked.T, inked.T[::-1]):
        reach, corner = len(side) // 12, side.shape[1] // 10 + 1
        if reach > 1 and side[0].mean() > 0.95 and not side[reach, corner:-corner].any():
            return True
    return False


def is_silhouette(inked: Mask) -> bool:
    """Return whether the ink is one solid shape that, unlike a page, does not fill its box."""
    between = np.ones_like(inked)
    for axis in (0, 1):
        between &= np.maximum.accumulate(inked, axis)
        between &= np.flip(np.maximum.accumulate(np.flip(inked, axis), axis), axis)
    box = inked.any(axis=0).sum() * inked.any(axis=1).sum()
    return bool(between.sum() < min(0.9 * box, 1.02 * inked.sum()))


def smallest_page(picture: Grey) -> float:
    """Return a page's minimum share of the picture, so that a small digit is not taken for one."""
    return min(max(400 / picture.size, 0.05), 0.5)


def may_hold_page(differs: Mask) -> bool:
    """Return whether what differs from the border is large and fills most of its bounding box."""
    box = differs.any(axis=0).sum() * differs.any(axis=1).sum()
    return bool(differs.sum() >= max(0.6 * smallest_page(differs) * differs.size, 0.55 * box))


def _within(mask: Mask, reach: int) -> NDArray[np.uint8]:
    """Count the pixels of the mask in the square around each pixel."""
    padded, (rows, columns) = np.pad(mask, reach).view(np.uint8), mask.shape
    across = np.add.reduce(
        [padded[:, at : at + columns] for at in range(2 * reach + 1)], 0, np.uint8
    )
    return np.add.reduce([across[at : at + rows] for at in range(2 * reach + 1)], 0, np.uint8)
