"""`rwb run`: Snakemake, on the workflow that comes with the package."""

import os
import sys
from pathlib import Path
from typing import NoReturn

from rwb.pipeline.locations import ROOT


def run(options: list[str]) -> NoReturn:
    """Become Snakemake, so that signals and the exit status are its own."""
    located = []
    for before, option in zip(["", *options], options, strict=False):
        flag, equals, name = option.rpartition("=")
        located.append(flag + equals + _profile(name) if "--profile" in (before, flag) else option)
    snakemake = [sys.executable, "-m", "snakemake", "--snakefile", str(ROOT / "Snakefile")]
    os.execv(sys.executable, [*snakemake, *located])


def _profile(name: str) -> str:
    """A profile in the current folder comes before the packaged one of that name."""
    places = Path(name), Path("profiles", name), ROOT / name, ROOT / "profiles" / name
    return next((str(path.absolute()) for path in places if (path / "config.yaml").exists()), name)
