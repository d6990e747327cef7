"""Points on the surface of a mesh, or those of a point cloud."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from rwb.errors import InputError
from rwb.io.formats import HDF5
from rwb.io.guards import raw
from rwb.io.guards.notices import notice
from rwb.io.guards.origin import check_origin
from rwb.io.readers.item import Item
from rwb.io.readers.meshes.mesh import Mesh, check_size
from rwb.io.readers.meshes.obj import parse_obj
from rwb.io.readers.meshes.off import parse_off
from rwb.io.readers.meshes.ply import parse_ply
from rwb.io.readers.meshes.polygons import triangulate
from rwb.io.readers.meshes.stl import parse_stl
from rwb.io.readers.meshes.surface import Surface
from rwb.io.readers.source import Source
from rwb.measures import Floats, Measure

_PARSERS = {".obj": parse_obj, ".stl": parse_stl, ".ply": parse_ply}
_PARSERS |= dict.fromkeys((".off", ".coff", ".noff", ".cnoff"), parse_off)


def items(path: Path, source: Source, seed: int) -> Iterator[Item]:
    if path.suffix.lower() in HDF5:
        from rwb.io.readers import points

        yield from points.items(path, source, seed)
    else:
        yield Item(partial(_read, path, source, seed))


def _read(path: Path, source: Source, seed: int) -> Measure:
    suffix = path.suffix.lower()
    if suffix == ".txt":
        return _resampled(path, source)
    if suffix not in _PARSERS:
        raise InputError("a mesh's name must end in .off, .obj, .stl, .ply or .txt")
    mesh = _PARSERS[suffix](raw.read_bytes(path))
    if not len(mesh.vertices):
        raise InputError("the mesh is empty: it has no vertices")
    if np.max(mesh.sizes, initial=0) < 3:
        return _cloud(mesh, path)
    surface = Surface(_triangles(mesh, path), source.surface_points, seed, source.sampling)
    # Only normalizing needs the faces, which a whole dataset must not keep in memory.
    return Measure(surface.points) if source.normalize is False else surface


def _cloud(mesh: Mesh, path: Path) -> Measure:
    check_size(len(mesh.vertices), "vertices")
    seen = np.isfinite(mesh.vertices).all(axis=1)
    if not seen.any():
        raise InputError("the cloud is empty: all of its points are NaN or infinite")
    if holes := np.count_nonzero(~seen):
        notice(path, f"points that are NaN or infinite are left out: {holes:,} of {seen.size:,}")
    if mesh.weights is None:
        return Measure(mesh.vertices[seen])
    notice(path, "its points are weighed by their property `weight`")
    return Measure(mesh.vertices[seen], mesh.weights[seen])


def _triangles(mesh: Mesh, path: Path) -> Floats:
    sizes, corners = np.asarray(mesh.sizes), np.asarray(mesh.corners)
    check_size(int(np.maximum(sizes - 2, 0).sum()), "triangles")
    if not (corners.min() >= 0 and corners.max() < len(mesh.vertices)):
        raise InputError("a face names a vertex that the file does not hold")
    corners = corners.astype(np.int64, copy=False)
    finite = np.isfinite(mesh.vertices)
    if (at_hole := ~finite[corners].all(axis=1)).any():
        if finite[corners[at_hole], 2].any():  # a hole in a scan has no depth
            raise InputError("a face has a vertex whose x or y is NaN or infinite, but not its z")
        whole = np.bincount(np.repeat(np.arange(len(sizes)), sizes), at_hole, len(sizes)) == 0
        lost = f"{np.count_nonzero(~whole):,} of {len(sizes):,}"
        notice(path, f"faces at points that are NaN or infinite are left out: {lost}")
        sizes, corners = sizes[whole], corners[np.repeat(whole, sizes)]
    if len(mesh.vertices) < len(corners):  # else each face has its own, and they heap up anyway
        check_origin(mesh.vertices[np.unique(corners)], path)
    return triangulate(mesh.vertices, sizes, corners)


def _resampled(path: Path, source: Source) -> Measure:
    """Read the first points of a file of the resampled ModelNet release, without their normals."""
    from rwb.io.readers.tables.table import read_table  # meshes proper need no pandas

    count = source.surface_points
    table = read_table(path, source, max_lines=count + 100)  # with room for a title and a header
    if table.weights is not None or table.measures is not None:
        raise InputError("it has a weight or measure column, which only the points reader takes")
    points = table.points[:count]
    if points.shape[1] not in (3, 6):
        raise InputError(f"it has {points.shape[1]} columns, not x,y,z or x,y,z,nx,ny,nz")
    if len(points) < count:
        raise InputError(
            f"it gives {len(points)} points, but surface_points is {count}; is it truncated?"
        )
    return Measure(points[:, :3])
