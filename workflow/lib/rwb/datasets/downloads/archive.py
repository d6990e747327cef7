"""Downloading a ZIP archive and extracting one of its folders atomically."""

import shutil
import stat
import zipfile
import zlib
from pathlib import Path, PurePosixPath, PureWindowsPath
from tempfile import TemporaryDirectory

from rwb.datasets.downloads.fetch import download, file_name, one_line
from rwb.errors import InputError
from rwb.io.atomic import atomic

# zipfile raises RuntimeError for an encrypted member or an unknown kind of compression.
_UNPACKING_ERRORS = (OSError, ValueError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error)


def fetch_archive(url: str, checksum: str, members: str, folder: Path) -> None:
    """Unpack the directory `members` of the ZIP at `url` to `folder / members`, if that is empty.

    A ZIP in `folder` under the URL's file name is used instead of the network, and is kept.
    A downloaded one is deleted.
    """
    if _escapes(members) or not PurePosixPath(members).parts:
        raise InputError(f"{members!r} must name a folder inside the archive {url}")
    destination = folder / members
    users_archive = folder / file_name(url)
    try:
        if destination.is_dir() and any(destination.iterdir()):
            return
        # Beside the destination, so that the last step is a rename within one file system.
        destination.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".partial-", dir=destination.parent) as scratch:
            archive, source = users_archive, str(users_archive)
            if not users_archive.is_file():
                archive, source = Path(scratch, "archive.zip"), url
                download(url, checksum, archive, place_by_hand=users_archive)
            unpacked = Path(scratch, "unpacked")
            try:
                _unpack(archive, members, unpacked)
            except _UNPACKING_ERRORS as error:
                raise InputError(
                    f"Cannot unpack {source}: {one_line(error)}. Put a good copy at "
                    f"{users_archive} by hand, or the files of its {members} in {destination}"
                ) from error
            unpacked.replace(destination)
    except OSError as error:
        raise InputError(
            f"Cannot write {destination}: {one_line(error)}. "
            f"Put the files of {members} from {url} there by hand"
        ) from error


def _unpack(archive: Path, members: str, destination: Path) -> None:
    prefix = members.rstrip("/") + "/"
    with zipfile.ZipFile(archive) as zipped:
        files = [
            member
            for member in zipped.infolist()
            if member.filename.startswith(prefix) and not member.is_dir()
        ]
        if not files:
            raise InputError(f"it has no files in {prefix}")
        for member in files:
            name = member.filename.removeprefix(prefix)
            if _escapes(name) or stat.S_ISLNK(member.external_attr >> 16):
                raise InputError(f"its member {member.filename!r} is a link or leaves its folder")
            with (
                zipped.open(member) as packed,
                atomic(destination / name) as scratch,
                scratch.open("wb") as file,
            ):
                shutil.copyfileobj(packed, file)


def _escapes(name: str) -> bool:
    path = PureWindowsPath(name)  # knows both kinds of slash, and drive letters
    return bool(path.anchor) or ".." in path.parts
