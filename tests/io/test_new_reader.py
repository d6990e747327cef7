"""The recipe for a reader in CONTRIBUTING.md: one module, and one entry in `READERS`."""

import numpy as np

import rwb
from forms import put
from rwb.cli.main import main
from rwb.io.formats import READERS, Reader
from rwb.io.readers.item import Item

PCD = b"# .PCD v0.7\nVERSION 0.7\nFIELDS x y z\nDATA ascii\n%d 0 0\n%d 1 0\n"


def items(path, source, seed):
    rows = path.read_text().partition("DATA ascii\n")[2].splitlines()
    yield Item(lambda: rwb.Measure(np.loadtxt(rows)))


def test_an_entry_is_enough_for_python_and_the_command(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(READERS, "pcd", Reader(__name__, "tables", (".pcd",)))
    for x in 1, 3:
        put(tmp_path / f"{x}.pcd", PCD % (x, x))
    assert rwb.read(tmp_path).flat_points[:, 0].tolist() == [1, 1, 3, 3]
    assert (
        main(["barycenter", str(tmp_path), "--reader", "pcd", "--out", str(tmp_path / "m.csv")])
        == 0
    )
    assert rwb.read(tmp_path / "m.csv").flat_points[:, 0].tolist() == [2, 2]
