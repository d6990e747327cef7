"""Converting a picture's colours or numbers to grey levels."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from rwb.errors import InputError
from rwb.io.guards.notices import notice
from rwb.io.readers.pictures.ground import WHITE, Grey, border, from_bytes
from rwb.io.readers.source import Source
from rwb.spelling import option

_LUMA = np.array([0.299, 0.587, 0.114], np.float32)  # ITU-R 601, as in Pillow
_NEARLY = 0.9  # transparency is ignored if all opacities exceed this share of the largest
# For each orientation tag: whether rows and columns swap, and then the step along each.
_ORIENTATIONS = {2: (0, 1, -1), 3: (0, -1, -1), 4: (0, -1, 1), 5: (1, 1, 1), 6: (1, 1, -1)}
_ORIENTATIONS |= {7: (1, -1, -1), 8: (1, -1, 1)}


def upright(array: NDArray[Any], orientation: int | None) -> NDArray[Any]:
    """Apply an EXIF or TIFF orientation tag to the first two axes of an array."""
    swap, down, right = _ORIENTATIONS.get(orientation or 1, (0, 1, 1))
    return (array.swapaxes(0, 1) if swap else array)[::down, ::right]


def grey_levels(image: Image.Image, source: Source, place: object = "a picture") -> Grey:
    if image.mode.startswith(("I", "F")):
        return array_levels(as_16_bit(np.asarray(image)), source, place)
    if image.mode == "LAB":
        image = image.getchannel("L")
    if not image.has_transparency_data:
        return from_bytes(np.asarray(image.convert("L")))
    layers = np.asarray(image.convert("RGBA").convert("LA"))
    return on_backdrop(from_bytes(layers[..., 0]), layers[..., 1] / 255, source)


def array_levels(array: NDArray[Any], source: Source, place: object) -> Grey:
    """Return the grey levels of a 2-D array, or of one with grey or RGB and optional alpha last."""
    if array.ndim == 3 and array.shape[2] in (2, 4):
        grey = array_levels(array[..., :-1], source, place)
        return on_backdrop(grey, shares(array[..., -1]), source)
    if array.ndim == 3 and array.shape[2] == 1:
        array = array[..., 0]
    if array.dtype == np.uint8:
        return grey_levels(Image.fromarray(array), source, place)
    is_16_bit = array.dtype.kind == "u" and array.itemsize == 2
    levels = array.astype(np.uint16) if is_16_bit else _scaled(array, source, place)
    return levels if levels.ndim == 2 else np.rint(levels @ _LUMA)


def as_16_bit(numbers: NDArray[Any]) -> NDArray[Any]:
    """Convert integers to uint16 if they fit, and return anything else unchanged."""
    fits = numbers.dtype.kind in "iu" and 0 <= numbers.min() <= numbers.max() <= WHITE
    return numbers.astype(np.uint16) if fits else numbers


def shares(numbers: NDArray[Any]) -> Grey:
    """Scale opacity or ink values to the range from 0 to 1."""
    if numbers.dtype.kind == "u" and numbers.itemsize <= 2:
        return numbers / np.iinfo(numbers.dtype).max
    numbers = np.nan_to_num(numbers.astype(np.float64)).clip(0)
    return numbers / max(1, numbers.max())


def _scaled(numbers: NDArray[Any], source: Source, place: object) -> Grey:
    """Convert numbers to grey levels: 0 is black and 1 is white, unless values lie beyond them."""
    numbers = numbers.astype(np.result_type(numbers.dtype, np.float32))
    if np.isinf(numbers).any() or (missing := np.isnan(numbers)).all():
        raise InputError("it has infinite values, or nothing but NaN")
    low, high = min(0, np.nanmin(numbers)), np.nanmax(numbers)
    if missing.any():
        rim = border(numbers)[~border(missing)]
        level = np.median(rim) if len(rim) else low
        numbers[missing] = level if source.mass == "uniform" or level == high else low
        notice(place, "its NaN pixels are taken for background")
    if low < 0:
        notice(place, "it has negative values, so its lowest value is taken for black")
    if low < 0 or high > 1:
        numbers = (numbers / 2 - low / 2) / (high / 2 - low / 2 or 1)  # halves cannot overflow
    return numbers * float(WHITE)


def on_backdrop(grey: Grey, opacity: Grey, source: Source) -> Grey:
    if opacity.min() > _NEARLY * opacity.max():
        return grey
    return np.rint(grey * opacity + _backdrop(grey, opacity, source) * (1 - opacity))


def _backdrop(grey: Grey, opacity: Grey, source: Source) -> float:
    """Return a grey level to put behind transparent parts, so that they do not count as ink."""
    if source.ink != "auto":
        return WHITE if source.ink == "dark" else 0
    solid = opacity > opacity.max() / 2
    if border(solid).mean() > 0.5 and np.ptp(grey[solid]):
        return float(np.median(border(grey)[border(solid)]))
    is_dark = grey[solid] < WHITE / 2
    if is_dark.all() or not is_dark.any():
        return WHITE if is_dark.all() else 0
    box = np.ix_(solid.any(axis=1), solid.any(axis=0))
    if solid.mean() > 0.75 and solid[box].mean() > 0.95:  # a crop or a screenshot, with a soft rim
        return float(np.median(border(grey[box])[border(solid[box])]))
    raise InputError(
        "it is both light and dark on a transparent background; "
        f"say with {option('ink')} which of them is the ink"
    )
