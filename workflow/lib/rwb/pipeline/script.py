"""What the rules' scripts in workflow/scripts share. Each imports this before any other package.

The import prepares the process for a short job on one core, so nothing else should import it.
"""

import ctypes
import gc
import inspect
import logging
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from rwb.errors import InputError
from rwb.spelling import spelled_for

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3

# Snakemake limits BLAS and OpenMP to a job's one thread, but not Numba. And POT is not to load a
# deep-learning framework.
os.environ["NUMBA_NUM_THREADS"] = "1"
for _backend in ("PYTORCH", "JAX", "CUPY", "TENSORFLOW"):
    os.environ[f"POT_BACKEND_DISABLE_{_backend}"] = "1"
os.environ["MPLBACKEND"] = "agg"  # A notebook passes on its own, which may not be installed here.
# Imports make many objects and no garbage, and searching them takes a fifth of a short job.
gc.disable()
# With these, glibc keeps freed arrays of up to 32 MB, and need not fault their pages in again.
with suppress(AttributeError):
    ctypes.CDLL(None).mallopt(_M_MMAP_THRESHOLD, 32 << 20)
    ctypes.CDLL(None).mallopt(_M_TRIM_THRESHOLD, 128 << 20)


def run_script(main: Callable[..., None], console_level: int = logging.INFO) -> None:
    """Call a script's `main` with the inputs, outputs, params and wildcards that it names.

    Messages go to the rule's log, and from `console_level` up to the console too. Bad input ends
    the job with one line, and any other exception with its traceback.
    """
    snakemake = sys.modules["__main__"].snakemake
    gc.freeze()
    gc.set_threshold(200_000)
    gc.enable()
    if matplotlib := sys.modules.get("matplotlib"):  # No matplotlibrc may change our figures.
        matplotlib.rcdefaults()
    log, console = logging.getLogger("rwb"), logging.StreamHandler()
    log.setLevel(logging.INFO)
    console.setLevel(console_level)
    log.addHandler(console)
    try:
        log.addHandler(
            logging.FileHandler(snakemake.log[0], "w", "utf-8", errors="backslashreplace")
        )
        with spelled_for("config"):
            main(**_arguments(main, snakemake))
    except (InputError, OSError, MemoryError) as error:
        log.error("rwb: error: %s", str(error) or "out of memory")
        sys.exit(1)
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception:
        log.exception("rwb: a job of the rule %s failed", snakemake.rule)
        sys.exit(1)
    finally:
        gc.freeze()  # or all objects would be searched once more at exit


def _arguments(main: Callable[..., None], snakemake: Any) -> dict[str, Any]:
    """Return the rule's values for the parameters of `main`, with paths as they are annotated."""
    sections = snakemake.wildcards, snakemake.params, snakemake.input, snakemake.output
    given = {name: value for section in sections for name, value in section.items()}
    arguments = {}
    for name, parameter in inspect.signature(main).parameters.items():
        if name not in given:
            continue
        value = given[name]
        if parameter.annotation in (Path, Path | None, list[Path]):
            paths = [Path(each) for each in (value if isinstance(value, list) else [value])]
            value = paths if parameter.annotation == list[Path] else next(iter(paths), None)
        arguments[name] = value
    return arguments
