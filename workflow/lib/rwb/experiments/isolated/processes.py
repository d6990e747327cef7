"""Measure the CPU time of this process's descendants, and kill them.

Linux lists them in /proc. Elsewhere none is found, and the supervisor relies on process groups.
"""

from __future__ import annotations

import ctypes
import os
import resource
import signal
import sys
from collections import defaultdict
from contextlib import suppress
from pathlib import Path

TICK = 1 / os.sysconf("SC_CLK_TCK")  # seconds per clock tick, the unit of CPU time in /proc
_PR_SET_CHILD_SUBREAPER = 36


def adopt_orphans() -> None:
    """Make this process adopt its orphaned descendants, so that no daemon escapes cleanup."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, *map(ctypes.c_ulong, (1, 0, 0, 0)))


def cpu_seconds_below() -> float:
    """Return the CPU time of all descendants so far, whether they still run or have ended."""
    ended = resource.getrusage(resource.RUSAGE_CHILDREN)
    return ended.ru_utime + ended.ru_stime + TICK * sum(_descendants().values())


def end_descendants() -> None:
    while descendants := _descendants():
        for pid in descendants:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        for pid in descendants:  # parents come first, so each has been adopted by its turn
            with suppress(ChildProcessError):
                os.waitpid(pid, 0)


def _descendants() -> dict[int, int]:
    """Return each descendant's ticks, with those of the children that it has waited for."""
    children: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for folder in Path("/proc").glob("[0-9]*"):
        with suppress(OSError, IndexError):  # it has just ended
            fields = (folder / "stat").read_bytes().rpartition(b")")[2].split()
            children[int(fields[1])].append((int(folder.name), sum(map(int, fields[11:15]))))
    family = list(children[os.getpid()])
    for pid, _ in family:
        family.extend(children.pop(pid, ()))
    return dict(family)
