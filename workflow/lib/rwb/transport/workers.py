"""Threads that give up their work when the caller is interrupted."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")
_this_thread = threading.local()


class Workers:
    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._pool = ThreadPoolExecutor(threads) if threads > 1 else None

    def map(self, work: Callable[[T], R], tasks: Sequence[T]) -> list[R]:
        if self._pool is None or len(tasks) < 2:
            return [work(task) for task in tasks]
        abandoned = threading.Event()

        def run(task: T) -> R:
            _this_thread.abandoned = abandoned
            return work(task)

        try:
            return list(self._pool.map(run, tasks))
        finally:
            abandoned.set()


def stop_if_abandoned() -> None:
    """Raise CancelledError if the caller gave up, since only the main thread receives Ctrl-C."""
    if hasattr(_this_thread, "abandoned") and _this_thread.abandoned.is_set():
        raise CancelledError
