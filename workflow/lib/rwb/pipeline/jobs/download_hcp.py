"""As many HCP runs as the dataset `hcp` takes frames from."""

from pathlib import Path

from rwb.datasets.downloads.hcp import fetch_runs
from rwb.errors import InputError


def run(
    aws_profile: str,
    bucket: str,
    endpoint: str | None,
    frames: int | None,
    data_dir: Path,
) -> None:
    if frames is None:
        raise InputError("datasets.hcp.count must say how many frames to download")
    fetch_runs(data_dir, frames, aws_profile, bucket, endpoint)
