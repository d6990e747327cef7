"""The solver for small measures: the compiled simplex on a matrix of costs, many in one call."""

import threading
from functools import cached_property
from typing import Any

import numpy as np

from rwb.transport import kernel
from rwb.transport.ground_cost import NO_TABLE
from rwb.transport.lanes import LANES, aligned, padded
from rwb.transport.problem import Sources, Target, box_of
from rwb.transport.sinkhorn_start import side_buffers
from rwb.transport.solver import Solver, Task

# Limits on the arcs in a task: enough to pay for waking a thread, and few enough to respond to
# Ctrl-C.
SMALLEST_TASK, LARGEST_TASK = 200_000, 10_000_000


_this_thread = threading.local()


class DenseSolver(Solver):
    alike = 0.99
    _tasks: list[Task] | None = None

    @cached_property
    def _bases(self) -> kernel.Bases:
        return kernel.Bases(*np.empty((2, self._plans.offsets[-1]), np.uint32))

    def solve(self, sources: Sources, target: Target, changed: int) -> None:
        if self._tasks is None:
            sizes, threads = np.diff(sources.offsets)[self._indices], self._workers.threads
            each = sizes.sum() * target.size / (16 * threads if threads > 1 else 1)
            each = SMALLEST_TASK if self._tabulates else min(max(each, SMALLEST_TASK), LARGEST_TASK)
            self._tasks = self.tasks(sizes * target.size, each, sources.chunk)
            self._rows = int(sizes.max()) + 1
        state, width = (sources, target, self._plans, self._bases), padded(len(target.demand))
        axes = box = NO_TABLE
        if not self._tabulates:
            axes, box = aligned((target.points.shape[1], width)), box_of(target.points)
            axes[:, : target.size] = target.points.T

        def solve(task: Task) -> None:
            table = NO_TABLE
            if self._tabulates:
                own = [sources.points[slice(*sources.offsets[at : at + 2])] for at in task.tolist()]
                table = self._ground.table(np.concatenate(own), target.points)
            work = kernel.Workspace(axes, box, *_buffers(padded(self._rows), width))
            kernel.solve_each(*state, work, table, task, changed)

        self._workers.map(solve, self._tasks)


def _buffers(rows: int, width: int) -> tuple[Any, ...]:
    """Return work buffers, cached per thread as allocation takes longer than a small transport."""
    if getattr(_this_thread, "shape", None) != (rows, width):
        nodes = (rows + width + LANES,)
        kinds = np.uint16, np.uint32, np.uint32, np.int64, np.int64, np.int64
        _this_thread.buffers = (
            aligned((rows, width), np.int64),
            *(aligned(nodes, kind) for kind in kinds),
            aligned((width,), np.int64),
            aligned((LANES,)),
            (side_buffers(rows, width), side_buffers(width, rows)),
        )
        _this_thread.shape = rows, width
    return _this_thread.buffers
