"""One file of a dataset."""

from pathlib import Path

from rwb.datasets.downloads.fetch import fetch


def run(url: str, checksum: str, out: Path) -> None:
    fetch(url, checksum, out)
