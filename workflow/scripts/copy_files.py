"""Copy each input file to its output path."""

import shutil
from pathlib import Path

from rwb.pipeline.script import run_script

from rwb.io.atomic import atomic


def main(originals: list[Path], out: list[Path]) -> None:
    for original, copy in zip(originals, out, strict=True):
        with atomic(copy) as scratch:
            shutil.copyfile(original, scratch)


run_script(main)
