"""A child process for a user's code, which logs its output and leaves no process running."""

from __future__ import annotations

import os
import signal
import subprocess
import time
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any, Sequence

from . import processes
from .call_log import CallLog

MAX_SECONDS_TO_EXIT = 1
SECONDS_BETWEEN_LOOKS = 0.05
_PIPE_BYTES = 1 << 20  # a pipe holds no more, so one read empties it

# Jobs run side by side, each on one core.
_THREAD_LIMITS = [
    *(f"{pool}_NUM_THREADS" for pool in ("OMP", "OPENBLAS", "MKL", "NUMBA")),
    "VECLIB_MAXIMUM_THREADS",
]


class Child:
    """A running command, with its thread limits and the variables in `set_to_one` set to 1."""

    def __init__(
        self,
        command: Sequence[str],
        log: CallLog,
        set_to_one: Sequence[str] = (),
        pass_fds: Sequence[int] = (),
    ) -> None:
        processes.adopt_orphans()
        self.process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env={**os.environ, **dict.fromkeys([*_THREAD_LIMITS, *set_to_one], "1")},
            pass_fds=pass_fds,
            start_new_session=True,
        )
        # The guard ends the process's group when its input closes, even if this job is killed.
        self._guard = subprocess.Popen(
            ["/bin/sh", "-c", f"read _; kill -s KILL -- -{self.process.pid}"],
            stdin=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        assert self.process.stdout is not None
        self._output, self._log = self.process.stdout, log
        os.set_blocking(self._output.fileno(), False)

    @property
    def is_running(self) -> bool:
        return self.process.poll() is None

    def watch(self, connection: Connection | None = None) -> None:
        """Wait a moment for output, for a message on `connection`, or for the process to end."""
        sources: list[Any] = [
            each for each in (connection, self._output) if each and not each.closed
        ]
        if sources:
            wait(sources, SECONDS_BETWEEN_LOOKS)
            self.log_output()
        else:
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(SECONDS_BETWEEN_LOOKS)

    def log_output(self) -> None:
        """Move what the process has printed so far into the log."""
        if self._output.closed:
            return
        with suppress(BlockingIOError):
            if output := os.read(self._output.fileno(), _PIPE_BYTES):
                self._log.add_output(output)
            else:
                self._output.close()

    def wait(self, seconds: float) -> None:
        """Wait until the process ends, but at most `seconds`."""
        deadline = time.perf_counter() + seconds
        while self.is_running and time.perf_counter() < deadline:
            self.watch()

    def stop(self) -> None:
        """End the process and every process that it has started."""
        self._guard.communicate()
        self.process.wait()
        processes.end_descendants()
        self.log_output()
        self._output.close()


def how_it_ended(code: int) -> str:
    """Describe an exit status of `subprocess`, as the end of a sentence about the process."""
    if code >= 0:
        return f"exited with the status {code}"
    hint = ", perhaps for lack of memory" if code == -signal.SIGKILL else ""
    return f"was ended by signal {-code} ({signal.strsignal(-code)}){hint}"
