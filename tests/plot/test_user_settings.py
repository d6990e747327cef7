"""The user's settings of Matplotlib change no picture."""

import os
import sys

import pytest

from projects import Project, call

pytestmark = pytest.mark.slow
NOTEBOOK = os.environ | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
SETTINGS = "text.usetex: True\nsavefig.bbox: tight\nfont.size: 30\naxes.grid: True\n"
PLOT = "import rwb, sys; rwb.average(rwb.read('data/rings'), size=5).plot(sys.argv[1])"


def test_in_python(tmp_path):
    Project(tmp_path)
    call([sys.executable, "-c", PLOT, "plain.png"], tmp_path)
    (tmp_path / "matplotlibrc").write_text(SETTINGS)
    call([sys.executable, "-c", PLOT, "styled.png"], tmp_path, env=NOTEBOOK)
    assert (tmp_path / "plain.png").read_bytes() == (tmp_path / "styled.png").read_bytes()
