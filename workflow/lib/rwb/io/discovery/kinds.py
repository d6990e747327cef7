"""What kind of file a path is, by its name and at most its first lines."""

import re
import zlib
from collections.abc import Iterable
from pathlib import Path

from rwb.io.formats import READERS
from rwb.io.guards import raw

_NOT_DATA = re.compile(
    r"(readme|licen[cs]e)(\.(txt|md|rst))?$|(thumbs\.db|desktop\.ini)$|~\$|\."
    r"|(filelist|(modelnet\d+_)?shape_names|modelnet\d+_(train|test)|(train|test)_files)\.txt$",
    re.IGNORECASE,
)
_ROW_OF_NUMBERS = re.compile(
    rb"^[\s\"]*[-+.,\deE]*\d[\s\"]*$|\d\"?[,;\t ]+\"?[-+]?\.?\d[-+.\deE]*\"?\s*(?:[,;\t]|$)", re.M
)


def ending_in(files: Iterable[Path], endings: tuple[str, ...]) -> list[Path]:
    return [path for path in files if path.name.lower().endswith(endings)]


def is_aside(path: Path) -> bool:
    """Return whether the file is not data, such as a README, a licence or a hidden file."""
    return bool(_NOT_DATA.match(path.name))


def is_text(path: Path) -> bool:
    return path.suffix.lower() == ".txt"


def holds_numbers(path: Path) -> bool:
    """Return whether the file may be a table of numbers, rather than just a note."""
    try:
        with raw.open_unpacked(path) as file:
            start = file.read(20_000).replace(b"\0", b"").replace(b"\r", b"\n")
    except (OSError, EOFError, zlib.error):
        return True  # its reader will say what is wrong with it
    lines = [line for line in start.split(b"\n") if line.strip()]
    with_digits = sum(bool(re.search(rb"(^|[\s,;\"])[-+]?\.?\d", line)) for line in lines)
    is_mostly_numbers = with_digits > max(2, 0.8 * len(lines))
    return not lines or is_mostly_numbers or any(_ROW_OF_NUMBERS.search(at[:200]) for at in lines)


def is_animation(path: Path) -> bool:
    from PIL import Image

    try:
        with Image.open(path, formats=("GIF", "PNG", "WEBP")) as image:
            return bool(getattr(image, "is_animated", False))
    except Exception:  # its reader will say what is wrong with it
        return False


def reader_of(path: Path) -> str:
    """Return the name of the reader for a file with a known suffix."""
    if is_text(path):
        return "meshes" if _is_resampled_modelnet(path) else "points"
    fitting = (name for name, its in READERS.items() if ending_in([path], its.endings + its.rarer))
    return next(fitting, "points")


def idx_name(path: Path) -> str:
    return path.name.lower().removesuffix(".gz").replace(".idx", "-idx")


def idx_folder(path: Path) -> Path:
    """Return the folder of an IDX file's dataset. Kaggle puts each file into one of its own."""
    folder = path.parent if path.parent.name else path.absolute().parent
    return folder.parent if idx_name(folder) == idx_name(path) else path.parent


def _is_resampled_modelnet(path: Path) -> bool:
    if not re.fullmatch(r"[a-z_]+_\d{4}", path.stem):
        return False
    with path.open("rb") as file:
        return bool(re.fullmatch(rb"([-+.\de]+,){5}[-+.\de]+\s*", file.readline(1000)))
