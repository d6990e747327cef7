"""Long work: a word before it, and progress and Ctrl-C in real processes."""

import os
import pty
import signal
import subprocess
import sys
import termios
from argparse import Namespace

import numpy as np
import pytest

import rwb
from rwb.cli.workload import check_workload

MAIN = "import sys; from rwb.cli.main import main; sys.exit(main())"


@pytest.mark.slow
def test_a_terminal_shows_progress_and_ctrl_c_ends_cleanly(tmp_path):
    np.save(tmp_path / "many.npy", np.random.default_rng(0).normal(size=(20_000, 100, 2)))
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    running = subprocess.Popen(
        [sys.executable, "-c", MAIN, "barycenter", "many.npy", "--k", "50", "--out", "out.csv"],
        cwd=tmp_path,
        stderr=terminal,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(terminal)
    shown = b""
    while shown.count(b"inputs/s") < 3:
        shown += os.read(screen, 4096)
    running.send_signal(signal.SIGINT)
    while b"interrupted" not in shown:
        shown += os.read(screen, 4096)
    assert running.wait() == 130 and b"Traceback" not in shown
    os.close(screen)
    assert [path.name for path in tmp_path.iterdir()] == ["many.npy"]


@pytest.mark.slow
def test_ctrl_c_does_not_wait_for_compiled_code(tmp_path):
    """The solver is replaced by a call into C that takes many minutes and heeds no signal."""
    deaf = (
        "import hashlib, rwb.cli.distance, rwb.cli.progress;"
        "rwb.cli.progress.FIRST_LINE_AFTER = 0.2;"
        "rwb.cli.distance.robust_transport = "
        "lambda *_: hashlib.pbkdf2_hmac('sha512', b'', b'', 2**31 - 1);"
    )
    np.save(tmp_path / "a.npy", np.eye(2))
    with subprocess.Popen(
        [sys.executable, "-c", deaf + MAIN, "distance", "a.npy", "a.npy"],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as running:
        try:
            assert any(line.startswith("rwb: solving for") for line in running.stderr)
            running.send_signal(signal.SIGINT)
            assert running.wait(60) == 130
            assert running.stderr.read().count("rwb: interrupted") == 1
        finally:
            running.kill()


def workload(m, n, against, dim=2, command="barycenter", zeta=0, threads=1, **given):
    given = Namespace(command=command, zeta=zeta, z=2, threads=threads, onto=None, **given)
    check_workload(given, rwb.Measures(np.ones((m, n, dim))), against)


def test_work_of_minutes_is_announced_and_only_work_of_hours_is_refused(caplog):
    workload(12, 2000, 2000)
    assert not caplog.text
    workload(12, 8000, 8000)
    assert "minutes; --k 200" in caplog.text
    with pytest.raises(ValueError, match=r"hours.*--k all to run it anyway"):
        workload(12, 50_000, 50_000)
    workload(12, 50_000, 50_000, k=None)
    assert "hours; --k 200" in caplog.text


def test_the_estimate_knows_the_method(caplog):
    workload(16, 42_000, 42_000, dim=1)
    workload(12, 20_000, 20, dim=6, zeta=0.05)
    workload(1, 100_000, 100_000, command="distance")
    assert not caplog.text
    workload(1, 200_000, 2000, command="distance")
    assert "minutes" in caplog.text


def test_the_estimate_counts_only_the_cores_that_the_solver_may_use(monkeypatch):
    monkeypatch.setenv("NUMBA_NUM_THREADS", "64")
    workload(64, 12_000, 12_000, threads=None)
    monkeypatch.setenv("NUMBA_NUM_THREADS", "1")
    with pytest.raises(ValueError, match="hours"):
        workload(64, 12_000, 12_000, threads=None)
