"""The examples in the README and the manual run, and their links lead somewhere."""

import re
import runpy
import shlex
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import ot
import pytest
from PIL import Image

import rwb
from projects import ROOT, code_blocks, write_digits, write_parts
from rwb.cli.main import main

PAGES = [*ROOT.glob("*.md"), *ROOT.glob("[a-z]*/README.md"), *ROOT.glob("docs/*.md")]


def blocks(page, language):
    found = code_blocks(page, language)
    assert found
    return "".join(block for block in found if "import torch" not in block or find_spec("torch"))


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", ["README.md", "docs/python.md", "docs/zeta.md", "docs/average.md", "docs/groups.md"]
)
def test_python_examples_meet_their_own_assertions(page):
    exec(compile(blocks(page, "python"), page, "exec"), {})


@pytest.mark.slow
def test_the_readmes_diagram_is_that_of_the_rules():
    assert blocks("README.md", "mermaid") == runpy.run_path(ROOT / "docs/stages.py")["diagram"]()


def rows_for_users_of_pot():
    table = (ROOT / "docs/python.md").read_text().partition("| For | POT | rwb |\n")[2]
    rows = [line.split(" | ") for line in table.partition("\n\n")[0].splitlines()[1:]]
    assert rows
    return [(theirs.strip("`"), ours.strip("` |")) for _, theirs, ours in rows]


@pytest.mark.parametrize(("theirs", "ours"), rows_for_users_of_pot())
def test_each_call_gives_what_pots_gives(theirs, ours):
    rng, n, k = np.random.default_rng(0), 9, 7
    x, y = rng.normal(size=(n, 2)), rng.normal(size=(k, 2))
    a, b = rng.dirichlet(np.ones(n)), rng.dirichlet(np.ones(k))
    names = {"n": n, "k": k, "x": x, "y": y, "a": a, "b": b, "s": 0.7, "M": ot.dist(x, y)}
    names |= {"mu": rwb.Measure(x, a), "nu": rwb.Measure(y, b), "C": rng.random((n, k))}
    names |= {"A": rng.dirichlet(np.ones(n), 3).T}
    # Of shifted copies, the barycenter has uniform weights, which is all that POT's can have.
    names |= {"xs": [x + 1, x - 4, x], "ws": [ot.unif(n)] * 3, "x0": 2 * x}
    found = eval(ours, {name: getattr(rwb, name) for name in rwb.__all__} | names)
    expected = eval(theirs, {"ot": ot} | names)
    if "free_barycenter" in ours:
        found, expected = (points[points[:, 0].argsort()] for points in (found, expected))
    slack = 1e-3 if "fixed_barycenter" in ours else 1e-7  # its `tol` is on the cost
    assert found == pytest.approx(expected, abs=slack)


@pytest.mark.slow
def test_command_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_digits(Path("scans"))
    write_parts(Path("parts"))
    Path("pictures").mkdir()
    for name in ("0.png", "1.png"):
        Image.open(Path("scans", name)).reduce(2).save(Path("pictures", name))
    for line in blocks("docs/command.md", "sh").splitlines():
        assert main(shlex.split(line)[1:]) == 0


@pytest.mark.parametrize("page", sorted(PAGES), ids=lambda page: str(page.relative_to(ROOT)))
def test_links(page):
    for link in re.findall(r'(?:\]\(|src=")(?!http)([^)"]+)', page.read_text()):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings], link
