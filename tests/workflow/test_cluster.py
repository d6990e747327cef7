import json
import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
import yaml

from projects import ROOT, Project, call, can_unshare
from rwb.pipeline import resources

LSF_REPLY = "Job <4711> is submitted to default queue <normal>."
SOLVE = """
import rwb
from rwb.compiled import compile_lock
from rwb.transport.line.solver import _solve_each

with compile_lock():
    cost = rwb.costs(rwb.Measures([[0, 1, 9]]), rwb.Measure([1, 2]), 1 / 3)[0]
print(round(cost, 9), len(_solve_each.stats.cache_misses))
"""


def test_slurm_gives_a_local_runs_table_and_a_cancelled_job_costs_no_other(finished, tmp_path):
    if not all(map(shutil.which, ("slurmd", "slurmctld", "munged", "ip"))) or not can_unshare():
        pytest.skip("needs slurm-wlm, munge and iproute2, and the right to make namespaces")
    project = Project(tmp_path)
    project.config["datasets"]["rings"]["noise"]["std"] += ["1r", "2r", "3r"]
    cells = "results/rings/exact/cells/fixed/[!.]*.json"
    cancelling = [sys.executable, Path(__file__).with_name("cancel_one.py"), cells]
    node = [
        "unshare",
        "--net",
        "--mount",
        sys.executable,
        Path(__file__).with_name("slurm_node.py"),
    ]
    quickly = ["--slurm-init-seconds-before-status-checks", 2, "--seconds-between-status-checks", 1]
    options = ["--profile", ROOT / "profiles/slurm", "--slurm-status-command", "squeue", *quickly]
    target = "results/rings/exact/tables/fixed.md"
    output = call([*node, *cancelling, *project.command(target, *options, cores=None)], tmp_path)
    states = Counter(re.findall(r"submitted: (\w+)", output))
    assert states == {"COMPLETED": 1 + 4 + 4 + 1, "CANCELLED": 1}  # discretize to score
    assert (tmp_path / "finished-first").read_text() in map(Path.read_text, tmp_path.glob(cells))
    remote, local = (each.numbers()["rings/exact/fixed.csv"] for each in (project, finished))
    assert remote.startswith(local)
    assert not project.planned(target)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scheduler", "request_", "reply", "job"),
    [
        (0, r"qsub .* select=1:ncpus=1:mem=7\d\dmb -l walltime=180 ", "4711.pbs", "4711.pbs"),
        (1, r"bsub .* -n 1 -M 7\d\dMB -R rusage\[mem=7\d\dMB\] -W 3 ", LSF_REPLY, "4711"),
        (2, r"qsub -terse .* mem_free=7\d\dM -l h_rt=180 ", "4711", "4711"),
    ],
    ids=["PBS", "LSF", "SGE"],
)
def test_each_line_of_the_generic_profile_submits_a_job(tmp_path, scheduler, request_, reply, job):
    """The submit command is a stand-in, which runs the job's script and answers as the real one."""
    for name in ("qsub", "bsub"):
        script = (
            f'echo {name} "$@" >>submitted\nfor last; do :; done\n"$last" >&2\necho "{reply}"\n'
        )
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}")
        (tmp_path / name).chmod(0o755)
    profile = (ROOT / "profiles/cluster-generic/config.yaml").read_text()
    lines = re.findall(r"cluster-generic-submit-cmd: .*", profile)
    (tmp_path / "config.yaml").write_text(profile.replace(lines[0], lines[scheduler]))
    project = Project(tmp_path / "project")
    options = ["--profile", tmp_path, "--seconds-between-status-checks", 1]
    environment = os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
    output = project.run("results/rings/measures.npz", *options, cores=None, env=environment)
    assert f"external jobid '{job}'" in output
    assert re.match(request_, (project.folder / "submitted").read_text())
    assert (project.results / "rings/measures.npz").exists()


def test_jobs_that_start_together_compile_once_and_another_cpu_still_runs(tmp_path):
    def together(count, **variables):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)} | variables
        options = {"env": environment, "stdout": subprocess.PIPE, "text": True}
        jobs = [subprocess.Popen([sys.executable, "-c", SOLVE], **options) for _ in range(count)]
        return sorted(job.communicate()[0].strip() for job in jobs)

    assert together(3) == ["1.0 0", "1.0 0", "1.0 1"]
    assert together(1, NUMBA_CPU_NAME="generic") == ["1.0 1"]
    assert together(1) == ["1.0 0"]


def test_resources_grow_with_the_dataset_and_on_a_retry(tmp_path):
    def asked(measures, attempt):
        record = tmp_path / "dataset.json"
        record.write_text(json.dumps({"measures": measures, "points": 60, "dim": 2}))
        return resources.solve_memory(record, attempt), resources.solve_minutes(
            record, "free", 10, attempt
        )

    for small, large, retried in zip(asked(100, 1), asked(10**5, 1), asked(10**5, 2), strict=True):
        assert small < large == retried / 2


def test_the_conda_files_agree_with_the_pins():
    pins = {line for path in ROOT.glob("envs/*.txt") for line in path.read_text().splitlines()}
    assert all(re.fullmatch(r"#.*|[\w.-]+==[\w.]+", line) for line in pins)
    for path in ROOT.glob("envs/*.yaml"):
        assert set(yaml.safe_load(path.read_text())["dependencies"][-1]["pip"]) <= pins


def test_the_environment_of_torchvision_has_what_an_average_needs():
    packages = yaml.safe_load((ROOT / "envs/torchvision.yaml").read_text())["dependencies"][-1]
    assert {"numba", "pandas", "scikit-learn"} <= {pin.split("==")[0] for pin in packages["pip"]}


@pytest.mark.slow
def test_every_rule_that_runs_something_has_a_conda_environment(tmp_path):
    Project(tmp_path).command()
    check = """
include: "%s"
running = [rule for rule in workflow.rules if rule.shellcmd or rule.script]
print("rules:", len(running), "without:", [rule.name for rule in running if not rule.conda_env])
"""
    (tmp_path / "Snakefile").write_text(check % (ROOT / "workflow/Snakefile"))
    output = call([sys.executable, "-m", "snakemake", "--list-rules"], tmp_path)
    assert re.search(r"rules: \d\d+ without: \[\]", output)
