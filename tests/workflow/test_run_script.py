"""`./run`, with a stand-in for Python that installs nothing."""

import os
import shutil
import subprocess
import sys

import pytest

from forms import put
from projects import ROOT, call

PYTHON = """#!/bin/sh
if [ "$2" = venv ]; then
  echo made >> "$4.log"
  sleep 0.3
  mkdir -p "$4/bin" && cp "$0" "$4/bin/python"
elif [ "${2#import sysconfig}" != "$2" ]; then
  dirname "$0"
fi
"""


@pytest.mark.skipif(not shutil.which("flock"), reason="needs flock")
def test_two_first_calls_at_once_install_once(tmp_path):
    for name in ("run", "pyproject.toml", "envs/requirements.txt"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    (tmp_path / "python3").write_text(PYTHON)
    (tmp_path / "python3").chmod(0o755)
    environment = os.environ | {"PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"}

    calls = [subprocess.Popen([tmp_path / "run", "true"], env=environment) for _ in range(2)]

    assert [call.wait() for call in calls] == [0, 0]
    assert (tmp_path / ".venv.log").read_text() == "made\n"


@pytest.mark.slow
def test_the_pins_come_before_a_modules_packages_which_stay_available(tmp_path):
    """Only pip is a stand-in here. It installs one module, unless PYTHONPATH has that already."""
    shutil.copy(ROOT / "run", tmp_path)
    for name in "pyproject.toml", "envs/requirements.txt", "module/pinned.py", "module/extra.py":
        put(tmp_path / name, b"")
    pip = "import importlib.util as u, sysconfig as s\n"
    pip += "u.find_spec('pinned') or open(s.get_path('purelib') + '/pinned.py', 'w')\n"
    put(tmp_path / "pip.py", pip.encode())  # `python -m pip` looks in the current folder first
    without_pip = f'[ "$2" = venv ] && set -- "$@" --without-pip\nexec "{sys.executable}" "$@"\n'
    put(tmp_path / "bin/python3", f"#!/bin/sh\n{without_pip}".encode()).chmod(0o755)
    paths = {"PATH": f"{tmp_path}/bin:{os.environ['PATH']}", "PYTHONPATH": f"{tmp_path}/module"}
    program = "import extra, pinned; print(pinned.__file__)"
    assert (
        ".venv"
        in call(["./run", "python", "-c", program], tmp_path, env=os.environ | paths).split()[-1]
    )
