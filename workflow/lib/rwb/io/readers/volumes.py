"""NIfTI volumes: each frame gives its bright voxels."""

import io
import math
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

import nibabel
import numpy as np
from nibabel.spatialimages import HeaderDataError

from rwb.errors import InputError
from rwb.io.guards import limits, raw
from rwb.io.guards.notices import notice
from rwb.io.readers.item import Item
from rwb.io.readers.source import Source
from rwb.measures import Floats, Measure
from rwb.space import Grid, drift, voxel_sides
from rwb.spelling import option

_THRESHOLD = 1e-4
_CIFTI_INTENTS = range(3000, 3100)
_UNITS = {1: "meter", 2: "mm", 3: "micron"}


def items(path: Path, source: Source, seed: int) -> Iterator[Item]:
    # One stream serves all frames and only moves forward, so a run is unpacked once.
    with raw.open_unpacked(path) as stream:
        image = _open(stream, path)
        frames = math.prod(image.shape[3:])
        run = image.dataobj.reshape((*image.shape[:3], frames))

        def read(frame: int) -> Measure:
            try:
                volume = np.asarray(run[..., frame], dtype=np.float64)
            except (OSError, ValueError):
                raise InputError("the file is truncated or damaged at this frame") from None
            if frame == frames - 1:
                stream.read(1)  # reaching the end makes gzip compare its checksum
            return _bright_voxels(volume, source, f"{path}, frame {frame}" if frames > 1 else path)

        grid = cache(partial(_grid, image, path))
        for frame in range(frames):
            yield Item(partial(read, frame), "frame" if frames > 1 else "", frame, grid=grid)


def _open(stream: io.BufferedIOBase, path: Path) -> Any:
    """Open and check a NIfTI image, without reading its voxels yet."""
    start = stream.read(nibabel.Nifti2Header.sizeof_hdr)
    stream.seek(0)
    kinds = (nibabel.Nifti1Image, nibabel.Nifti2Image)
    kind = next((kind for kind in kinds if kind.header_class.may_contain_header(start)), None)
    if kind is None:
        raise InputError("not a NIfTI file, or one truncated within its header")
    image: Any = kind.from_stream(stream)
    voxels, shape = image.dataobj, image.shape
    if int(image.header["intent_code"]) in _CIFTI_INTENTS:
        raise InputError("this is CIFTI, which holds surface data; a NIfTI volume is needed")
    if len(shape) < 3 or min(shape) < 1 or math.prod(shape[4:]) > 1:
        raise InputError(f"its shape is {shape}, but a 3-D volume or a 4-D run is needed")
    if voxels.dtype.kind not in "iuf":
        raise InputError(f"its voxels are of type {voxels.dtype}, not single real numbers")
    limits.check(math.prod(shape[:3]), limits.ITEM_POINTS, "voxels in a frame")
    raw.check_can_hold(path, voxels.offset + math.prod(shape) * voxels.dtype.itemsize)
    return image


def _grid(image: Any, path: Path) -> Grid:
    header, shape = image.header, tuple(map(int, image.shape[:3]))
    sform, qform = _form(header, "sform"), _form(header, "qform")
    if sform is not None:
        world, affine = int(header["sform_code"]), sform
        # A qform's quaternion is coarse, so less than half a voxel is no disagreement.
        if qform is not None and drift(np.linalg.solve(sform, qform), shape) > 0.5:
            notice(path, "its qform and its sform put it in different places; the sform is used")
    elif qform is not None:
        world, affine = int(header["qform_code"]), qform
    else:
        # The standard then knows only the voxels' sizes. nibabel would guess a flip and a centre.
        sizes = [size if 0 < size < math.inf else 1 for size in header.get_zooms()[:3]]
        world, affine = 0, np.diag([*sizes, 1.0])
    if sform is None and header["sform_code"]:
        instead = "its qform is used" if world else "only the size of its voxels is known"
        notice(path, f"its sform is singular, so {instead}")
    unit = _UNITS.get(int(header["xyzt_units"]) % 8, "unknown")
    return Grid(shape, affine, world, unit, sides=voxel_sides(affine))


def _form(header: Any, name: str) -> Floats | None:
    """Return the header's sform or qform if it is declared and invertible, or else None."""
    try:
        affine, _ = getattr(header, f"get_{name}")(coded=True)
    except (ValueError, HeaderDataError):  # a quaternion that is no rotation
        return None
    if affine is None or not np.isfinite(affine).all():
        return None
    return affine if np.linalg.matrix_rank(affine[:3, :3]) == 3 else None


def _bright_voxels(volume: Floats, source: Source, place: object) -> Measure:
    by_brightness = source.mass == "brightness"
    usual = 0 if by_brightness else _THRESHOLD
    threshold = usual if source.threshold is None else source.threshold
    if by_brightness and threshold < 0:
        raise InputError(
            f"a mass cannot be negative, so {option('mass', 'brightness')} needs a "
            f"{option('threshold')} of 0 or more"
        )
    scaled = volume / source.intensity_scale
    bright = scaled > threshold  # false for NaN, which is background
    negative = np.count_nonzero((scaled < 0) & ~bright)
    faint = np.count_nonzero((scaled > 0) & ~bright)
    if not (kept := np.count_nonzero(bright)):
        raise InputError(
            f"the volume is blank: no intensity / {source.intensity_scale:g} exceeds {threshold:g}"
            + (f"; {option('threshold', 0)} keeps its faint voxels" if faint else "")
            + ("; its negative voxels are left out" if negative else "")
        )
    if negative:
        notice(
            place,
            f"{negative:,} negative voxels are left out, and {kept:,} are kept; "
            "to average the negative part, save it with its sign changed",
        )
    if faint and source.threshold is None:
        notice(
            place,
            f"{faint:,} faint voxels, of at most {threshold * source.intensity_scale:g}, "
            f"are left out, and {kept:,} are kept; {option('threshold', 0)} keeps them too",
        )
    if by_brightness:
        return Measure(np.argwhere(bright), volume[bright])
    return Measure(np.column_stack([*np.nonzero(bright), scaled[bright]]))
