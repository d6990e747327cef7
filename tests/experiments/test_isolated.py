"""The job that calls a user's function, whatever that function does."""

import io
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
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from rwb.experiments.isolated.answers import (
    Failure,
    checked_barycenter,
    checked_inputs,
    checked_on_support,
    checked_sample,
)
from rwb.experiments.isolated.call_log import KEPT_BYTES, CallLog
from rwb.experiments.isolated.outcomes import Outcome, read_outcomes, save_outcomes
from rwb.experiments.isolated.point_tables import write_long_table
from rwb.experiments.isolated.program import read_barycenter
from rwb.pipeline.locations import RUNNER

POINTS, WEIGHTS = np.array([[0.0, 1], [2, 3], [4, 5]]), np.array([0.5, 0.25, 0.25])
IMPORTS = "import ctypes, os, subprocess, sys, time\nimport numpy as np\n"
ONLY_ON_LINUX = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")


def command(folder, body, cases=(None,), timeout=30, top="", file="mine.py", runner=RUNNER):
    """A method that runs `body` on one draw for each case, and then returns its first input."""
    function = f"def solve(points, weights, size, zeta, rng, case):\n{textwrap.indent(body, '  ')}"
    (folder / file).parent.mkdir(exist_ok=True)
    (folder / file).write_text(f"{IMPORTS}{top}\n{function}\n  return points[0], weights[0]")
    target = {"source": file, "function": "solve", "timeout": timeout}
    target |= {"imports_rwb": "import rwb" in top, "has_own_environment": False}
    return job_command(folder, target, cases, runner)


def job_command(folder, target, cases, runner=RUNNER):
    record = {"contamination": "c", "level": 0.2, "trial": 0, "size": 3, "seed": 1}
    save_outcomes([Outcome(record, [POINTS] * 2, [WEIGHTS] * 2)], folder / "spoilt.npz")
    variants = [{"label": str(case), "params": {"case": case}} for case in cases]
    target = target | {"is_recorded": False}
    task = json.dumps({"kind": "methods", "name": "mine", "target": target, "variants": variants})
    files = ["--given", "spoilt.npz", "--out", "out.npz", "--log", "log"]
    return [sys.executable, str(runner), "solve", "--task", task, *files]


def run(folder, *method, **options):
    return run_job(folder, command(folder, *method, **options))


def run_job(folder, words):
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True, timeout=900)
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


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ending", "status"),
    [("sys.exit(0)", 0), ("sys.exit(7)", 7), ("raise ValueError", 1), ("return points[0], [9]", 0)],
)
def test_a_forked_child_never_answers_for_the_method(tmp_path, ending, status):
    body = f"""
if (child := os.fork()) == 0: {ending}
points[0] += case + 100 * os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
"""
    outcomes, _, _ = run(tmp_path, body, [1, 2, 3])
    shifts = [(outcome.measure[0] - POINTS).max() - 100 * status for outcome in outcomes]
    assert shifts == [1, 2, 3]


@pytest.mark.slow
def test_the_log_keeps_both_ends_of_a_flood_and_the_timeout_still_holds(tmp_path):
    body = """
print("first words")
while case == "endless": print("x" * 9999)
print("x" * 10**7, "last words")
if case == "raises": raise ValueError("y" * 10**6)
"""
    outcomes, log, _ = run(tmp_path, body, ["ends", "raises", "endless"], timeout=3)
    assert statuses(outcomes) == ["ok", "error", "timeout"] and len(log) < 9 * KEPT_BYTES
    assert (log.count("first words"), log.count("last words")) == (3, 2)


@given(st.lists(st.integers(0, 2 * KEPT_BYTES), max_size=5))
def test_a_log_does_not_depend_on_how_the_output_is_cut(sizes):
    output = (bytes(range(32, 127)) * (sum(sizes) // 95 + 1))[: sum(sizes)]
    log = CallLog(file := io.BytesIO())
    for end, size in zip(np.cumsum(sizes), sizes, strict=True):
        log.add_output(output[end - size : end])
    log.end_output()
    if (left_out := len(output) - 2 * KEPT_BYTES) > 0:
        gap = b"\n[%d bytes are left out]\n" % left_out
        output = output[:KEPT_BYTES] + gap + output[-KEPT_BYTES:]
    assert file.getvalue().rstrip(b"\n") == output


PROGRAM = """
import os, subprocess, sys, time
source, target, case, *others = sys.argv[1:]
print(others, open(source).read())
text = {"header": "x,y,weight\\n0,0,1", "ok": "x1,x2,weight\\n7,8,2"}.get(case)
if text: open(target, "w").write(text)
if case == "exits": sys.exit(3)
if case == "crashes": os.abort()
if case == "hangs":
    print(subprocess.Popen(["sleep", "999"]).pid, file=open("pid", "w"), flush=True)
    time.sleep(999)
"""


@pytest.mark.slow
def test_a_command_gets_its_words_unchanged_and_each_failure_gets_its_status(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    words = ["{input}", "{output}", "{case}", "{support}", "k={size},{zeta}", "{{$HOME}} *;"]
    target = {"command": [sys.executable, "program.py", *words], "timeout": 3}
    cases = {"exits": "error", "crashes": "died", "hangs": "timeout", "silent": "bad output"}
    cases |= {"header": "bad output", "ok": "ok"}
    outcomes, log, _ = run_job(tmp_path, job_command(tmp_path, target, cases))
    assert statuses(outcomes) == list(cases.values())
    np.testing.assert_equal(outcomes[-1].measure, ([[7, 8]], [1]))
    assert "['', 'k=3,0.2', '{$HOME} *;'] measure,x1,x2,weight\n0,0.0,1.0,0.5\n" in log
    assert "header x1,x2,weight, not 'x,y,weight'" in log
    assert not is_running((tmp_path / "pid").read_text().strip())


def test_a_program_that_is_not_there_fails_its_calls_and_not_the_job(tmp_path):
    target = {"command": ["no-such-program", "{output}"], "timeout": 3}
    outcomes, log, _ = run_job(tmp_path, job_command(tmp_path, target, [1]))
    assert statuses(outcomes) == ["error"] and "no-such-program cannot be started" in log


@pytest.mark.parametrize(
    "text",
    [
        "x1,x2,weight\n1,2,0.25\n3,4,0.75",
        '"","x1","x2","weight"\n"1",1,2,0.25\n"2",3,4,0.75\n',
        "\ufeffWeight, X2, X1\r\n2.5e-1, 2, 1\r\n\r\n.75, 4, 3\r\n,,\r\n",
    ],
)
def test_a_programs_table_is_read_by_the_names_of_its_columns(tmp_path, text):
    (tmp_path / "out.csv").write_text(text, "utf-8")
    np.testing.assert_equal(
        read_barycenter(tmp_path / "out.csv", 2), [[[1, 2], [3, 4]], [0.25, 0.75]]
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "must have the header"),
        ("1,2,0.25", "must have the header"),
        ("x1;x2;weight\n1;2;1", "not 'x1;x2;weight'"),
        ("x1,x2,x3,weight\n1,2,3,1", "must have the header"),
        ("x1,x2,weight\n1,1,2,1", "row 1 of its output has 4 cells"),
        ("x1,x2,weight\n1,a,1", "in row 1 of its output: .*'a'"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(tmp_path, text, cause):
    (tmp_path / "out.csv").write_text(text)
    with pytest.raises(Failure, match=cause):
        read_barycenter(tmp_path / "out.csv", 2)


@given(arrays(float, (4, 3), elements=st.floats(allow_nan=False, allow_infinity=False)))
def test_the_long_table_keeps_every_digit(tmp_path_factory, table):
    path = tmp_path_factory.getbasetemp() / "long.csv"
    write_long_table(np.split(table[:, :2], [1]), np.split(table[:, 2], [1]), path)
    expected = np.column_stack([[0, 1, 1, 1], table])
    np.testing.assert_array_equal(np.loadtxt(path, delimiter=",", skiprows=1), expected)


def test_weights_on_a_support_may_come_in_any_order_and_rounded():
    support = POINTS / 3
    answer = [support[[2, 0, 2]].round(6), np.array([1.0, 2, 1])]
    np.testing.assert_equal(checked_on_support(answer, support), (support, [0.5, 0, 0.5]))
    for offset in (0, 1e7):
        with pytest.raises(Failure, match="not a point of the support"):
            checked_on_support([support + offset + 0.01, WEIGHTS], support + offset)


@pytest.mark.parametrize(
    ("indices", "weights", "status"),
    [
        ([0, 5], [1, 1], "bad index"),
        ([-1], [1], "bad index"),
        ([0.5], [1], "bad index"),
        ([0, 1, 1], [1, 1, 1], "too many inputs"),
        ([0, 1], [1], "wrong shape"),
        ([0, 1], [1, -1], "negative weights"),
        ([], [], "no mass"),
    ],
)
def test_what_is_no_sample_is_named(indices, weights, status):
    with pytest.raises(Failure) as failure:
        checked_sample([np.array(indices, float), np.array(weights, float)], count=5, size=2)
    assert failure.value.status == status
