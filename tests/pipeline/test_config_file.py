import os
import sys
import time

import pytest
import yaml

from projects import Project, call
from rwb.errors import InputError
from rwb.pipeline.config import validated
from rwb.pipeline.config_file import check_config_file
from rwb.pipeline.locations import DEFAULT_CONFIG

TWICE = """datasets:
  rings:
    average: {size: 3}
    k: null
    'average': {z: 1}
"""


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TWICE, 'mine.yaml, line 5: found duplicate key "average"'),
        (TWICE.replace("\n", "\r\n"), "line 5"),
        ("a: [1, {b: 1, b: 1}]", 'line 1: found duplicate key "b"'),
        ('{\n\t"trials": 1,\n\t"trials": 2\n}', 'line 3: found duplicate key "trials"'),
        ("a:\n  path: */s*.csv\n", "mine.yaml, line 2: .* in quotes"),
        ("a: [1, 2\nb: 3\n", "line 2: .* from line 1"),
        ("a:\n\tb: 1\n", "line 2: "),
        ("datasets: {own: {labels: [010]}}", "datasets.own.labels .* 010, .* in quotes"),
    ],
)
def test_a_fault_in_the_text_is_located(tmp_path, text, message):
    (tmp_path / "mine.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        check_config_file(tmp_path / "mine.yaml")


def test_anchors_merges_and_quoted_labels_pass(tmp_path):
    labels = "datasets: {own: {labels: ['010', 10, 0]}}"
    (tmp_path / "a.yaml").write_text(
        f"a: &a {{k: 1}}\nb: &b {{j: 1}}\nc: {{<<: [*a, *b], k: 2}}\n{labels}"
    )
    assert check_config_file(tmp_path / "a.yaml") is check_config_file(DEFAULT_CONFIG) is None


def test_variables_are_expanded_in_paths_and_nowhere_else(monkeypatch):
    monkeypatch.setenv("SCRATCH", "/big")
    given = yaml.safe_load(DEFAULT_CONFIG.read_text()) | {"results_dir": "${SCRATCH}/$$x"}
    given["datasets"]["own"] = {"reader": "points", "path": ["$SCRATCH/a"], "title": "$SCRATCH"}
    config = validated(given)
    assert config["results_dir"] == "/big/$x"
    assert config["datasets"]["own"] == given["datasets"]["own"] | {"path": ["/big/a"]}
    monkeypatch.delenv("SCRATCH")
    with pytest.raises(InputError, match="SCRATCH is not set"):
        validated(given)


def test_a_folder_that_was_read_as_a_number_gets_advice():
    with pytest.raises(InputError, match=r"results_dir .* 20240501; .* quotes"):
        validated(yaml.safe_load(DEFAULT_CONFIG.read_text()) | {"results_dir": 2024_05_01})


@pytest.mark.slow
def test_an_input_from_the_future_is_refused_before_any_job(tmp_path):
    project = Project(tmp_path)
    file = next((tmp_path / "data/rings").iterdir())
    os.utime(file, (time.time() + 7200,) * 2)
    output = project.run("results/rings/measures.npz", succeeds=False)
    assert file.name in output and "touch" in output and not project.results.exists()
    assert "Traceback" not in output and not list(tmp_path.glob(".snakemake/locks/*"))


@pytest.mark.slow
@pytest.mark.parametrize("file", ["config/config.yaml", "mine.yaml"])
def test_both_commands_refuse_it_before_any_job(tmp_path, file):
    command = Project(tmp_path).command()
    if file == "mine.yaml":
        main = "from rwb.cli.main import main; main()"
        command = [sys.executable, "-c", main, "run", "--cores", "1", "--configfile", file]
    (tmp_path / file).write_text(TWICE)
    output = call(command, tmp_path, succeeds=False)
    assert f"{file}, line 5" in output and "Traceback" not in output
