"""A measure as a picture or a volume, on the grid of the inputs."""

import gzip
import io
import math
from itertools import product
from pathlib import Path

import numpy as np

from rwb.errors import InputError
from rwb.io.atomic import atomic
from rwb.io.guards import limits
from rwb.io.guards.notices import notice
from rwb.measures import Floats, Measure
from rwb.space import Grid

# The PNG text chunk which says that brightness is mass, so that no background is removed.
MASS_MARK = ("Comment", "rwb: brightness is mass")
_AXES = {".png": 2, ".nii": 3, ".nii.gz": 3}
_ROUNDING = 1e-9


def is_raster(path: Path) -> bool:
    return path.name.lower().endswith(tuple(_AXES))


def check_raster(grid: Grid | None, path: Path) -> None:
    """Refuse a .png or NIfTI name that does not suit the inputs. Other names pass."""
    axes = next((axes for end, axes in _AXES.items() if path.name.lower().endswith(end)), None)
    if axes is None:
        return
    if grid is None:
        raise InputError(
            f"{path}: only pictures and volumes that are not normalized have a grid to write on; "
            "use .csv, .npy or .npz"
        )
    if len(grid.shape) != axes:
        kind, ending = ("pictures", ".png") if len(grid.shape) == 2 else ("volumes", ".nii.gz")
        raise InputError(f"{path}: the inputs are {kind}, so use {ending}")
    limits.check(math.prod(grid.shape), limits.ITEM_POINTS, f"pixels of {path}")


def grid_points(grid: Grid) -> Floats:
    """Return the coordinates of every pixel or voxel, with the last index running fastest."""
    return np.indices(grid.shape, np.float64).reshape(len(grid.shape), -1).T * grid.steps


def write_raster(measure: Measure, grid: Grid | None, path: Path) -> None:
    """Write a 16-bit PNG whose heaviest pixel is white, or a NIfTI volume of shares of the mass."""
    check_raster(grid, path)
    if grid is None or not is_raster(path):
        raise InputError(f"{path}: a picture or volume is written as {', '.join(_AXES)}")
    mass = mass_on_grid(measure, grid)
    if not mass.any():
        raise InputError(f"{path}: all of the mass lies outside the inputs' grid; use .csv")
    if (outside := 1 - mass.sum()) > _ROUNDING:
        notice(
            path,
            f"{100 * outside:.3g} % of the mass lies outside the inputs' grid and is left out; "
            "a .csv holds all of it",
        )
    write_image(mass, grid, path)


def write_image(image: Floats, grid: Grid, path: Path) -> None:
    content = _png(image) if image.ndim == 2 else _nifti(image, grid)
    with atomic(path) as scratch:
        packed = path.suffix.lower() == ".gz"
        scratch.write_bytes(gzip.compress(content, 6, mtime=0) if packed else content)


def mass_on_grid(measure: Measure, grid: Grid) -> Floats:
    """Return the mass on the grid, splitting each point among its neighbours to keep its mean."""
    axes, last = len(grid.shape), np.array(grid.shape) - 1
    if measure.dim < axes:
        raise InputError(f"points of dimension {measure.dim} do not fit a grid of {axes} axes")
    places = measure.points[:, :axes] / grid.steps
    places = np.where(np.abs(places - np.rint(places)) < _ROUNDING, np.rint(places), places)
    inside = ((places >= -0.5) & (places <= last + 0.5)).all(axis=1)
    below, beyond = np.divmod(places[inside].clip(0, last), 1)
    mass = np.zeros(grid.shape)
    for corner in product((0, 1), repeat=axes):
        shares = np.where(corner, beyond, 1 - beyond).prod(axis=1)
        cells = np.minimum(below.astype(np.int64) + corner, last)
        np.add.at(mass, tuple(cells.T), shares * measure.weights[inside])
    return mass


def _png(mass: Floats) -> bytes:
    from PIL import Image, PngImagePlugin

    text, content = PngImagePlugin.PngInfo(), io.BytesIO()
    text.add_text(*MASS_MARK)
    levels = np.rint(mass / mass.max() * 65535).astype(np.uint16)
    Image.fromarray(levels).save(content, "PNG", pnginfo=text)
    return content.getvalue()


def _nifti(mass: Floats, grid: Grid) -> bytes:
    import nibabel

    kind = nibabel.Nifti1Image if max(grid.shape) < 2**15 else nibabel.Nifti2Image
    image = kind(mass.astype(np.float32), grid.affine)
    image.set_sform(grid.affine, grid.world)
    image.header.set_xyzt_units(grid.unit)
    if not grid.world:  # or nibabel would declare the affine again as it writes
        image = kind(image.dataobj, None, image.header)
    return image.to_bytes()
