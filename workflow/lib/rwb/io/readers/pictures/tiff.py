"""TIFF, whose samples are taken as they are stored: Pillow misreads many that are not 8-bit."""

import logging
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import tifffile
from imagecodecs import bitorder_decode
from numpy.typing import NDArray
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, PREDICTOR, TiffPage

from rwb.errors import InputError
from rwb.io.guards import limits
from rwb.io.guards.notices import notice
from rwb.io.readers.pictures import levels, stacks
from rwb.io.readers.pictures.ground import WHITE, Grey
from rwb.io.readers.source import Source

_GREY = (PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.MINISWHITE)
_LIGHTNESS_FIRST = (PHOTOMETRIC.YCBCR, PHOTOMETRIC.CIELAB, PHOTOMETRIC.ICCLAB)
_COLOURS: dict[int, int] = {PHOTOMETRIC.PALETTE: 1, PHOTOMETRIC.RGB: 3, PHOTOMETRIC.SEPARATED: 4}
_COLOURS |= dict.fromkeys(_GREY, 1) | dict.fromkeys(_LIGHTNESS_FIRST, 3)
_MOST_SAMPLES = 5
_WHOLE_BYTES = (8, 16, 32, 64)
# General-purpose lossless compressions, which work on bytes of any sample type.
_PACKINGS = {COMPRESSION.LZW, COMPRESSION.ADOBE_DEFLATE, COMPRESSION.DEFLATE}
_PACKINGS |= {COMPRESSION.PACKBITS, COMPRESSION.LZMA, COMPRESSION.ZSTD}


@contextmanager
def only_page(path: Path) -> Iterator[TiffPage]:
    """Yield the file's only picture, ignoring previews and masks. Refuse a file with several."""
    chatter, quiet = logging.getLogger("tifffile"), logging.Filter("nobody")
    chatter.addFilter(quiet)
    try:
        with tifffile.TiffFile(path) as file:
            pages = [page.aspage() for page in file.pages]
            if not pages or not pages[0].dataoffsets:
                raise InputError("the image is truncated or damaged")
            if all(page.is_reduced for page in pages):  # the picture may lie below its preview
                pages += [page.aspage() for page in pages[0].pages or ()]
            pages = [page for page in pages if not (page.is_reduced or page.is_mask)] or pages
            stacks.check_single(len(pages) * pages[0].imagedepth)
            # ImageJ's large stacks, among others, describe only their first page.
            if (file.is_imagej or file.is_shaped or file.is_stk) and file.series[0].is_truncated:
                stacks.check_single(file.series[0].size // pages[0].size)
            _check_size(pages[0], path)
            yield pages[0]
    except (tifffile.TiffFileError, struct.error) as error:
        raise InputError(f"the image is truncated or damaged ({error})") from None
    finally:
        chatter.removeFilter(quiet)


def _check_size(page: TiffPage, path: Path) -> None:
    sizes = (*page.shaped, page.tilewidth, page.tilelength, page.rowsperstrip)
    numbers = (*sizes, *page.dataoffsets, *page.databytecounts)
    if not all(isinstance(number, int) and number >= 0 for number in numbers) or 0 in page.shaped:
        raise InputError("the image is damaged: its header has sizes that are not whole numbers")
    limits.check(page.imagewidth * page.imagelength, limits.ITEM_POINTS, "pixels")
    limits.check(page.tilewidth * page.tilelength, limits.ITEM_POINTS, "pixels in a tile")
    ends = map(sum, zip(page.dataoffsets, page.databytecounts, strict=False))
    if max(ends, default=0) > path.stat().st_size:
        raise InputError("the image is truncated or damaged")


def is_for_pillow(page: TiffPage) -> bool:
    """Return whether Pillow should decode the page, as for JPEG, fax or subsampled colours."""
    is_subsampled = page.photometric == PHOTOMETRIC.YCBCR and page.subsampling != (1, 1)
    return is_subsampled or page.compression not in (COMPRESSION.NONE, *_PACKINGS)


def page_levels(page: TiffPage, source: Source, place: object) -> Grey:
    """Return the page's grey levels, with its orientation tag applied."""
    if page.photometric not in _COLOURS or page.samplesperpixel < _COLOURS[page.photometric]:
        raise InputError("this TIFF is neither a grey nor a colour picture")
    stacks.check_real(page.dtype)
    count, extra = _COLOURS[page.photometric], (*page.extrasamples, None)[0]
    has_alpha = extra in (EXTRASAMPLE.ASSOCALPHA, EXTRASAMPLE.UNASSALPHA)
    if page.photometric in _GREY and page.samplesperpixel == 3 and not has_alpha:
        notice(place, "its three channels are taken for colours")
        count = 3
    unused = page.samplesperpixel - count - has_alpha
    if (unused and count == 1) or unused < 0 or page.samplesperpixel > _MOST_SAMPLES:
        raise InputError(f"it has {page.samplesperpixel} channels; save each as a file of its own")
    samples = _samples(page)
    if unused and np.ptp(samples[..., -1]):
        notice(place, "its last channel is neither a colour nor opacity, and is left out")
    colours = samples[..., :count]
    opacity = levels.shares(samples[..., count]) if has_alpha else None
    if opacity is not None and extra == EXTRASAMPLE.ASSOCALPHA:
        colours = _unmultiplied(colours, opacity)
    grey = levels.array_levels(_grey_or_rgb(colours, page), source, place)
    if page.photometric == PHOTOMETRIC.MINISWHITE:
        grey = WHITE - grey
    return grey if opacity is None else levels.on_backdrop(grey, opacity, source)


def _unmultiplied(colours: NDArray[Any], opacity: Grey) -> NDArray[Any]:
    whole = colours / np.where(opacity > 0, opacity, 1)[..., None]
    if colours.dtype.kind == "u" and colours.itemsize <= 2:
        return np.rint(whole).clip(0, np.iinfo(colours.dtype).max).astype(colours.dtype)
    return whole


def _grey_or_rgb(colours: NDArray[Any], page: TiffPage) -> NDArray[Any]:
    if page.photometric == PHOTOMETRIC.PALETTE:
        palette = np.asarray(page.colormap)
        if palette.ndim != 2 or colours.dtype.kind != "u" or colours.max() >= len(palette[0]):
            raise InputError("the image is damaged: its palette does not fit its pixels")
        if palette.max() < 256 or not (palette % 256).any():  # two ways to store bytes in it
            palette = (palette >> (8 * (palette.max() > 255))).astype(np.uint8)
        return palette.T[colours[..., 0]]
    if page.photometric == PHOTOMETRIC.SEPARATED:
        unprinted = 1 - levels.shares(colours)
        return unprinted[..., :3] * unprinted[..., 3:]
    if page.photometric in _LIGHTNESS_FIRST:
        return colours[..., :1]
    return levels.as_16_bit(colours) if colours.itemsize in (2, 4) else colours


def _samples(page: TiffPage) -> NDArray[Any]:
    """Return the page as a (rows, columns, samples) array, with its orientation tag applied."""
    bits = page.bitspersample
    is_plain = page.sampleformat == 1 and page.predictor == PREDICTOR.NONE
    if bits not in _WHOLE_BYTES and not (is_plain and bits in range(1, 16)):
        raise InputError(f"its samples of {bits} bits are not read; save it with 16 bits")
    if page.predictor not in (PREDICTOR.NONE, PREDICTOR.HORIZONTAL, PREDICTOR.FLOATINGPOINT):
        raise InputError("its compression uses a predictor that is not read; save it without one")
    try:
        _check_segments(page)
        stored = page.asarray(squeeze=False, maxworkers=1)[:, 0]
    except RuntimeError as error:  # from a codec
        raise InputError(f"the image is truncated or damaged ({error})") from None
    if bits < 8:
        stored = stored.astype(np.uint8)
        stored *= 1 if page.photometric == PHOTOMETRIC.PALETTE else 255 // (2**bits - 1)
    array = np.moveaxis(stored, 0, 2).reshape(page.imagelength, page.imagewidth, -1)
    return levels.upright(array, page.tags.valueof("Orientation"))


def _check_segments(page: TiffPage) -> None:
    """Refuse a strip or tile that is missing or cut short, which tifffile would pad with zeros."""
    planes, _, height, width, samples = page.shaped
    rows, columns = (
        (page.tilelength, page.tilewidth) if page.is_tiled else (page.rowsperstrip, width)
    )
    if not rows or len(page.dataoffsets) < planes * -(-height // rows) * -(-width // columns):
        raise InputError("the image is damaged: some of its strips or tiles are missing")
    row_bytes = -(-columns * samples * page.bitspersample // 8)
    file, decompress = page.parent.filehandle, tifffile.TIFF.DECOMPRESSORS[page.compression]
    corners = product(range(planes), range(0, height, rows), range(0, width, columns))
    segments: Any = file.read_segments(page.dataoffsets, page.databytecounts, sort=False)
    for (_, top, _), (packed, _) in zip(corners, segments, strict=False):
        if not packed:  # A sparse file leaves out what is all zero.
            continue
        packed = bitorder_decode(packed) if page.fillorder == 2 else packed
        if len(decompress(packed, out=rows * row_bytes)) < min(rows, height - top) * row_bytes:
            raise InputError("the image is truncated or damaged: a strip or tile is cut short")
