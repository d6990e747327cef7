"""The process that loads one function and calls it whenever the supervisor asks.

It runs as a script and imports none of its neighbours, whose names could hide the user's modules.
"""

from __future__ import annotations

import importlib
import importlib.util
import os
import random
import resource
import sys
import threading
import time
import traceback
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from types import ModuleType
from typing import Any, Callable

import numpy as np

OUR_PACKAGE = Path(__file__).resolve().parents[2] / "__init__.py"


class Stopwatch:
    """A timer of CPU seconds (child processes included) and wall seconds, without compile time."""

    def __init__(self, supervisor: Connection) -> None:
        self._supervisor, self._pid = supervisor, os.getpid()
        self._lock, self._depth = threading.Lock(), 0
        self.start()

    def start(self) -> None:
        self._began, self._paused = self._now(), np.zeros(2)

    def read(self) -> dict[str, float]:
        seconds, wall = (self._now() - self._began - self._paused).tolist()
        return {"seconds": seconds, "wall": wall, "compiling": float(self._paused[0])}

    def pause_while_numba_compiles(self) -> None:
        """Pause the stopwatch whenever Numba holds its lock to compile code or load cached code."""
        from numba.core import event

        count_holders = self._count_holders

        class Listener(event.Listener):
            def on_start(self, _: object) -> None:
                count_holders(+1)

            def on_end(self, _: object) -> None:
                count_holders(-1)

        event.register("numba:compiler_lock", Listener())

    def _count_holders(self, change: int) -> None:
        if os.getpid() != self._pid:  # a process that the method has forked
            return
        with self._lock:
            was_paused, self._depth = self._depth > 0, self._depth + change
            if was_paused != (self._depth > 0):
                self._paused -= change * self._now()
                self._supervisor.send({"is_compiling": self._depth > 0})

    @staticmethod
    def _now() -> np.ndarray:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        cpu = time.process_time() + children.ru_utime + children.ru_stime
        return np.array([cpu, time.perf_counter()])


def main() -> None:
    supervisor = Connection(int(sys.argv.pop()))  # the file may read its command line on import
    sys.dont_write_bytecode = True  # Python would miss an edit that is made in the same second
    sys.path[:] = [each for each in sys.path if Path(each) != Path(__file__).parent]
    target, stopwatch = supervisor.recv(), Stopwatch(supervisor)
    try:
        if target["imports_rwb"]:
            _import_rwb(target["has_own_environment"])
            stopwatch.pause_while_numba_compiles()
        function = getattr(_without_forks(_import, target["source"]), target["function"])
    except BaseException as error:
        supervisor.send(_report(error))
        return
    supervisor.send({})
    with suppress(EOFError):
        while True:
            supervisor.send(_call(function, stopwatch, **supervisor.recv()))


def _call(
    function: Callable[..., Any],
    stopwatch: Stopwatch,
    arguments: list[Any],
    params: dict[str, Any],
    seed: int | None,
    depth: int,
) -> dict[str, Any]:
    if seed is not None:
        arguments.append(np.random.default_rng(seed))
    # Code that ignores `rng` gets repeatable draws too.
    random.seed(seed or 0)
    np.random.seed((seed or 0) % 2**32)  # noqa: NPY002
    stopwatch.start()
    try:
        answer = _without_forks(function, *arguments, **params)
    except BaseException as error:  # sys.exit() too
        return {**stopwatch.read(), **_report(error)}
    times = stopwatch.read()
    try:
        return {**times, "answer": _as_arrays(answer, depth)}
    except Exception as error:
        message = f"what it returned, a {type(answer).__name__}, has the wrong form: {error}"
        return {**times, "status": "wrong shape", "message": message}


def _without_forks(function: Callable[..., Any], /, *arguments: Any, **params: Any) -> Any:
    """Call the function, and make any child that it forks exit on return instead of replying."""
    pid, status = os.getpid(), 0
    try:
        return function(*arguments, **params)
    except SystemExit as error:
        status = error.code if isinstance(error.code, int) else int(error.code is not None)
        raise
    except BaseException:
        status = 1
        if os.getpid() != pid:
            traceback.print_exc()
        raise
    finally:
        if os.getpid() != pid:
            os._exit(status)


def _as_arrays(answer: Any, depth: int) -> Any:
    """Convert an answer to float arrays: a number (depth 0), two arrays (1) or two lists (2)."""

    def floats(values: Any) -> np.ndarray:
        return np.asarray(values).astype(float, casting="same_kind")

    if depth == 0:
        return floats(answer)
    points, weights = answer
    return [floats(part) if depth == 1 else list(map(floats, part)) for part in (points, weights)]


def _report(error: BaseException) -> dict[str, str]:
    lines = traceback.format_exception(type(error), error, error.__traceback__)
    return {"status": "error", "message": "".join(lines).rstrip()}


def _import_rwb(has_own_environment: bool) -> None:
    """Import the solvers now, since they would otherwise be imported within the first call."""
    if not has_own_environment:  # take the workflow's own package, as the other jobs do
        _import_file("rwb", OUR_PACKAGE)
    _ = importlib.import_module("rwb").free_barycenter


def _import(source: str) -> ModuleType:
    """Import a module of ours by its name, or a file so that it finds its neighbours."""
    if not source.endswith(".py"):
        if "rwb" not in sys.modules:
            _import_file("rwb", OUR_PACKAGE)
        return importlib.import_module(source)
    file = Path(source).absolute()
    root = next(folder for folder in file.parents if not (folder / "__init__.py").exists())
    sys.path[:0] = dict.fromkeys([str(file.parent), str(root)])
    if root != file.parent:
        return importlib.import_module(".".join(file.relative_to(root).with_suffix("").parts))
    name = file.stem.replace(".", "_")
    return _import_file(f"users_{name}" if name in sys.modules else name, file)


def _import_file(name: str, file: Path) -> ModuleType:
    spec = importlib.util.spec_from_file_location(name, file)
    assert spec is not None and spec.loader is not None
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


if __name__ == "__main__":
    main()
