import re

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import rwb
from projects import Project
from rwb.cli.main import main

AXES = ["scatter", "cd8"]


def write_samples(folder):
    """Synthetic cells. The first sample has a fifth of debris, and the last is shifted whole."""
    folder.mkdir(parents=True)
    samples = np.random.default_rng(0).normal(size=(12, 40, 2))
    samples[0, :8] += 40
    samples[-1] -= 60
    for index, cells in enumerate(samples):
        pd.DataFrame(cells, columns=AXES).to_csv(folder / f"{index:02}.csv", index=False)


def write_bars(folder):
    """Synthetic pictures of one bar in three places."""
    folder.mkdir()
    for at in (2, 4, 6):
        bar = np.pad(np.full((6, 20), 255, np.uint8), ((at, 10 - at), (3, 3)))
        Image.fromarray(bar).save(folder / f"{at}.png")


def test_it_writes_what_the_command_writes_and_needs_no_protocol(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_samples(tmp_path / "data/cells")
    write_bars(tmp_path / "data/bars")
    cells = {"reader": "points", "path": "cells", "experiments": ["average"]}
    prepared = {"zeta": [0.1, 0], "z": 1, "transform": "arcsinh:5", "standardize": True}
    datasets = {
        "cells": cells,
        "prepared": cells | {"k": 9, "average": prepared | {"mapped": True}},
        "bars": cells | {"reader": "images", "path": "bars", "average": {"zeta": 0, "fill": True}},
    }
    project = Project(
        tmp_path, {"run": list(datasets), "protocols": ["published"], "datasets": datasets}
    )
    project.run("average")
    folder = project.results / "cells/average"
    inputs = pd.read_csv(folder / "inputs.csv")
    assert list(inputs) == ["input", "zeta", "distance", "rejected", "suspect"]
    assert list(inputs["input"][inputs["rejected"]]) == ["11.csv"]
    assert np.allclose(inputs["zeta"][:-1], [0.2] + [0] * 10, atol=0.03)
    assert list(pd.read_csv(folder / "barycenter.csv")) == [*AXES, "weight"]
    assert (folder / "average.png").exists() and not (project.results / "cells/exact").exists()
    for said in (folder / "warnings.txt", project.results / "logs/cells/average.log"):
        assert said.read_text() == (
            "rejected as outliers, and left out: 11.csv; "
            "if a difference in position is no fault, try `align: shift`\n"
        )

    tables = "--out barycenter.csv --outliers outliers.csv --inputs inputs.csv"
    commands = {
        "cells": f"data/cells --zeta auto {tables}",
        "prepared": "data/cells --k 9 --zeta 0.1 --z 1 --transform arcsinh:5 --standardize "
        f"{tables} --mapped mapped.csv",
        "bars": "data/bars --fill --out filled.png",
    }
    for dataset, command in commands.items():
        assert main(["barycenter", *command.split()]) == 0
        for name in re.findall(r"\w+\.\w{3}", command):
            made = project.results / dataset / "average" / name
            assert made.read_bytes() == (tmp_path / name).read_bytes()

    project.config["datasets"]["cells"] = cells | {"average": {"zeta": 0.1}}
    expected = {"robust_average": 1, "average_picture": 1, "provenance": 1, "average": 1}
    assert project.planned("average") == expected | {"page": 1}


@pytest.mark.slow
def test_a_sample_sheet_gives_a_comparison_and_the_modes(tmp_path):
    write_samples(tmp_path / "data/cells")
    sheet = tmp_path / "data/samples.tsv"
    rows = [
        f"{index:02}\t{'<i>ill' if index % 2 else 'well'}\td{index // 2}\n" for index in range(13)
    ]
    sheet.write_text("".join(["input\tdiagnosis\tdonor\n", *rows]))
    cells = {"reader": "points", "path": "cells", "experiments": ["average"]}
    compared = {"samples": "samples.tsv", "by": "diagnosis", "within": "donor"}
    datasets = {
        "cells": cells | {"average": compared},
        "later": cells | {"average": {"zeta": 0.2, "onto": "old.csv"}},
    }
    (tmp_path / "data/old.csv").write_text("cd8,scatter,weight\n0,1,0.25\n2,0,0.75\n")
    project = Project(tmp_path, {"run": list(datasets), "datasets": datasets})
    project.run()
    folder = project.results / "cells/average"
    expected = rwb.average(rwb.read(tmp_path / "data/cells"), "auto")
    np.testing.assert_allclose(pd.read_csv(folder / "modes.csv")["mode1"], expected.modes["mode1"])
    comparison = expected.compare(["well", "<i>ill"] * 6, np.arange(12) // 2)
    np.testing.assert_allclose(pd.read_csv(folder / "comparison.csv"), comparison.atoms)
    page = (project.results / "index.html").read_text()
    assert f"as 2 groups: p = {comparison.p_value:.2g}," in page and "<i>ill" not in page
    assert "no input for the row of &#39;12&#39;" in page
    assert "cells: the comparison" in page and "cells: the modes" in page
    taken = pd.read_csv(project.results / "later/average/barycenter.csv")
    assert taken.to_numpy().tolist() == [[1, 0, 0.25], [0, 2, 0.75]]
    sheet.write_text(sheet.read_text().replace("well", "healthy"))
    assert project.planned()["variation_picture"] == 2
