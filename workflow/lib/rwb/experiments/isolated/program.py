"""Calling a method that is a command: it reads its inputs from a CSV file, and writes another."""

from __future__ import annotations

import csv
import json
import shlex
import time
from pathlib import Path
from string import Formatter
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from . import processes
from .answers import Failure, Timeout
from .call_log import CallLog
from .child import Child, how_it_ended
from .point_tables import coordinate_names, write_long_table, write_points

PLACEHOLDERS = ("input", "output", "size", "zeta", "seed", "support")
SEED_LIMIT = 2**31 - 1  # R's set.seed takes no larger one


class Program:
    """The counterpart of `Supervisor` for a command. Its times include the program's start."""

    def __init__(self, target: dict[str, Any], log: CallLog) -> None:
        self._target, self._log = target, log
        self._child: Child | None = None
        self.times: dict[str, float] = {}

    def call(self, arguments: list[Any], params: dict[str, Any], seed: int, depth: int) -> Any:
        """Return the points and the weights that the program wrote, or raise a `Failure`."""
        self.times = {}
        points, weights, size, zeta = arguments
        with TemporaryDirectory() as folder:
            paths = {name: Path(folder, f"{name}.csv") for name in ("input", "output", "support")}
            write_long_table(points, weights, paths["input"])
            values = {**params, **{name: str(path) for name, path in paths.items()}}
            values.update(size=size, zeta=zeta, seed=seed % SEED_LIMIT)
            if "support" in params:
                write_points(params["support"], paths["support"])
            else:
                values["support"] = ""
            self._run([_filled(word, values) for word in self._target["command"]])
            return read_barycenter(paths["output"], points[0].shape[1])

    def stop(self, seconds_to_exit: float = 0) -> None:
        """End the program and every process that it has started."""
        if self._child is not None:
            self._child.stop()
            self._child = None

    def _run(self, command: list[str]) -> None:
        self._log.add_line(f"  {shlex.join(command)}")
        cpu_before, began = processes.cpu_seconds_below(), time.perf_counter()
        try:
            child = self._child = Child(command, self._log)
        except OSError as error:
            raise Failure("error", f"{command[0]} cannot be started: {error.strerror}") from None
        child.wait(self._target["timeout"])
        code, wall = child.process.poll(), time.perf_counter() - began
        self.stop()
        self.times = {"seconds": processes.cpu_seconds_below() - cpu_before, "wall": wall}
        if code is None:
            raise Timeout(self._target["timeout"])
        if code != 0:
            raise Failure("error" if code > 0 else "died", f"it {how_it_ended(code)}")


def read_barycenter(path: Path, dim: int) -> list[np.ndarray]:
    """Read the points and weights of a CSV file, whose columns are found by their names.

    A column without a name is ignored, since R and pandas number the rows in one.
    """
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            rows = [row for row in csv.reader(file, skipinitialspace=True) if "".join(row).strip()]
    except FileNotFoundError:
        raise Failure("bad output", "it wrote no file at {output}") from None
    except (OSError, ValueError, csv.Error) as error:
        raise Failure("bad output", f"its output is not a CSV file in UTF-8: {error}") from None
    wanted = [*coordinate_names(dim), "weight"]
    header = [name.strip().lower() for name in rows[0]] if rows else []
    if sorted(filter(None, header)) != sorted(wanted):
        problem = f"its output must have the header {','.join(wanted)}, not {','.join(header)!r}"
        raise Failure("bad output", problem)
    table = np.empty((len(rows) - 1, dim + 1))
    for number, row in enumerate(rows[1:], 1):
        if len(row) != len(header):
            problem = f"has {len(row)} cells, and its header has {len(header)}"
            raise Failure("bad output", f"row {number} of its output {problem}")
        try:
            table[number - 1] = [_number(row[header.index(name)]) for name in wanted]
        except ValueError as error:
            raise Failure("bad output", f"in row {number} of its output: {error}") from None
    return [table[:, :dim], table[:, dim]]


def spelled(value: Any) -> str:
    """Format a parameter's value as it is written in the configuration."""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _number(cell: str) -> float:
    """Parse a cell as a float. R's NA and pandas' empty cell both become NaN."""
    return np.nan if cell.strip() in ("", "NA") else float(cell)


def _filled(word: str, values: dict[str, Any]) -> str:
    """Replace the placeholders in one word of the command."""
    parts = Formatter().parse(word)
    return "".join(text + (spelled(values[name]) if name else "") for text, name, _, _ in parts)
