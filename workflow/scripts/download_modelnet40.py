"""Download the chair meshes of ModelNet40."""

from pathlib import Path

from rwb.pipeline.script import run_script

from rwb.datasets.downloads.archive import fetch_archive


def main(source: dict[str, str], data_dir: Path) -> None:
    fetch_archive(source["url"], source["checksum"], "ModelNet40/chair", data_dir)


run_script(main)
