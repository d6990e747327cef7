"""`rwb run`: Snakemake, on the workflow that comes with the package."""

import os
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import NoReturn

from rwb.errors import InputError
from rwb.pipeline.locations import ROOT


def run(options: list[str]) -> NoReturn:
    """Replace this process with Snakemake, which then handles signals and the exit status."""
    _check_config_files(options)
    located = []
    for before, option in zip(["", *options], options, strict=False):
        flag, equals, name = option.rpartition("=")
        located.append(flag + equals + _profile(name) if "--profile" in (before, flag) else option)
    snakemake = [sys.executable, "-m", "snakemake", "--snakefile", str(ROOT / "Snakefile")]
    os.execv(sys.executable, [*snakemake, *located])


def _check_config_files(options: list[str]) -> None:
    """Locate a syntax error in a --configfile, which Snakemake reads before the workflow."""
    parser = ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--configfile", "--configfiles", nargs="*", type=Path, default=[])
    for file in filter(Path.is_file, parser.parse_known_args(options)[0].configfile):
        from rwb.pipeline.config_file import check_config_file

        try:
            check_config_file(file)
        except InputError as error:
            sys.exit(str(error))


def _profile(name: str) -> str:
    """Return a profile's path, preferring one in the current folder to the packaged one."""
    places = Path(name), Path("profiles", name), ROOT / name, ROOT / "profiles" / name
    return next((str(path.absolute()) for path in places if (path / "config.yaml").exists()), name)
