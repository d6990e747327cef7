"""Calling a function in a worker process, within a time limit, and starting it again if it dies."""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from multiprocessing import Pipe
from pathlib import Path
from typing import IO, Any

from . import processes
from .answers import Failure

EXTRA_SECONDS_TO_IMPORT = 60
MAX_SECONDS_TO_COMPILE = 600
MAX_SECONDS_TO_EXIT = 1
SECONDS_BETWEEN_LOOKS = 0.05

# Jobs run side by side, each on one core; and POT is not to load a deep-learning framework.
_SET_TO_ONE = [
    *(f"{pool}_NUM_THREADS" for pool in ("OMP", "OPENBLAS", "MKL", "NUMBA")),
    "VECLIB_MAXIMUM_THREADS",
]
_POT_BACKENDS = [f"POT_BACKEND_DISABLE_{name}" for name in ("PYTORCH", "JAX", "CUPY", "TENSORFLOW")]


class Supervisor:
    """`times` holds the `seconds` and the `wall` of the last call, also if that failed."""

    def __init__(self, target: dict[str, Any], log: IO[str]) -> None:
        self._target, self._log = target, log
        self._worker: subprocess.Popen[bytes] | None = None
        self._failed_import: Failure | None = None
        self.times: dict[str, float] = {}
        processes.adopt_orphans()

    def call(self, **request: Any) -> Any:
        """Return the function's answer as arrays, or raise a `Failure`."""
        self.times = {}
        if self._worker is not None and self._worker.poll() is not None:
            self.stop()
        if self._worker is None:
            self._start()
        cpu_before, began = processes.cpu_seconds_below(), time.perf_counter()
        try:
            reply = self._ask(request, self._target["timeout"])
        except Failure:
            wall = time.perf_counter() - began
            self.stop()
            self.times = {"seconds": processes.cpu_seconds_below() - cpu_before, "wall": wall}
            raise
        # The worker's own count is finer, but lacks the children that it has not waited for.
        whole_family = processes.cpu_seconds_below() - cpu_before - reply["compiling"]
        seconds = max(reply["seconds"], whole_family - 2 * processes.TICK)
        self.times = {"seconds": seconds, "wall": reply["wall"]}
        if "answer" not in reply:
            raise Failure(reply["status"], reply["message"])
        return reply["answer"]

    def stop(self, seconds_to_exit: float = 0) -> None:
        """End the worker and every process that it has started."""
        if self._worker is None:
            return
        self._connection.close()
        with suppress(subprocess.TimeoutExpired):
            self._worker.wait(seconds_to_exit)
        self._guard.communicate()
        self._worker.wait()
        processes.end_descendants()
        self._worker = None

    def _start(self) -> None:
        if self._failed_import:
            raise Failure(self._failed_import.status, "its file could not be imported; see above")
        self._connection, theirs = Pipe()
        script = Path(__file__).with_name("worker.py")
        is_ours = not self._target["source"].endswith(".py")
        with theirs:
            worker = subprocess.Popen(
                [sys.executable, "-u", "-X", "faulthandler", str(script), str(theirs.fileno())],
                stdin=subprocess.DEVNULL,
                stdout=self._log,
                stderr=self._log,
                env={**os.environ, **dict.fromkeys(_SET_TO_ONE + _POT_BACKENDS * is_ours, "1")},
                pass_fds=[theirs.fileno()],
                start_new_session=True,
            )
        # The guard ends the worker's group when its input closes, even if this process is killed.
        self._guard = subprocess.Popen(
            ["/bin/sh", "-c", f"read _; kill -s KILL -- -{worker.pid}"],
            stdin=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        self._worker = worker
        try:
            if reply := self._ask(self._target, self._target["timeout"] + EXTRA_SECONDS_TO_IMPORT):
                raise Failure(reply["status"], reply["message"])
        except Failure as failure:
            self.stop()
            self._failed_import = failure
            raise Failure(failure.status, f"its file could not be imported: {failure}") from None

    def _ask(self, request: dict[str, Any], timeout: float) -> dict[str, Any]:
        assert self._worker is not None
        deadline, left = time.perf_counter() + timeout, timeout
        with suppress(EOFError, OSError):
            self._connection.send(request)
            # A child of the worker may hold the connection open, so its end shows no death.
            while self._worker.poll() is None or self._connection.poll():
                if self._connection.poll(SECONDS_BETWEEN_LOOKS):
                    reply = self._connection.recv()
                    if reply.get("wall", 0) > timeout:
                        raise _timeout(timeout)
                    if "is_compiling" not in reply:
                        return reply
                    if reply["is_compiling"]:
                        left = deadline - time.perf_counter()
                    allowed = MAX_SECONDS_TO_COMPILE if reply["is_compiling"] else left
                    deadline = time.perf_counter() + allowed
                elif time.perf_counter() > deadline:
                    raise _timeout(timeout)
        with suppress(subprocess.TimeoutExpired):
            self._worker.wait(MAX_SECONDS_TO_EXIT)
        raise Failure("died", f"its process {_how_it_ended(self._worker.returncode)}")


def _timeout(seconds: float) -> Failure:
    return Failure("timeout", f"it passed its timeout of {seconds:g} seconds")


def _how_it_ended(code: int | None) -> str:
    if code is None:
        return "closed its connection"
    if code >= 0:
        return f"exited with the status {code}"
    hint = ", perhaps for lack of memory" if code == -signal.SIGKILL else ""
    return f"was ended by signal {-code} ({signal.strsignal(-code)}){hint}"
