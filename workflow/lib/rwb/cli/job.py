"""The entry of every rule: python job.py TASK LOG --input FILE… --output FILE…

It is run by its path, and imports the package from beside itself. That way a job runs the same code
as the Snakefile, also in a conda environment or where the package is not installed.
"""

import argparse
import gc
import importlib
import importlib.util
import json
import logging
import os
import sys
from pathlib import Path
from types import ModuleType

# Jobs run side by side, each on one core; and POT is not to load a deep-learning framework.
ENVIRONMENT = [
    *(f"{pool}_NUM_THREADS" for pool in ("OMP", "OPENBLAS", "MKL", "NUMBA")),
    "VECLIB_MAXIMUM_THREADS",
    *(f"POT_BACKEND_DISABLE_{name}" for name in ("PYTORCH", "JAX", "CUPY", "TENSORFLOW")),
]


def main() -> int:
    parser = argparse.ArgumentParser()
    parser.add_argument("task", type=json.loads)
    parser.add_argument("log", type=Path)
    parser.add_argument("--input", nargs="*", type=Path, default=[])
    parser.add_argument("--output", nargs="*", type=Path, default=[])
    given = parser.parse_args()
    os.environ.update(dict.fromkeys(ENVIRONMENT, "1"))
    job, _ = given.task.pop("job"), given.task.pop("code")

    log = logging.getLogger("rwb")
    log.addHandler(logging.StreamHandler())
    try:
        log.addHandler(logging.FileHandler(given.log, "w", encoding="utf-8"))
        _import_quickly(f"rwb.cli.jobs.{job}").run(given.input, given.output, **given.task)
    except (ValueError, OSError) as error:
        log.error("rwb: error: %s", error)
        return 1
    except KeyboardInterrupt:
        return 130
    except Exception:
        log.exception("rwb: the job %s failed", job)
        return 1
    return 0


def _import_quickly(name: str) -> ModuleType:
    """Imports make many objects and no garbage, and searching them takes a fifth of a short job."""
    gc.disable()
    module = importlib.import_module(name)
    gc.freeze()
    gc.set_threshold(200_000)
    gc.enable()
    return module


def _import_package() -> None:
    spec = importlib.util.spec_from_file_location("rwb", Path(__file__).parents[1] / "__init__.py")
    assert spec is not None and spec.loader is not None
    sys.modules["rwb"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules["rwb"])


if __name__ == "__main__":
    _import_package()
    status = main()
    gc.freeze()  # or they would all be searched once more at exit
    sys.exit(status)
