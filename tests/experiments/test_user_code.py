"""Which edits rerun a user's function."""

import pytest

from rwb.experiments.user_code import fingerprint, syntax_tree

SHARED_FILE = """
import helper
import side_effect
from tools.deep import noise

CUT = 1
TABLE = {}
TABLE["a"] = "table"

def common(): return "common"
def inner(): return CUT, helper.f(), "inner"
def solve(): return inner(), common(), "solve"
def spoil(): return noise, common(), TABLE, "spoil"
# remark
"""
NEIGHBOURS = {
    "helper.py": "import further  # helper",
    "further.py": "import helper  # further",
    "side_effect.py": "# side effect",
    "tools/deep.py": "from . import deeper",
    "tools/deeper.py": "# deeper",
    "unused.py": "# unused",
}


def digests(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    syntax_tree.cache_clear()
    others = {"solve": {"spoil"}, "spoil": {"solve"}}
    return {name: fingerprint(folder / "mine.py", name, others[name]).digest for name in others}


@pytest.mark.parametrize(
    ("edited", "reruns"),
    [
        ('"solve"', {"solve"}),
        ('"inner"', {"solve"}),
        ("CUT = 1", {"solve"}),
        ("# helper", {"solve"}),
        ("# further", {"solve"}),
        ('"spoil"', {"spoil"}),
        ("# deeper", {"spoil"}),
        ('"common"', {"solve", "spoil"}),
        ('"table"', {"solve", "spoil"}),
        ("# side effect", {"solve", "spoil"}),
        ("# remark", {"solve", "spoil"}),
        ("# unused", set()),
    ],
)
def test_an_edit_reruns_the_functions_that_it_can_affect(tmp_path, edited, reruns):
    files = NEIGHBOURS | {"mine.py": SHARED_FILE}
    before = digests(tmp_path, files)
    after = digests(
        tmp_path, {k: text.replace(edited, f"{edited} * 2") for k, text in files.items()}
    )
    assert {name for name in before if before[name] != after[name]} == reruns


def test_a_function_that_looks_names_up_depends_on_the_whole_file(tmp_path):
    text = 'def solve(): return 1\ndef spoil(): return globals()["solve"]()'
    before, after = (digests(tmp_path, {"mine.py": text.replace("1", n)}) for n in "12")
    assert before["spoil"] != after["spoil"]
