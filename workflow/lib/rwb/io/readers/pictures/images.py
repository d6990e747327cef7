"""Pictures: one to a file, or a stack of them in an array."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import ExifTags, Image, ImageOps, UnidentifiedImageError

from rwb.errors import InputError
from rwb.io.guards import limits, raw
from rwb.io.readers.item import Item
from rwb.io.readers.pictures import ink, stacks
from rwb.io.readers.pictures.ground import Grey
from rwb.io.readers.pictures.levels import array_levels, grey_levels, upright
from rwb.io.readers.source import Source
from rwb.io.writers.rasters import MASS_MARK
from rwb.measures import Measure
from rwb.space import Grid

# Formats that Pillow only identifies or passes to other programs, and IPTC, which may wrap them.
_NOT_DECODED = {"BUFR", "EPS", "GRIB", "HDF5", "IPTC", "MPEG", "WMF"}
_ONE_PICTURE = ("MPO", "PSD")  # formats whose further frames are previews or layers
_DEEP_PNGS = (b"\x10\x02", b"\x10\x04", b"\x10\x06")  # header bytes of 16-bit multichannel PNGs
_TIFF_STARTS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


class _Picture(NamedTuple):
    grey: Grey
    lossy: bool = False
    is_mass: bool = False  # whether rwb wrote it, so that its brightness is mass


def items(path: Path, source: Source, seed: int) -> Iterator[Item]:
    if not stacks.is_numpy(path):
        yield _item(partial(_read, path, source), source, path)
        return
    stack = stacks.read_stack(path)

    def read(index: int, place: str) -> _Picture:
        return _Picture(array_levels(stack[index], source, place))

    for index in range(len(stack)):
        place = f"{path}, image {index}" if len(stack) > 1 else str(path)
        item = _item(partial(read, index, place), source, place)
        yield item._replace(kind="image" if len(stack) > 1 else "", part=index)


def _item(read: Callable[[], _Picture], source: Source, place: object) -> Item:
    picture = cache(read)

    def measure() -> Measure:
        grey, lossy, is_mass = picture()
        if is_mass and source.ink != "dark":
            settled = replace(source, ink="light", threshold=source.threshold or 0)
            return ink.inked_pixels(grey, settled, place)
        return ink.inked_pixels(grey, source, place, lossy)

    return Item(measure, grid=lambda: Grid(picture().grey.shape))


def _read(path: Path, source: Source) -> _Picture:
    # Given a name, Pillow would map the file, and so scramble a TIFF that lies on its side.
    with warnings.catch_warnings(action="ignore"), path.open("rb") as file:
        warnings.simplefilter("error", Image.DecompressionBombWarning)
        try:
            if raw.first_bytes(path, 4) in _TIFF_STARTS:
                return _read_tiff(file, path, source)
            return _decode_single(_open(file), path, source)
        except (Image.DecompressionBombError, Image.DecompressionBombWarning):
            raise InputError(
                f"its size is past the limit of {limits.ITEM_POINTS:,} pixels"
            ) from None
        except UnidentifiedImageError:
            raise InputError(
                "not a picture in a format that Pillow decodes, or a truncated one; "
                "convert it to PNG"
            ) from None


def _read_tiff(file: IO[bytes], path: Path, source: Source) -> _Picture:
    from rwb.io.readers.pictures import tiff  # tifffile is slow to import

    with tiff.only_page(path) as page:
        if not tiff.is_for_pillow(page):
            return _Picture(tiff.page_levels(page, source, path))
        if not page.is_subifd:
            with suppress(UnidentifiedImageError):
                image = _open(file)
                image.seek(page.index)
                return _decode(image, path, source)
        packing = getattr(page.compression, "name", page.compression)
        raise InputError(f"this TIFF, compressed as {packing}, is not decoded; convert it to PNG")


def _open(file: IO[bytes]) -> Image.Image:
    Image.preinit()
    try:  # the usual formats first, as loading all of Pillow's takes time
        return Image.open(file, formats=("PNG", "JPEG", "BMP"))
    except UnidentifiedImageError:
        Image.init()
        return Image.open(file, formats=[name for name in Image.ID if name not in _NOT_DECODED])


def _decode_single(image: Image.Image, path: Path, source: Source) -> _Picture:
    limits.check(image.width * image.height, limits.ITEM_POINTS, "pixels")
    if image.format not in _ONE_PICTURE:
        stacks.check_single(getattr(image, "n_frames", 1))
    return _decode(image, path, source)


def _decode(image: Image.Image, path: Path, source: Source) -> _Picture:
    is_deep = image.format == "PNG" and raw.first_bytes(path, 26)[24:] in _DEEP_PNGS
    try:
        rotated = ImageOps.exif_transpose(image)
    except (OSError, ValueError) as error:
        raise InputError(f"the image is truncated or damaged ({error})") from None
    if image.format == "FITS":
        return _Picture(array_levels(stacks.fits_values(np.asarray(rotated), path), source, path))
    if is_deep and "transparency" not in image.info:
        return _Picture(array_levels(_deep_png(image, path), source, path))
    is_mass = image.info.get(MASS_MARK[0]) == MASS_MARK[1]
    return _Picture(grey_levels(rotated, source, path), _is_lossy(image, path), is_mass)


def _deep_png(image: Image.Image, path: Path) -> NDArray[Any]:
    """Decode a PNG's 16-bit channels, which Pillow cuts to 8 bits, and apply its orientation."""
    from imagecodecs import png_decode

    orientation = image.getexif().get(ExifTags.Base.Orientation)
    return upright(png_decode(raw.read_bytes(path)), orientation)


def _is_lossy(image: Image.Image, path: Path) -> bool:
    if image.format == "WEBP":
        return b"VP8L" not in raw.first_bytes(path, 2**14)
    return image.format in ("JPEG", "MPO", "AVIF") or "jpeg" in str(image.info.get("compression"))
