"""What reruns a job, on a package of a few lines."""

import pytest

from rwb.pipeline import software

JOB = "def run(x):\n    return [x, 'a']\n"


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Write these modules, and give the digest of the job."""

    def forget():
        for function in vars(software).values():
            getattr(function, "cache_clear", lambda: None)()

    def write(**modules):
        for name, text in modules.items():
            path = tmp_path / (name.replace("_in_", "/").replace("INIT", "__init__") + ".py")
            path.parent.mkdir(exist_ok=True)
            path.write_text(text)
        forget()
        return software.code_digest("rwb.a.job")

    monkeypatch.setattr(software, "PACKAGE", tmp_path)
    write(INIT="", a_in_INIT="", b_in_INIT="", a_in_job=JOB)
    yield write
    forget()


def test_comments_docstrings_and_formatting_change_nothing(write):
    same = '"""Why."""\n\ndef run(\n  x,\n):  # how\n  """What."""\n  return ([x,\n "a",])\n'
    assert write() == write(a_in_job=same)
    edits = [JOB.replace("'a'", other) for other in ("'a'", "'b'", "b'a'", "a", "1", "1.0", "True")]
    assert len({write(a_in_job=edit) for edit in edits}) == len(edits)


@pytest.mark.parametrize(
    ("line", "used"),
    [
        ("import os, rwb.b.used as u", "b_in_used"),
        ("from rwb.b import used", "b_in_used"),
        ("from rwb.b.used import *", "b_in_used"),
        ("from ..b.used import (\n  x,  # (why)\n)", "b_in_used"),
        ("from . import used", "a_in_used"),
        ("def f():\n  if 1: from .used import x", "a_in_used"),
        ("from rwb import used", "used"),
        ("from rwb import x", "INIT"),
        ("import rwb.b.other", "b_in_INIT"),
    ],
)
def test_every_form_of_import_is_followed_and_no_text(write, line, used):
    job = f'{line}\ntext = """\nfrom rwb.b.unused import x\n"""'
    before = write(a_in_job=job, b_in_other="", **{used: "x = 1"})
    assert write(b_in_unused="x = 2") == before != write(**{used: "x = 2"})


def test_the_versions_are_those_of_what_is_imported_however_indirectly(write):
    write(a_in_job="from . import used", a_in_used="import os, yaml.nodes\nfrom scipy.fft import *")
    assert set(software.versions("rwb.a.job")) == {"python", "pyyaml", "scipy"}


def test_a_template_counts_for_the_module_that_reads_it(write, tmp_path):
    (tmp_path / "a/templates").mkdir()
    before = write(a_in_job="FOLDER = 'templates'")
    (tmp_path / "a/templates/page.html").write_text("<p>")
    assert write() != before


def test_a_cut_or_unwritable_cache_changes_nothing(write, tmp_path):
    before = write()
    (kept,) = tmp_path.rglob("job.*.json")
    kept.write_text(kept.read_text()[:30])
    assert write() == before
    kept.unlink()
    kept.mkdir()
    assert write() == before
