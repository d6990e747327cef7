"""Checked downloads over HTTP, which leave either the whole result or nothing."""

import hashlib
import re
import sys
import time
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from typing import TypeVar
from urllib.parse import unquote, urlsplit

import requests
import urllib3
from tqdm import tqdm

from rwb.datasets.downloads.elsewhere import elsewhere
from rwb.errors import InputError
from rwb.io.atomic import atomic
from rwb.io.guards.errors import naming

TIMEOUT_SECONDS = 30.0  # the longest wait for data; the whole transfer has no time limit
RETRY_PAUSES_SECONDS: tuple[float, ...] = (2, 5, 15)
CHUNK_BYTES = 1 << 16

_CHECKSUM = re.compile(r"md5:[0-9a-f]{32}|sha256:[0-9a-f]{64}|git-blob:[0-9a-f]{40}")
_CUT_ERRORS = (urllib3.exceptions.ProtocolError, urllib3.exceptions.SSLError)
_CONNECTION_ERRORS = (requests.ConnectionError, requests.Timeout, urllib3.exceptions.TimeoutError)

Result = TypeVar("Result")


def fetch(url: str, checksum: str, target: Path) -> None:
    """Download `url` to `target`, unless a file is there already.

    `checksum` is `md5:HEX`, `sha256:HEX` or `git-blob:HEX`. It guards the download only: a file
    already at `target` is the user's, and is not checked.
    """
    if not target.is_file():
        download(url, checksum, target, place_by_hand=target)


def with_retries(
    action: Callable[[], Result],
    is_transient: Callable[[Exception], bool],
    describe: Callable[[Exception], str],
) -> Result:
    """Run `action`, and retry it after a pause if it fails with a transient error."""
    for pause in RETRY_PAUSES_SECONDS:
        try:
            return action()
        except Exception as error:
            if not is_transient(error):
                raise
            print(f"Trying again in {pause:g} s: {describe(error)}", file=sys.stderr)
            time.sleep(pause)
    return action()


def is_transient_status(http_status: int) -> bool:
    return http_status >= 500 or http_status in (408, 429)


def progress_bar(name: str, total_bytes: int | None = None) -> tqdm:
    """Return a bar on standard error, which is redrawn only rarely when that is a log file."""
    return tqdm(
        desc=name,
        total=total_bytes,
        unit="B",
        unit_scale=True,
        mininterval=0.1 if sys.stderr.isatty() else 30,
        miniters=1,  # otherwise tqdm's monitor thread redraws on a schedule of its own
    )


def one_line(error: BaseException) -> str:
    return " ".join(str(error).split()).rstrip(".") or type(error).__name__


def download(url: str, checksum: str, target: Path, place_by_hand: Path) -> None:
    checksum = checksum.lower()
    if not _CHECKSUM.fullmatch(checksum):
        raise InputError(
            f"The checksum of {url} must be md5:HEX, sha256:HEX or git-blob:HEX "
            f"with 32, 64 or 40 digits, not {checksum!r}"
        )
    try:
        with atomic(target) as scratch:
            encoding = with_retries(lambda: _transfer(url, scratch), _is_transient, _describe)
            # Some servers compress a file unasked; others call a .gz file "encoded" and send it as
            # is.
            if encoding and _checksum_of(scratch, checksum) != checksum:
                _decode(scratch, encoding)
            _verify(scratch, checksum)
    except (OSError, ValueError, urllib3.exceptions.HTTPError) as error:
        raise InputError(
            f"Cannot download {url}: {_describe(error)}. "
            f"{elsewhere(place_by_hand.name, place_by_hand.parent)}"
            f"Get {file_name(url)} by hand and put it at {place_by_hand}"
        ) from error


def _transfer(url: str, path: Path) -> str | None:
    """Store the body as it was sent, and return its Content-Encoding."""
    headers = {"Accept-Encoding": "identity"}
    with requests.get(url, headers=headers, timeout=TIMEOUT_SECONDS, stream=True) as response:
        response.raise_for_status()
        size = response.raw.length_remaining
        with path.open("wb") as file, progress_bar(file_name(url), size) as bar:
            for chunk in response.raw.stream(CHUNK_BYTES, decode_content=False):
                bar.update(file.write(chunk))
        return response.headers.get("Content-Encoding")


def _decode(path: Path, encoding: str) -> None:
    with path.open("rb") as sent, atomic(path) as scratch, scratch.open("wb") as file:
        body = urllib3.HTTPResponse(sent, {"Content-Encoding": encoding}, preload_content=False)
        file.writelines(body.stream(CHUNK_BYTES, decode_content=True))


def _verify(path: Path, checksum: str) -> None:
    found = _checksum_of(path, checksum)
    if found == checksum:
        return
    with path.open("rb") as file:
        opening = file.read(1024).lower()
    if b"<html" in opening or b"<!doctype html" in opening:
        raise InputError("the server sent a web page instead of the file")
    raise InputError(f"its checksum is {found}, not {checksum}")


def _checksum_of(path: Path, like: str) -> str:
    kind = like.partition(":")[0]
    digest = hashlib.new("sha1" if kind == "git-blob" else kind, usedforsecurity=False)
    if kind == "git-blob":
        digest.update(f"blob {path.stat().st_size}\0".encode())
    with path.open("rb") as file:
        return f"{kind}:{hashlib.file_digest(file, lambda: digest).hexdigest()}"


def _is_transient(error: Exception) -> bool:
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return is_transient_status(error.response.status_code)
    return isinstance(error, (*_CUT_ERRORS, *_CONNECTION_ERRORS))


def _describe(error: Exception) -> str:
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return f"the server answered {error.response.status_code} {error.response.reason}"
    if isinstance(error, urllib3.exceptions.DecodeError):
        return "the file came damaged"
    if isinstance(error, _CUT_ERRORS):
        return "the connection was cut"
    if not isinstance(error, _CONNECTION_ERRORS):
        return one_line(error)
    # requests buries the socket's own short message under several layers of wrappers.
    root: BaseException = error
    while root.__context__ is not None:
        root = root.__context__
    if isinstance(root, TimeoutError):
        return f"the server was silent for {TIMEOUT_SECONDS:g} s"
    return f"the connection failed ({one_line(root)})"


def file_name(url: str) -> str:
    with naming(url, ValueError):
        return PurePosixPath(unquote(urlsplit(url).path)).name
