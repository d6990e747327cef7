"""Bad input gets one line, and a bug its traceback: from the command, and from a job."""

import io
import json
import sys

import numpy as np
import pytest

from projects import call, script_command
from rwb.cli.main import main
from rwb.cli.outputs import write_or_print
from rwb.datasets.downloads.fetch import file_name
from rwb.errors import InputError
from rwb.io.atomic import write_text


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.save("good.npy", np.arange(16.0).reshape(8, 2))
    np.save("objects.npy", np.array([{}]))
    (tmp_path / "cut.npy").write_bytes((tmp_path / "good.npy").read_bytes()[:20])
    (tmp_path / "odd.csv").write_bytes(b"\xff\xfe\x00")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["cut.npy"], "cut.npy"),
        (["objects.npy"], "objects.npy"),
        (["odd.csv"], "odd.csv"),
        (["~old.csv"], "no such file"),
        (["good.npy", "--out", "a\0.csv"], "null character"),
        (["good.npy", "--out", "/"], "cannot be written"),
        (["good.npy", "--count", "9" * 30, "--support", "cut.npy"], "cut.npy"),
    ],
)
def test_the_command_refuses_in_one_line(capsys, words, cause):
    assert main(["barycenter", *words]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("rwb: error: ") and cause in line


def test_text_that_an_output_cannot_encode_is_no_bug(tmp_path, monkeypatch):
    write_text(tmp_path / "names.json", json.dumps("\udce9", ensure_ascii=False))
    assert json.loads((tmp_path / "names.json").read_bytes()) == "\udce9"
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "ascii"))
    with pytest.raises(InputError, match="use --out"):
        write_or_print("é", None)


def test_a_malformed_address_is_bad_input():
    with pytest.raises(InputError, match=r"http://\[x: "):
        file_name("http://[x")


@pytest.mark.parametrize(
    "where", ["rwb.cli.distance.robust_transport", "rwb.io.loading.kmeans.reduce"]
)
def test_numpys_error_in_the_command_is_not_blamed_on_the_input(monkeypatch, where):
    monkeypatch.setattr(where, lambda *_: np.ones(2) + np.ones(3))
    with pytest.raises(ValueError, match="broadcast") as caught:
        main(["distance", "good.npy", "good.npy", "--k", "3"])
    assert not isinstance(caught.value, InputError)


def test_a_slip_in_a_reader_is_not_blamed_on_the_file(monkeypatch):
    monkeypatch.setattr("rwb.io.readers.points.items", None)
    with pytest.raises(TypeError, match="not callable"):
        main(["distance", "good.npy", "good.npy"])


def failed_job(folder, script, **given):
    """What it printed, which must be in its log too."""
    output = call(script_command(script, folder, **given), folder, succeeds=False)
    assert (folder / "job.log").read_text() == output
    return output


@pytest.mark.parametrize(
    ("fault", "is_bug"),
    [("raise InputError('a\\udce9')", False), ("open('absent')", False), ("int('x')", True)],
)
def test_a_job_shows_a_traceback_only_for_a_bug(tmp_path, fault, is_bug):
    imports = "from rwb.pipeline.script import run_script\nfrom rwb.errors import InputError"
    (tmp_path / "job.py").write_text(f"{imports}\ndef main(): {fault}\nrun_script(main)")
    output = failed_job(tmp_path, tmp_path / "job.py")
    assert ("Traceback" in output) == is_bug == (len(output.splitlines()) > 1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("script", "given"),
    [
        (
            "provenance.py",
            {
                "records": ["odd.csv"],
                "calls": [],
                "call_files": [],
                "config": {"seed": 0},
                "digest": "x",
            },
        ),
        (
            "table.py",
            {
                "rows": "odd.csv",
                "protocol": "exact",
                "content": {},
                "record": "r",
            },
        ),
    ],
)
def test_a_job_names_a_damaged_result_of_an_earlier_one(tmp_path, script, given):
    output = failed_job(tmp_path, script, **given, out="o")
    assert output.startswith("rwb: error: odd.csv: ") and len(output.splitlines()) == 1
