"""Background estimation: separating ink from a noisy, tinted or unevenly lit background.

The background is a grey opening of the picture (the top-hat method). Ink is what differs from it by
more than the noise, or grain, does (a threshold with hysteresis).
"""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from rwb.io.readers.pictures.ground import WHITE, Grey, Mask, has_grain
from rwb.io.readers.pictures.page import Page, find_page
from rwb.io.readers.source import Source

_SKETCH = 256  # the background is worked out on at most this many rows and columns
_CLEAR = 6  # ink exceeds this many standard deviations, which noise practically never does
_FAINTEST = 0.2  # marks below this share of the usual ink are stains or show-through
_EDGE = 0.35  # the share of a stroke's strength at which its blur ends


class Marks(NamedTuple):
    ink: str
    depth: Grey  # how far each pixel lies from the background, toward the ink
    strokes: Mask
    with_blur: Mask  # the strokes, and adjoining pixels that exceed the noise
    page: Page | None
    is_drawing: bool  # the ink is mostly of one strength, unlike in a photograph
    is_even: bool  # the background varies little compared with the ink's strength
    contrast: float  # between the usual ink and the background, as a share of the brighter

    def pieces(self) -> int:
        return int(ndimage.label(self.strokes, np.ones((3, 3)))[1])


def find_marks(grey: Grey, source: Source, lossy: bool, only_on_page: bool = False) -> Marks | None:
    """Separate the ink from an estimated background. Return None if nothing stands out."""
    grey = grey.astype(np.float32)
    counts = [max(min(n, 32), n * _SKETCH // max(*grey.shape, _SKETCH)) for n in grey.shape]
    picks = map(_picks, grey.shape, counts)
    sketch = grey[np.ix_(*picks)]
    page = find_page(sketch)
    marks = page and _marks(grey, sketch, page, source, lossy)
    # A small page with much ink is more likely a bold letter with its holes.
    if page and marks and (page.share > 0.5 or marks.strokes.mean() < 0.1 * page.share):
        return marks
    return None if only_on_page else _marks(grey, sketch, None, source, lossy)


def _marks(
    grey: Grey, sketch: Grey, page: Page | None, source: Source, lossy: bool
) -> Marks | None:
    inside = page.inside if page else np.ones(sketch.shape, bool)
    side = _ink_side(sketch, inside)
    ink = side if source.ink == "auto" else source.ink
    if page and ink != side:
        return None
    sign = -1 if ink == "dark" else 1
    background = _background(sign * sketch, inside, keep_slopes=source.mass == "brightness")
    usable = _enlarged(inside, grey.shape)
    depth = sign * grey - _enlarged(background, grey.shape)
    level, grain = _grain(depth, usable)
    depth -= level
    depth[~usable] = 0

    # Averaging shows broad strokes that single pixels of a noisy picture would not.
    calm = ndimage.uniform_filter(depth, 3)
    calm_level, calm_grain = _grain(calm, usable)
    clear = (depth > _CLEAR * grain) | (calm > calm_level + (_CLEAR + 1) * calm_grain)
    spread = max(np.ptp(ndimage.median_filter(sketch, 3)), calm.max())
    clear &= depth > 0.1 * spread
    if not clear.any():
        return None
    broad = clear & (calm > 0.15 * depth)  # not a camera's hot pixels
    sample = depth[broad if broad.any() else clear].astype(np.float64)
    strength = float(np.quantile(sample, 0.8, weights=sample, method="inverted_cdf"))
    if strength < max(0.15 * spread, 4 * grain):
        return None
    seeds = clear & (depth > _FAINTEST * strength)
    unevenness = np.ptp(np.quantile(background[inside], [0.05, 0.95]))
    is_exact = grain == unevenness == 0 and not (lossy or has_grain(depth, depth > 0))
    with_blur = _connected(depth > (0 if is_exact else max(2.5 * grain, 0.04 * strength)), seeds)
    strokes = with_blur
    if not is_exact:
        edge = _EDGE * np.maximum(ndimage.maximum_filter(depth, 5), 0.65 * strength)
        strokes = _connected(with_blur & (depth > edge), seeds)
        if lossy:  # its ringing spreads through a block of eight pixels
            strokes &= depth > 0.8 * _EDGE * ndimage.maximum_filter(depth, 15)
    if not strokes.any():
        return None
    is_drawing = np.median(depth[depth > _FAINTEST * strength]) > 0.65 * strength
    is_even = max(unevenness, grain) < 0.1 * strength
    usual = float(np.median(depth[strokes]))
    contrast = usual / (np.median(grey[strokes]) + (usual if ink == "dark" else 0))
    if ink == "dark":  # less light falls on the ink where less falls on the background
        depth /= np.maximum(grey + depth, 0.01 * grey.max()) / WHITE
    return Marks(ink, depth, strokes, with_blur, page, is_drawing, is_even, contrast)


def _ink_side(sketch: Grey, inside: Mask) -> str:
    """Return "dark" or "light" for the ink, judged by an even margin or else the local median."""
    smooth = ndimage.median_filter(sketch, 3, mode="nearest")
    margin = smooth[inside & ~ndimage.binary_erosion(inside)]
    away = (sketch[inside] - np.median(margin)).astype(np.float64)
    if np.quantile(np.abs(margin - np.median(margin)), 0.9) <= 0.15 * np.abs(away).max():
        return "dark" if np.sum((away / (np.abs(away).max() or 1)) ** 5) < 0 else "light"
    step = max(1, max(sketch.shape) // 20)
    coarse = np.where(inside, smooth, np.median(smooth[inside]))[::step, ::step]
    usual = _enlarged(ndimage.median_filter(coarse, max(coarse.shape) | 1), sketch.shape)

    def evidence(sign: int) -> float:
        # A lid or a frame differs from the usual too, but the opening keeps it.
        rise = sign * sketch - _opened(sign * smooth, inside, max(sketch.shape))
        rise = np.minimum(rise, sign * (sketch - usual))[inside].clip(0).astype(np.float64)
        return float(np.sum(rise**3))

    return "dark" if evidence(-1) > evidence(1) else "light"


def _background(height: Grey, inside: Mask, keep_slopes: bool) -> Grey:
    """Return the grey opening by the smallest window wider than the ink, which has high values."""
    smooth = ndimage.median_filter(height, 3, mode="nearest")
    lowest = _opened(smooth, inside, max(height.shape))
    tallest = (height - lowest)[inside].max()
    for share in (2,) if keep_slopes else (4, 2):  # a small window cuts the foot off a soft spot
        background = _opened(smooth, inside, max(7, min(height.shape) // share))
        if (background - lowest)[inside].max() < 0.45 * tallest:
            return background
    return lowest


def _opened(height: Grey, inside: Mask, window: int) -> Grey:
    """Return a grey opening whose window may overhang, to keep slopes, shadows and frames."""
    reach = window // 2
    padded = np.pad(np.where(inside, height, np.inf), reach, constant_values=np.inf)
    opened = ndimage.grey_opening(padded, 2 * reach + 1, mode="nearest")
    opened = opened[reach : reach + height.shape[0], reach : reach + height.shape[1]]
    # One pixel more covers the corners that smoothing took, and the steps between two picks.
    opened = ndimage.maximum_filter(np.where(inside, opened, -np.inf), 3)
    return np.where(inside, opened, height)


def _grain(depth: Grey, usable: Mask) -> tuple[float, float]:
    """Estimate the background's level and standard deviation, on the ink's side as white clips."""
    step = max(1, round((depth.size / 250_000) ** 0.5))
    depth, bare = depth[::step, ::step], usable[::step, ::step]
    values = depth[bare] if bare.any() else depth
    low = np.quantile(values, 0.1)
    away = bare & ~ndimage.maximum_filter(bare & (depth > (low + values.max()) / 2), 3)
    values = depth[away] if away.sum() > 0.15 * bare.sum() else values
    level, high = np.quantile(values, [0.5, 0.84])
    return float(level), float(high - level)


def _connected(mask: Mask, seeds: Mask) -> Mask:
    return ndimage.binary_propagation(seeds & mask, np.ones((3, 3)), mask)


def _picks(among: int, count: int) -> Grey:
    """Return evenly spaced indices, including the first and the last, where a frame may lie."""
    return np.linspace(0, among - 1, count).round().astype(int)


def _enlarged(sketch: Grey, shape: tuple[int, ...]) -> Grey:
    return sketch[np.ix_(*map(_picks, sketch.shape, shape))]
