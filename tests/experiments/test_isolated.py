"""The job that calls a user's function, whatever that function does."""

import json
import os
import shutil
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import numpy as np
import pytest

from rwb.experiments.isolated.answers import Failure, checked_barycenter, checked_inputs
from rwb.experiments.isolated.outcomes import Outcome, read_outcomes, save_outcomes
from rwb.pipeline.locations import RUNNER

POINTS, WEIGHTS = np.array([[0.0, 1], [2, 3], [4, 5]]), np.array([0.5, 0.25, 0.25])
IMPORTS = "import ctypes, os, subprocess, sys, time\nimport numpy as np\n"
ONLY_ON_LINUX = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")


def command(folder, body, cases=(None,), timeout=30, top="", file="mine.py", runner=RUNNER):
    """A method that runs `body` on one draw for each case, and then returns its first input."""
    function = f"def solve(points, weights, size, zeta, rng, case):\n{textwrap.indent(body, '  ')}"
    (folder / file).parent.mkdir(exist_ok=True)
    (folder / file).write_text(f"{IMPORTS}{top}\n{function}\n  return points[0], weights[0]")
    record = {"contamination": "c", "level": 0.2, "trial": 0, "size": 3, "seed": 1}
    save_outcomes([Outcome(record, [POINTS] * 2, [WEIGHTS] * 2)], folder / "spoilt.npz")
    target = {"source": file, "function": "solve", "timeout": timeout}
    target |= {"imports_rwb": "import rwb" in top, "has_own_environment": False}
    variants = [{"label": str(case), "params": {"case": case}} for case in cases]
    task = json.dumps({"name": "mine", "target": target, "variants": variants})
    files = ["--given", "spoilt.npz", "--out", "out.npz", "--log", "log"]
    return [sys.executable, str(runner), "solve", "--task", task, *files]


def run(folder, *method, **options):
    done = subprocess.run(
        command(folder, *method, **options), cwd=folder, capture_output=True, text=True, timeout=900
    )
    assert done.returncode == 0 and not done.stdout, done.stderr
    return read_outcomes(folder / "out.npz"), (folder / "log").read_text(), done.stderr


def statuses(outcomes):
    return [outcome.record["status"] for outcome in outcomes]


def is_running(pid):
    stat = Path(f"/proc/{pid}/stat")
    return stat.exists() and stat.read_text().rpartition(") ")[2][0] != "Z"


@pytest.mark.slow
def test_each_failure_gets_its_status_and_its_message_and_the_next_call_goes_on(tmp_path):
    failures = {
        "raise ValueError('my own words')": ("error", "ValueError: my own words"),
        "sys.exit(0)": ("error", "SystemExit: 0"),
        "input()": ("error", "EOFError"),
        "os._exit(3)": ("died", "exited with the status 3"),
        "ctypes.string_at(0)": ("died", "Segmentation fault"),
        "os.killpg(0, 9)": ("died", "lack of memory"),
        "os.fork() and os._exit(4); time.sleep(99)": ("died", "exited with the status 4"),
        "return points[0] * np.nan, weights[0]": ("returned NaN", "holds NaN"),
        "return points[0].T, weights[0]": ("wrong shape", "(2, 3)"),
        "return None": ("wrong shape", "a NoneType"),
        "return points[0] * 1j, weights[0]": ("wrong shape", "complex"),
        "print('chatter'); print('more', file=sys.stderr)": ("ok", "chatter\nmore"),
    }
    body = "\n".join(f"if case == {at}: {line}" for at, line in enumerate(failures))
    outcomes, log, console = run(tmp_path, body, range(len(failures)))
    assert statuses(outcomes) == [status for status, _ in failures.values()]
    assert [words for _, words in failures.values() if words not in log] == []
    assert console.startswith("Warning: 3 × error, 4 × died,") and "in 12 calls of mine" in console


@pytest.mark.slow
@ONLY_ON_LINUX
def test_a_timeout_holds_and_no_process_is_left_even_after_a_call_that_succeeds(tmp_path):
    body = """
daemon = subprocess.Popen("sleep 999 & echo $! >> pids", shell=True, start_new_session=True).wait()
print(os.getpid(), subprocess.Popen(["sleep", "999"]).pid, file=open("pids", "a"))
if case == "hangs":
  import signal; signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals()); time.sleep(999)
"""
    outcomes, log, _ = run(tmp_path, body, ["hangs", "returns"], timeout=2)
    assert statuses(outcomes) == ["timeout", "ok"] and "timeout of 2 seconds" in log
    assert outcomes[0].record["wall"] >= 2
    pids = (tmp_path / "pids").read_text().split()
    assert len(pids) == 6 and not any(map(is_running, pids))


@pytest.mark.slow
@ONLY_ON_LINUX
@pytest.mark.parametrize("ending", ["terminate", "kill"])
def test_no_process_outlives_a_job_that_is_ended(tmp_path, ending):
    body = 'print(os.getpid(), subprocess.Popen(["sleep", "999"]).pid, "runs"); time.sleep(999)'
    (tmp_path / "log").touch()
    with subprocess.Popen(command(tmp_path, body), cwd=tmp_path) as job:
        while "runs" not in (log := (tmp_path / "log").read_text()):
            assert job.poll() is None
            time.sleep(0.05)
        getattr(job, ending)()
    for _ in range(400):
        if not any(map(is_running, log.split()[-3:-1])):
            break
        time.sleep(0.05)
    assert not any(map(is_running, log.split()[-3:-1])) and not (tmp_path / "out.npz").exists()


@pytest.mark.slow
@ONLY_ON_LINUX
def test_seconds_count_child_processes_and_no_sleep(tmp_path):
    top = r"BURN = 'import time\nwhile time.process_time() < 0.3: pass\nprint(flush=True)\n'"
    body = """
if case == "waits": subprocess.run([sys.executable, "-c", BURN])
if case == "keeps a pool":
  subprocess.Popen([sys.executable, "-c", BURN + "time.sleep(99)"], stdout=-1).stdout.readline()
if case == "sleeps": time.sleep(0.5)
"""
    outcomes, _, _ = run(tmp_path, body, ["waits", "keeps a pool", "sleeps"], top=top)
    waits, pool, sleeps = (outcome.record for outcome in outcomes)
    assert 0.25 < waits["seconds"] < 0.55 and 0.25 < pool["seconds"] < 0.55
    assert sleeps["seconds"] < 0.1 < 0.5 <= sleeps["wall"]


@pytest.mark.slow
def test_compiling_counts_neither_as_time_nor_against_the_timeout(tmp_path):
    body = """
from numba.core.compiler_lock import global_compiler_lock
with global_compiler_lock:
  began = time.process_time()
  while time.process_time() < began + 0.3: pass
  time.sleep(1)
"""
    ((record, _, _),), _, _ = run(tmp_path, body, timeout=1, top="import rwb")
    assert record["status"] == "ok" and record["seconds"] < 0.15


def test_a_method_cannot_change_what_the_next_call_gets(tmp_path):
    body = """
points[0] += rng.random() + np.random.random()
weights[0] *= 7
points.pop(); os.chdir("/")
"""
    (first, second), _, _ = run(tmp_path, body, [1, 2])
    np.testing.assert_equal(first.measure, second.measure)
    assert first.measure[1] == pytest.approx(WEIGHTS)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "top"),
    [
        ("own/random.py", "from worker import STEP"),
        ("own/my method-2.0.py", "from worker import STEP"),
        ("package/mine.py", "from .worker import STEP"),
    ],
)
def test_a_file_imports_its_neighbours_whatever_the_names(tmp_path, file, top):
    (folder := (tmp_path / file).parent).mkdir()
    (folder / "worker.py").write_text("STEP = 5")
    if folder.name == "package":
        (folder / "__init__.py").touch()
    (outcome,), _, _ = run(tmp_path, "points[0] += STEP", file=file, top=top)
    assert outcome.measure[0] == pytest.approx(POINTS + 5)


@pytest.mark.slow
def test_a_file_that_cannot_be_imported_fails_every_call_and_is_tried_once(tmp_path):
    outcomes, log, _ = run(tmp_path, "", [1, 2], top="import no_such_package")
    assert statuses(outcomes) == ["error", "error"]
    assert log.count("No module named 'no_such_package'") == 1


@pytest.mark.slow
def test_the_job_needs_nothing_else_of_ours(tmp_path, monkeypatch):
    shutil.copytree(RUNNER, tmp_path / "a/b/isolated")
    (tmp_path / "blocked").mkdir()
    for name in ("rwb", "numba", "scipy", "pandas", "ot"):
        (tmp_path / f"blocked/{name}.py").write_text("raise ImportError")
    monkeypatch.setenv("PYTHONPATH", os.fspath(tmp_path / "blocked"))
    assert statuses(run(tmp_path, "", runner=tmp_path / "a/b/isolated")[0]) == ["ok"]


@pytest.mark.parametrize(
    ("points", "weights", "status"),
    [
        (POINTS, [1, 1, 1], "too many atoms"),
        (POINTS, [1, -0.01, 1], "negative weights"),
        (POINTS, [0, 0, 0], "no mass"),
        (POINTS[:0], [], "no mass"),
        (POINTS, [1, np.inf, 0], "returned infinity"),
        (POINTS, [[1], [1], [0]], "wrong shape"),
        (POINTS[:, :1], [1, 1, 0], "wrong shape"),
    ],
)
def test_what_is_no_barycenter_is_named(points, weights, status):
    with pytest.raises(Failure) as failure:
        checked_barycenter([points, np.array(weights, float)], dim=2, size=2)
    assert failure.value.status == status


def test_empty_atoms_do_not_count_and_a_line_needs_no_second_axis():
    points, weights = checked_barycenter([np.arange(4.0), np.array([3, 0, -1e-12, 1])], 1, 2)
    assert (points.tolist(), weights.tolist()) == ([[0], [3]], [0.75, 0.25])
    with pytest.raises(Failure, match="2 arrays of points and 1 of weights"):
        checked_inputs([[POINTS, POINTS], [WEIGHTS]], 2)
