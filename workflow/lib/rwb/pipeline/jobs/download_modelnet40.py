"""The chair meshes of ModelNet40."""

from pathlib import Path

from rwb.datasets.downloads.archive import fetch_archive


def run(url: str, checksum: str, data_dir: Path) -> None:
    fetch_archive(url, checksum, "ModelNet40/chair", data_dir)
