"""The workflow as others use it: as a module, through the API, with their profile or conda."""

import os
import re
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest
import yaml

from projects import ROOT, Project, call

IMPORTING = """
module theirs:
    snakefile: {snakefile}
    config: {config}
    prefix: "imported"

use rule * from theirs as rwb_*
"""
SNAKEMAKE = [sys.executable, "-m", "snakemake", "--cores", "2"]
AVERAGE_ONLY = {
    "run": ["rings"],
    "datasets": {"rings": {"reader": "points", "path": "rings", "experiments": ["average"]}},
}


def importing(folder, snakefile):
    Project(folder)
    (folder / "config/config.yaml").write_text("a key of theirs: 1")
    (folder / "Snakefile").write_text(IMPORTING.format(snakefile=snakefile, config=AVERAGE_ONLY))


def test_as_a_module_with_a_prefix_and_a_few_keys(finished, tmp_path):
    importing(tmp_path, repr(str(ROOT / "workflow/Snakefile")))
    call(SNAKEMAKE, tmp_path)
    results = tmp_path / "imported/results"
    for name in ("barycenter.csv", "inputs.csv"):
        ours = finished.results / "rings/average" / name
        assert (results / "rings/average" / name).read_text() == ours.read_text()
    assert (results / "index.html").exists() and not (tmp_path / "results").exists()


def test_as_a_module_single_rules_can_be_imported(tmp_path):
    importing(tmp_path, repr(str(ROOT / "workflow/Snakefile")))
    text = (tmp_path / "Snakefile").read_text().replace("use rule *", "use rule discretize, noise")
    (tmp_path / "Snakefile").write_text(text)
    call([*SNAKEMAKE, "imported/results/rings/noise/fixed-free/0.1-2r.npz"], tmp_path)
    assert (tmp_path / "imported/results/rings/measures.npz").exists()


def test_an_interpreter_whose_path_has_a_space_runs_the_scripts(tmp_path):
    (tmp_path / "my env").symlink_to(sys.prefix)
    project = Project(tmp_path / "project")
    _, *arguments = project.command("results/rings/measures.npz")
    call([tmp_path / "my env/bin" / Path(sys.executable).name, *arguments], project.folder)
    assert (project.results / "rings/measures.npz").exists()


@pytest.mark.parametrize(
    "snakefile",
    [
        '"git+file://{clone}/workflow/Snakefile@v1"',
        'github("a/rwb", path="workflow/Snakefile", tag="v1", host="localhost")',
    ],
)
def test_as_a_module_in_a_repository_it_runs_that_code(tmp_path, snakefile):
    if not shutil.which("git"):
        pytest.skip("needs git")
    clone, folder = tmp_path / "clone", tmp_path / "theirs"
    for name in ("config", "envs", "workflow"):
        shutil.copytree(ROOT / name, clone / name, ignore=shutil.ignore_patterns("__pycache__"))
    with (clone / "workflow/lib/rwb/datasets/origin.py").open("a") as job:
        job.write("print('from the clone')\n")
    commit = "-c user.name=test -c user.email=test@localhost commit -qm test"
    for command in ("init -q", "add -A", commit, "tag v1"):
        call(["git", *command.split()], clone)
    importing(folder, snakefile.format(clone=clone))
    environment = os.environ | {
        "XDG_CACHE_HOME": str(tmp_path / "cache"),
        "GIT_CONFIG_COUNT": "1",  # git reads the host's repository from the clone instead
        "GIT_CONFIG_KEY_0": f"url.{clone}.insteadOf",
        "GIT_CONFIG_VALUE_0": "https://localhost/a/rwb",
    }
    environment.pop("GITHUB_TOKEN", None)
    target = "imported/results/rings/measures.npz"
    assert "from the clone" in call([*SNAKEMAKE, target], folder, env=environment)
    assert (folder / target).exists()


def test_both_snakefiles_are_one_workflow(finished):
    other = [*SNAKEMAKE, "--snakefile", ROOT / "workflow/Snakefile", "--dry-run"]
    assert "Nothing to be done" in call(other, finished.folder)


def test_the_users_profile_wins(tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/config.yaml").write_text("scheduler: ilp\nrerun-incomplete: false")
    show = (
        "from snakemake.cli import parse_args; given = parse_args(None)[1];"
        "print(given.scheduler, given.rerun_incomplete)"
    )
    command = [sys.executable, "-c", show, "--snakefile", ROOT / "Snakefile"]
    assert call(command, tmp_path).endswith("greedy True\n")
    assert call([*command, "--profile", "mine"], tmp_path).endswith("ilp False\n")


@pytest.fixture
def with_conda(tmp_path):
    """Conda is a mock with an active environment, behind another `python` on the PATH.

    As the real one does, it then activates a further environment in that one's place.
    """
    base = tmp_path / "conda"
    scripts = {
        "bin/conda": f"""
            case "$*" in
              *--version*) echo "conda 25.1.0" ;;
              info*) echo '{{"conda_prefix": "{base}", "platform": "linux-64"}}' ;;
              config*) echo '{{"get": {{"channel_priority": "strict"}}}}' ;;
              *create*) while [ "$1" != --prefix ]; do shift; done; cp -r "{base}/made" "$2" ;;
            esac""",
        "bin/activate": """
            export CONDA_PREFIX="$1"
            if [ "$CONDA_SHLVL" = 0 ]; then PATH="$1/bin:$PATH"; else PATH="$PATH:$1/bin"; fi""",
        "bin/python": "exit 9",
        "made/bin/python": f'echo "run by $0" >&2; exec "{sys.executable}" "$@"',
    }
    for name, script in scripts.items():
        (base / name).parent.mkdir(parents=True, exist_ok=True)
        (base / name).write_text(f"#!/bin/bash\n{script}\n")
        (base / name).chmod(0o755)
    return os.environ | {"PATH": f"{base / 'bin'}:{os.environ['PATH']}", "CONDA_SHLVL": "1"}


def test_under_conda_a_job_runs_the_interpreter_of_its_environment(tmp_path, with_conda):
    project = Project(tmp_path / "project")
    output = project.run("results/rings/measures.npz", "--sdm", "conda", env=with_conda)
    assert f"run by {project.folder}/.snakemake/conda/" in output


@pytest.mark.slow
def test_a_container_has_torchvision_only_if_a_dataset_needs_it(tmp_path, with_conda):
    project = Project(tmp_path / "project")

    def environments():
        return re.findall(r"COPY \S*envs/(\w+)", project.run("--containerize", env=with_conda))

    assert environments() == ["rwb"]
    project.config["datasets"]["kana"] = {"reader": "torchvision", "path": ".", "name": "KMNIST"}
    assert environments() == ["rwb", "torchvision"]


def test_the_catalog_file_promises_what_the_workflow_has():
    usage = yaml.safe_load((ROOT / ".snakemake-workflow-catalog.yml").read_text())["usage"]
    rules = "".join(map(Path.read_text, ROOT.glob("workflow/rules/*.smk")))
    assert usage["software-stack-deployment"]["conda"] == ("conda:" in rules)
    assert usage["software-stack-deployment"]["apptainer"] == ("container:" in rules)
    assert usage["report"] == ("report:" in (ROOT / "workflow/Snakefile").read_text())


def test_with_a_storage_plugin_and_local_scratch(finished, tmp_path):
    if not (find_spec("snakemake_storage_plugin_fs") and shutil.which("rsync")):
        pytest.skip("needs snakemake-storage-plugin-fs and rsync")
    project = Project(tmp_path)
    options = ["--default-storage-provider", "fs", "--local-storage-prefix", tmp_path / "scratch"]
    assert project.run(*options).endswith("Open results/index.html\n")
    assert len(project.numbers()) == 2 and project.numbers().items() <= finished.numbers().items()
    assert (project.results / "index.html").exists() and not project.planned(*options)
