"""Formats that users have and rwb does not read, and what to convert each to."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from rwb.errors import InputError
from rwb.io.formats import READERS


class _Format(NamedTuple):
    name: str
    suffixes: str
    start: bytes | None  # a pattern for the first bytes, where they are unmistakable
    target: str


_LONG_TABLE = "CSV with the columns measure, x and y (and z), and a row for each landmark"
_SPECTRUM = "CSV with a column of positions and one named weight"
_FORMATS = [
    _Format("a TPS landmark file", "tps", rb"(\xef\xbb\xbf)?\s*(?i:LM3?)\s*=\s*\d", _LONG_TABLE),
    _Format("an NTS landmark file", "nts", None, _LONG_TABLE),
    _Format("a Morphologika file", "", rb"(?i:.*\[individuals\].*\[landmarks\])", _LONG_TABLE),
    _Format("a 3D Slicer markups file", "fcsv", None, "CSV with the columns x, y and z"),
    _Format("a NetCDF file", "nc nc4 cdf netcdf", rb"CDF[\x01\x02\x05]", "CSV or .npy"),
    _Format("a GRIB file", "grib grib2 grb grb2", None, "CSV or .npy"),
    _Format("a mass spectrometry file", "mzml mzxml imzml mzdata mgf", None, _SPECTRUM),
    _Format("a JCAMP-DX or SPC spectrum", "jdx dx jcamp spc", rb"##TITLE=.*##JCAMP", _SPECTRUM),
    _Format("a molecule file", "pdb cif mmcif mol mol2 sdf gro", None, "XYZ or CSV"),
    _Format(
        "a file of sequences", "fasta fa faa fna fastq fq sam bam vcf", None, "a CSV of counts"
    ),
    _Format("a FlowJo or Gating-ML workspace", "wsp jo acs", None, "FCS, by exporting the events"),
    _Format("a map or track", "shp gpkg kml kmz gpx", None, "CSV with latitude and longitude"),
    _Format("a database", "sqlite sqlite3 db duckdb mdb accdb", rb"SQLite format 3\0", "CSV"),
    _Format("a Matrix Market, ARFF or ROOT file", "mtx arff root", rb"%%MatrixMarket", "CSV"),
    _Format("an MRC volume", "mrc mrcs ccp4", None, "NIfTI"),
    _Format("a GIFTI surface or a tractogram", "gii trk tck", None, "PLY or CSV"),
    _Format("a sound or video file", "wav flac mp3 mp4 avi mov mkv", None, "CSV or PNG frames"),
    _Format("a PCD point cloud", "pcd", rb"# \.PCD|VERSION \S+\s+FIELDS", "PLY (pcl_pcd2ply)"),
    _Format("a DICOM file", "dcm dicom ima", rb".{128}DICM", "NIfTI (dcm2niix)"),
    _Format("a LAS or LAZ point cloud", "las laz", rb"LASF", "PLY or CSV"),
    _Format("an E57 point cloud", "e57", rb"ASTM-E57", "PLY or CSV"),
    _Format("an ESRI ASCII grid", "", rb"(?i:ncols)\s+\d+\s+(?i:nrows)", "TIFF or XYZ"),
    _Format("an old or encrypted Excel file", "xls xlsb", rb"\xd0\xcf\x11\xe0", ".xlsx or CSV"),
    _Format("an OpenDocument file", "ods", rb"PK.{28}mimetypeapplication/vnd", ".xlsx or CSV"),
    _Format("a Numbers file", "numbers", None, ".xlsx or CSV"),
    _Format("a MATLAB file", "mat", rb"MATLAB \d\.\d MAT-file", "CSV or .npy"),
    _Format("a Parquet or Arrow file", "parquet feather arrow", rb"PAR1\x15|ARROW1\0", "CSV"),
    _Format("a file of R, SPSS, Stata or SAS", "rds rda rdata sav dta sas7bdat", None, "CSV"),
    _Format("an AnnData or Loom file", "h5ad loom", None, "CSV"),
    _Format("a JSON file", "json jsonl geojson", None, "CSV"),
    _Format("a pickle", "pkl pickle pt pth joblib", None, ".npy or CSV"),
    _Format("an NRRD volume", "nrrd nhdr", rb"NRRD000", "NIfTI"),
    _Format("a MetaImage volume", "mha mhd", rb"ObjectType = Image", "NIfTI"),
    _Format("an Analyze, MGH or MINC volume", "hdr img mgh mgz mnc", None, ".nii or .nii.gz"),
    _Format("a VTK file", "vtk vtp vtu vti", rb"# vtk DataFile", "PLY or NIfTI"),
    _Format("a glTF scene", "gltf glb", rb"glTF\x02\0", "PLY, OBJ or STL"),
    _Format("a CAD or scene file", "step stp iges igs fbx dae 3ds 3mf blend", None, "STL or PLY"),
    _Format("a HEIC picture", "heic heif", rb".{4}ftyphei[cx]", "PNG or JPEG"),
    _Format("a PDF, PostScript or SVG drawing", "pdf eps ps svg", rb"%PDF-|%!PS", "PNG"),
    _Format("a camera's or microscope's raw file", "cr2 nef arw dng czi nd2 lif", None, "TIFF"),
    _Format(
        "an archive",
        "zip tar tgz 7z rar bz2 xz zst",
        rb"BZh\d1AY&SY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar[\0 ]",
        "plain files, by unpacking it",
    ),
]


def check_content(start: bytes) -> None:
    """Raise an error if a file's first 512 bytes show an unsupported format."""
    for form in _without_reader():
        if form.start and re.match(form.start, start, re.DOTALL):
            raise _refusal(form)


def check_name(path: Path) -> None:
    """Refuse an unsupported suffix. This is weak evidence, so use it only to explain a failure."""
    suffix = path.name.lower().removesuffix(".gz").rpartition(".")[2]
    for form in _without_reader():
        if suffix in form.suffixes.split():
            raise _refusal(form)


@contextmanager
def explaining(path: Path) -> Iterator[None]:
    """Name the format in the error if a reader refuses a file with an unsupported suffix."""
    try:
        yield
    except InputError:
        if not path.name.lower().endswith(".xls"):  # which is read if it is text
            check_name(path)
        raise


def _without_reader() -> list[_Format]:
    """Return the formats of which no reader lists a suffix among its usual endings."""
    read = {ending.lstrip(".") for reader in READERS.values() for ending in reader.endings}
    return [form for form in _FORMATS if read.isdisjoint(form.suffixes.split())]


def _refusal(form: _Format) -> ValueError:
    return InputError(f"this is {form.name}, which rwb does not read; convert it to {form.target}")
