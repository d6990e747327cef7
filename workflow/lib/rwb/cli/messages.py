"""The readers' notices and the solvers' warnings, on standard error."""

import logging
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

from rwb.io.guards.notices import gathered

LONGEST_HOLD = 20  # seconds
_log = logging.getLogger("rwb")


class Messages(logging.Handler):
    """A context manager that prints the records of the logger `rwb` from level INFO up."""

    def __init__(self) -> None:
        super().__init__(logging.INFO)
        self._held: list[logging.LogRecord] | None = None
        self._level_before = _log.level

    def __enter__(self) -> "Messages":
        _log.setLevel(logging.INFO)
        _log.addHandler(self)
        return self

    def __exit__(self, *_: object) -> None:
        _log.removeHandler(self)
        _log.setLevel(self._level_before)

    def emit(self, record: logging.LogRecord) -> None:
        if self._held is not None:
            self._held.append(record)
        else:
            kind = "warning: " if record.levelno >= logging.WARNING else ""
            tqdm.write(f"rwb: {kind}{record.getMessage()}", sys.stderr)  # above any bar

    @contextmanager
    def held(self) -> Iterator[None]:
        """Delay messages until the block succeeds, so that an early error is printed alone."""
        self._held = []
        timer = threading.Timer(LONGEST_HOLD, self._show_held)
        timer.start()
        try:
            with gathered():
                yield
        finally:
            timer.cancel()
        self._show_held()

    def _show_held(self) -> None:
        with self.lock:  # type: ignore[union-attr]
            held, self._held = self._held or [], None
            for record in held:
                self.emit(record)
