"""Run a job where rwb is not installed, as `python THIS_FOLDER --task JSON …`."""

import sys
from importlib import import_module
from pathlib import Path

if __name__ == "__main__":
    sys.path[0] = str(Path(__file__).resolve().parents[1])
    import_module("isolated.runner").main()
