"""The table of readers, which holds all that the rest of the package knows about each.

A reader is an entry here and a module in `io/readers`, whose function `items(path, source, seed)`
yields the `Item`s of one file. It reports bad input by raising an `InputError`, to which the
caller adds the name of the file.
"""

from pathlib import Path
from typing import Literal, NamedTuple

from rwb.errors import InputError


class Reader(NamedTuple):
    module: str
    holds: Literal["tables", "pictures", "surfaces", "volumes"]
    endings: tuple[str, ...]  # the usual endings of its file names, in lower case
    rarer: tuple[str, ...] = ()  # endings that select this reader only if no usual one is found
    # Endings that often mark other files, so read only if a folder has no usual or rarer one.
    last_resort: tuple[str, ...] = ()
    own_labels: bool = False  # whether items have labels; if not, the folder's name is the label
    has_label_files: bool = False  # whether the labels are in a file beside the items
    # The optional package that opens a dataset by its folder and name. envs/ has a file for it.
    package: str | None = None
    # About three times the usual time to read and discretize, for splitting a dataset into jobs.
    seconds_per_item: float = 0.02
    seconds_per_mb: float = 1

    @property
    def normalize(self) -> bool:
        """Tell whether the items are scaled into the unit ball by default."""
        return self.holds == "surfaces"

    @property
    def view(self) -> str:
        """Return how the points are drawn, unless a dataset has the key `view`."""
        return {"pictures": "image", "volumes": "volume"}.get(self.holds, "plain")

    @property
    def all_endings(self) -> tuple[str, ...]:
        return self.endings + self.rarer + self.last_resort


def _endings(words: str) -> tuple[str, ...]:
    return tuple(f".{word}" for word in words.split())


FCS = _endings("fcs lmd")
HDF5 = _endings("h5 hdf5")
WORKBOOKS = _endings("xlsx xlsm xls")  # .xls may be text; the old binary format is refused
# The still formats that Pillow decodes by itself. Photo CD is left out: .pcd means a point cloud.
_RARER_PICTURES = _endings(
    "apng avif blp bw cur dcx dds dib fit fits ftc ftu gbr gif icb icns ico im j2c j2k jfif "
    "jp2 jpc jpe jpf jpx mpo msp pbm pcx pfm pgm pnm ppm psd pxr qoi ras rgb rgba sgi tga "
    "vda vst webp xbm xpm"
)
_RARER_TABLES = _endings("pts asc csv.gz tsv.gz txt.gz dat.gz xyz.gz pts.gz asc.gz")

READERS = {
    "idx": Reader(
        "rwb.io.readers.pictures.idx",
        "pictures",
        ("-ubyte", "-ubyte.gz", ".idx", ".idx.gz"),
        own_labels=True,
        has_label_files=True,
        seconds_per_mb=30,
    ),
    "images": Reader(
        "rwb.io.readers.pictures.images",
        "pictures",
        _endings("png tif tiff jpg jpeg bmp"),
        _RARER_PICTURES,
        _endings("npy npz"),
        seconds_per_mb=30,
    ),
    "torchvision": Reader(
        "rwb.io.readers.pictures.torchvision",
        "pictures",
        (),
        own_labels=True,
        package="torchvision",
        seconds_per_mb=3,
    ),
    "meshes": Reader(
        "rwb.io.readers.meshes.reader",
        "surfaces",
        _endings("off obj stl ply txt"),
        _endings("coff noff cnoff"),
        HDF5,
        seconds_per_item=0.08,
    ),
    "nifti": Reader(
        "rwb.io.readers.volumes", "volumes", _endings("nii nii.gz"), seconds_per_mb=0.3
    ),
    "points": Reader(
        "rwb.io.readers.points",
        "tables",
        _endings("csv tsv txt dat xyz npy npz") + FCS,
        _RARER_TABLES,
        WORKBOOKS + HDF5,
    ),
}


def has_own_labels(path: Path, reader: str) -> bool:
    """Return whether the file's items have their own labels, rather than their folder's name."""
    return READERS[reader].own_labels or path.name.lower().endswith(HDF5)


def reader_named(name: str) -> Reader:
    if name not in READERS:
        raise InputError(f"there is no reader {name!r}; the readers are {', '.join(READERS)}")
    return READERS[name]
