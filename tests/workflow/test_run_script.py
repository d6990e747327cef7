"""`./run`, with a stand-in for Python that installs nothing."""

import os
import shutil
import subprocess

import pytest

from projects import ROOT

PYTHON = """#!/bin/sh
if [ "$2" = venv ]; then
  echo made >> "$4.log"
  sleep 0.3
  mkdir -p "$4/bin" && cp "$0" "$4/bin/python"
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
