"""Calling a function in a worker process, within a time limit, and starting it again if it dies."""

from __future__ import annotations

import sys
import time
from contextlib import suppress
from multiprocessing import Pipe
from pathlib import Path
from typing import Any

from . import processes
from .answers import Failure, Timeout
from .call_log import CallLog
from .child import MAX_SECONDS_TO_EXIT, Child, how_it_ended

EXTRA_SECONDS_TO_IMPORT = 60
MAX_SECONDS_TO_COMPILE = 600

# Variables that keep POT from loading a deep-learning framework in the built-in methods.
_POT_BACKENDS = [f"POT_BACKEND_DISABLE_{name}" for name in ("PYTORCH", "JAX", "CUPY", "TENSORFLOW")]


class Supervisor:
    """Runs calls in a worker. `times` has the last call's CPU and wall time, even on failure."""

    def __init__(self, target: dict[str, Any], log: CallLog) -> None:
        self._target, self._log = target, log
        self._worker: Child | None = None
        self._failed_import: Failure | None = None
        self.times: dict[str, float] = {}

    def call(self, **request: Any) -> Any:
        """Return the function's answer as arrays, or raise a `Failure`."""
        self.times = {}
        if self._worker is not None and not self._worker.is_running:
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
        self._worker.wait(seconds_to_exit)
        self._worker.stop()
        self._worker = None

    def _start(self) -> None:
        if self._failed_import:
            raise Failure(self._failed_import.status, "its file could not be imported; see above")
        self._connection, theirs = Pipe()
        script = Path(__file__).with_name("worker.py")
        is_ours = not self._target["source"].endswith(".py")
        with theirs:
            self._worker = Child(
                [sys.executable, "-u", "-X", "faulthandler", str(script), str(theirs.fileno())],
                self._log,
                set_to_one=_POT_BACKENDS if is_ours else [],
                pass_fds=[theirs.fileno()],
            )
        try:
            if reply := self._ask(self._target, self._target["timeout"] + EXTRA_SECONDS_TO_IMPORT):
                raise Failure(reply["status"], reply["message"])
        except Failure as failure:
            self.stop()
            self._failed_import = failure
            raise Failure(failure.status, f"its file could not be imported: {failure}") from None

    def _ask(self, request: dict[str, Any], timeout: float) -> dict[str, Any]:
        worker = self._worker
        assert worker is not None
        deadline, left = time.perf_counter() + timeout, timeout
        with suppress(EOFError, OSError):
            self._connection.send(request)
            # A child of the worker may hold the connection open, so EOF cannot detect a crash.
            while worker.is_running or self._connection.poll():
                worker.watch(self._connection)
                if self._connection.poll():
                    reply = self._connection.recv()
                    if reply.get("wall", 0) > timeout:
                        raise Timeout(timeout)
                    if "is_compiling" not in reply:
                        worker.log_output()
                        return reply
                    if reply["is_compiling"]:
                        left = deadline - time.perf_counter()
                    allowed = MAX_SECONDS_TO_COMPILE if reply["is_compiling"] else left
                    deadline = time.perf_counter() + allowed
                elif time.perf_counter() > deadline:
                    raise Timeout(timeout)
        worker.wait(MAX_SECONDS_TO_EXIT)
        if worker.is_running:
            raise Failure("died", "its process closed its connection")
        raise Failure("died", f"its process {how_it_ended(worker.process.returncode)}")
