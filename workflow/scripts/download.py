"""Download one file of a dataset."""

from pathlib import Path

from rwb.pipeline.script import run_script

from rwb.datasets.downloads.fetch import fetch


def main(url: str, checksum: str, out: Path) -> None:
    fetch(url, checksum, out)


run_script(main)
