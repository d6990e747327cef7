"""The solver for small measures: the compiled simplex on a matrix of costs, many in one call."""

import threading
from collections.abc import Sequence

import numpy as np

from rwb.transport import kernel
from rwb.transport.ground_cost import NO_TABLE
from rwb.transport.lanes import LANES, aligned, padded
from rwb.transport.problem import Sources, Target
from rwb.transport.sinkhorn_start import side_buffers
from rwb.transport.solver import Solver, Task

# Limits on the arcs in a task: enough to pay for waking a thread, and few enough to respond to
# Ctrl-C.
SMALLEST_TASK, LARGEST_TASK = 200_000, 10_000_000


_this_thread = threading.local()


class DenseSolver(Solver):
    alike = 0.99
    _tasks: Sequence[Task] = ()

    def solve(self, sources: Sources, target: Target, changed: int) -> None:
        if not self._tasks:
            self._prepare(sources, target.size)
        state = sources, target, self._plans, self._bases
        dim = 0 if self._tabulates else target.points.shape[1]
        shape = padded(self._rows), padded(len(target.demand)), dim

        def solve(task: Task) -> None:
            table = NO_TABLE
            if self._tabulates:
                own = [sources.points[slice(*sources.offsets[at : at + 2])] for at in task.tolist()]
                table = self._ground.table(np.concatenate(own), target.points)
            kernel.solve_each(*state, _workspace(*shape), table, task, changed)

        self._workers.map(solve, self._tasks)

    def _prepare(self, sources: Sources, size: int) -> None:
        """Allocate the bases, and split the measures into tasks."""
        nodes = np.empty((2, self._plans.offsets[-1]), np.uint32)
        self._bases = kernel.Bases(nodes[0], nodes[1])
        if len(sources.shares) == 1:
            self._tasks, self._rows = [self._indices], len(sources.points) + 1
            return
        sizes, threads = np.diff(sources.offsets)[self._indices], self._workers.threads
        each = sizes.sum() * size / (16 * threads if threads > 1 else 1)
        each = SMALLEST_TASK if self._tabulates else min(max(each, SMALLEST_TASK), LARGEST_TASK)
        self._tasks = self.tasks(sizes * size, each, sources.chunk)
        self._rows = int(sizes.max()) + 1


def _workspace(rows: int, width: int, dim: int) -> kernel.Workspace:
    """Return work buffers, cached per thread as allocation takes longer than a small transport."""
    if getattr(_this_thread, "shape", None) != (rows, width, dim):
        nodes = (rows + width + LANES,)
        _this_thread.workspace = kernel.Workspace(
            axes=aligned((dim, width)),
            box=np.empty((2, dim)),
            cost=aligned((rows, width), np.int64),
            start=aligned(nodes, np.uint16),
            size=aligned(nodes, np.uint32),
            scratch=aligned(nodes, np.uint32),
            surplus=aligned(nodes, np.int64),
            potential=aligned(nodes, np.int64),
            supply=aligned(nodes, np.int64),
            prices=aligned((width,), np.int64),
            line=aligned((LANES,)),
            sides=(side_buffers(rows, width), side_buffers(width, rows)),
        )
        _this_thread.shape = rows, width, dim
    workspace: kernel.Workspace = _this_thread.workspace
    return workspace
