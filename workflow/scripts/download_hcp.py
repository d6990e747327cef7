"""Download enough HCP runs for the number of frames that the dataset `hcp` uses."""

from pathlib import Path
from typing import Any

from rwb.pipeline.script import run_script

from rwb.datasets.downloads.hcp import fetch_runs
from rwb.errors import InputError


def main(source: dict[str, Any], frames: int | None, data_dir: Path) -> None:
    if frames is None:
        raise InputError("datasets.hcp.count must say how many frames to download")
    fetch_runs(data_dir, frames, source["aws_profile"], source["bucket"], source["endpoint"])


run_script(main)
