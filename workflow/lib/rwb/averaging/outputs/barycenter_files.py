"""Write a barycenter to a file, in the format that its name asks for."""

from pathlib import Path

from rwb.arrays import Floats
from rwb.averaging.options import names_for_clusters
from rwb.averaging.outputs import tables
from rwb.averaging.prepare import Inputs
from rwb.averaging.solve import Solution
from rwb.errors import InputError
from rwb.io.atomic import write_text
from rwb.io.guards.notices import log
from rwb.io.writers.clouds import write_npy, write_npz, write_ply
from rwb.io.writers.rasters import check_raster, is_raster, write_image, write_raster
from rwb.measures import Measure
from rwb.spelling import option

CLOUDS = (".ply", ".npy", ".npz")
_PICTURES = (".png", ".pdf", ".svg")


def files_for(path: Path, clusters: int | None) -> list[Path]:
    """Return the files to write: one CSV for all clusters, or another kind of file for each."""
    holds_one = is_raster(path) or path.suffix.lower() in CLOUDS
    return (
        list(map(path.with_name, names_for_clusters(path.name, clusters))) if holds_one else [path]
    )


def check_format(inputs: Inputs, path: Path) -> None:
    """Raise InputError if the file's format cannot hold the barycenter of these inputs."""
    check_raster(inputs.grid, path)
    suffix, dim = path.suffix.lower(), inputs.given.dim
    if suffix == ".ply" and dim > 3:
        raise InputError(f"{path}: a PLY holds 3 coordinates, not {dim}; use .csv, .npy or .npz")
    if suffix == ".npy" and len({*inputs.given.axes, "weight"}) <= dim:
        raise InputError(f"{path}: two of its fields would have the same name; use .npz")


def check_picture(path: Path) -> None:
    if path.suffix.lower() not in _PICTURES:
        raise InputError(f"{path}: a plot must end in {', '.join(_PICTURES)}")


def write_barycenters(solution: Solution, images: list[Floats], files: list[Path]) -> None:
    """Write the barycenters, or their filled `images` if there are any and the format suits."""
    path, grid = files[0], solution.inputs.grid
    measures = [solution.in_own_units(each) for each in solution.barycenters]
    if images and grid and is_raster(path):
        for image, file in zip(images, files, strict=True):
            write_image(image, grid, file)
    elif is_raster(path):
        for measure, file in zip(measures, files, strict=True):
            write_raster(measure, grid, file)
        _say_if_specks(solution, path)
    elif path.suffix.lower() in CLOUDS:
        for measure, file in zip(measures, files, strict=True):
            _write_cloud(measure, file)
    else:
        write_text(path, tables.as_text(tables.barycenter(solution)))


def _write_cloud(measure: Measure, path: Path) -> None:
    if path.suffix.lower() == ".ply":
        write_ply(measure, path)
    elif path.suffix.lower() == ".npy":
        write_npy(measure, measure.axes, path)
    else:
        write_npz(measure, path)


def _say_if_specks(solution: Solution, path: Path) -> None:
    assert solution.inputs.grid is not None
    axes, usual = (
        len(solution.inputs.grid.shape),
        solution.inputs.whole_points / len(solution.shares),
    )
    atoms = max(int((each.weights > 0).sum()) for each in solution.barycenters)
    if 2**axes * atoms < usual / 2:  # an atom marks the 2**axes pixels around it
        log.warning(
            f"{path}: the average is only {atoms:,} specks, where an input has {usual:,.0f} "
            f"{'pixels' if axes == 2 else 'voxels'}; {option('fill', True)} makes it whole"
        )
