"""How Numba compiles and caches this package's loops."""

import hashlib
import logging
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite.binding
import numba
from numba.core.caching import FunctionCache

# The code never allocates, so reference counts are off; and division does not check for zero.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def inlined(function: Callable[..., Any]) -> Any:
    """Compile a step that only other compiled code calls."""
    return numba.njit(function, forceinline=True, no_cpython_wrapper=True, **_OPTIONS)


def compiled(function: Callable[..., Any]) -> Any:
    """Compile an entry point that Python calls. It releases the GIL and is cached on disk."""
    function.__qualname__ += "_" + _fingerprint(Path(function.__code__.co_filename))
    dispatcher = numba.njit(function, nogil=True, **_OPTIONS)
    with suppress(RuntimeError):  # no folder is writable
        dispatcher._cache = _ForgivingCache(function)  # what `cache=True` sets; it has no hook
    return dispatcher


class _ForgivingCache(FunctionCache):
    """A Numba cache that survives damaged files and a full disk, on which Numba's own raises."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._files = f"*.{function.__qualname__.rpartition('.')[2]}-*.nb[ic]"

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return super().load_overload(*arguments)
        except Exception:  # a damaged pickle raises errors of every kind
            self._discard()
            return None

    def save_overload(self, *arguments: Any) -> None:
        try:
            super().save_overload(*arguments)
        except Exception:
            self._discard()
            _say_not_cached()

    def _discard(self) -> None:
        """Delete all of the function's cache files, so that no new index points to stale code."""
        with suppress(OSError):
            for path in Path(self.cache_path).glob(self._files):
                path.unlink(missing_ok=True)


@cache
def _say_not_cached() -> None:
    logging.getLogger("rwb").info(
        "the compiled code could not be saved, so the next run compiles again; "
        "set NUMBA_CACHE_DIR to a folder with room"
    )


@contextmanager
def compile_lock() -> Iterator[None]:
    """Let one process at a time into the block, so that the first compiles and the others load.

    Where the cache's file system has no locks, each compiles. Numba writes atomically, so that
    only costs time.
    """
    import fcntl

    with ExitStack() as held:
        folder = compiled(lambda: None).stats.cache_path
        with suppress(OSError):
            if folder is not None:
                fcntl.flock(held.enter_context(Path(folder, "rwb.lock").open("a")), fcntl.LOCK_EX)
        yield


@cache
def _fingerprint(module: Path) -> str:
    """Return a cache file suffix that depends on the CPU and on the compiled source code.

    Numba alone notices neither a change to a step inlined from another file, nor that two unlike
    machines are rewriting one cache index.
    """
    digest = hashlib.sha256(llvmlite.binding.get_host_cpu_features().flatten().encode())
    digest.update(f"{numba.config.CPU_NAME} {llvmlite.binding.get_host_cpu_name()}".encode())
    shared = Path(__file__).parent.glob("transport/**/*.py")
    for source in sorted({Path(__file__), *module.parent.glob("*.py"), *shared}):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:12]
