"""The job that makes all calls of one contamination, method or score, and stores what they gave."""

from __future__ import annotations

import argparse
import hashlib
import json
import signal
import sys
from collections import Counter
from functools import partial
from pathlib import Path
from typing import IO, Any, Callable, Iterable, Iterator

from .answers import Failure, checked_barycenter, checked_inputs, checked_number
from .outcomes import NOT_SPOILT, OK, TUNING_TRIAL, Outcome, read_outcomes, save_outcomes
from .supervisor import MAX_SECONDS_TO_EXIT, Supervisor

_DRAW = ("contamination", "level", "trial")


class Job:
    """`task` comes from the pipeline's plan: the function, its `variants` and the seed."""

    def __init__(self, task: dict[str, Any], log: IO[str]) -> None:
        self._task, self._log = task, log
        self.supervisor = Supervisor(task["target"], log)
        self.statuses: Counter[str] = Counter()

    def spoil(self, clean: Outcome) -> Iterator[Outcome]:
        task, dim = self._task, clean.points[0].shape[1]
        draws = [(level, trial) for level in task["levels"] for trial in range(task["trials"])]
        for variant in task["variants"]:
            for level, trial in [*draws, (task["tuning_level"], TUNING_TRIAL)]:
                draw = {"contamination": variant["label"], "level": level, "trial": trial}
                # All methods, and all values of a sweep, get the same random numbers.
                seed = _seed(*task["seed"], task["name"], level, trial)
                status, inputs = self._call(
                    draw,
                    partial(checked_inputs, dim=dim),
                    arguments=[clean.points, clean.weights, level],
                    params=variant["params"],
                    seed=seed,
                    depth=2,
                )
                record = {**draw, "status": status, "size": clean.record["size"], "seed": seed}
                yield Outcome(record, *(inputs or ()))

    def tune(self, draws: Iterable[Outcome]) -> Iterator[Outcome]:
        for draw in draws:
            if draw.record["trial"] == TUNING_TRIAL:
                for variant in self._task["variants"]:
                    for choice in self._task["grid"]:
                        yield self._solve(draw, variant, choice)

    def solve(self, draws: Iterable[Outcome], chosen: dict[str, Any]) -> Iterator[Outcome]:
        """`chosen` holds the parameters that the tuning picked, by variant and contamination."""
        for draw in draws:
            if draw.record["trial"] != TUNING_TRIAL:
                for variant in self._task["variants"]:
                    choice = chosen.get(variant["label"], {}).get(draw.record["contamination"], {})
                    yield self._solve(draw, variant, choice)

    def score(self, reference: Outcome, results: Iterable[Outcome]) -> Iterator[Outcome]:
        for result in results:
            row = {key: result.record[key] for key in (*_DRAW, "method")}
            for variant in self._task["variants"] if result.points else []:
                record = {**row, "score": variant["label"]}
                status, value = self._call(
                    record,
                    checked_number,
                    arguments=[result.measure, reference.measure],
                    params=variant["params"],
                    seed=None,
                    depth=0,
                )
                yield Outcome({**record, "status": status, "value": value})

    def _solve(self, draw: Outcome, variant: dict[str, Any], choice: dict[str, Any]) -> Outcome:
        record = {**{key: draw.record[key] for key in _DRAW}, "method": variant["label"]}
        if not draw.points:
            return Outcome({**record, "choice": choice, "status": NOT_SPOILT})
        size = draw.record["size"]
        status, measure = self._call(
            {**record, **choice},
            partial(checked_barycenter, dim=draw.points[0].shape[1], size=size),
            arguments=[draw.points, draw.weights, size, draw.record["level"]],
            params={**variant["params"], **choice},
            seed=_seed(draw.record["seed"], "solve"),
            depth=1,
        )
        record.update(self.supervisor.times, choice=choice, status=status)
        return Outcome(record, *([part] for part in measure or ()))

    def _call(
        self, about: dict[str, Any], check: Callable[[Any], Any], **request: Any
    ) -> tuple[str, Any]:
        """Return the status and the checked answer. The log gets all that the function prints."""
        print(", ".join(f"{key} {value}" for key, value in about.items()), file=self._log)
        try:
            status, answer = OK, check(self.supervisor.call(**request))
        except Failure as failure:
            status, answer = failure.status, None
            print(f"  {status}: {failure}", file=self._log)
        self.statuses[status] += 1
        return status, answer


def main() -> None:
    given = _arguments()
    for interruption in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(interruption, lambda number, _: sys.exit(128 + number))
    given.log.write_bytes(b"")
    with given.log.open("a", buffering=1, encoding="utf-8", errors="backslashreplace") as log:
        job = Job(given.task, log)
        try:
            outcomes = list(_outcomes(job, given))
            job.supervisor.stop(MAX_SECONDS_TO_EXIT)
        finally:
            job.supervisor.stop()
    save_outcomes(outcomes, given.out)
    failures = [f"{count} × {status}" for status, count in job.statuses.items() if status != OK]
    if failures:
        calls = f"{sum(job.statuses.values())} calls of {given.task['name']}"
        print(f"Warning: {', '.join(failures)} in {calls}; see {given.log}", file=sys.stderr)


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser()
    parser.add_argument("stage", choices=["spoil", "tune", "solve", "score"])
    parser.add_argument("--task", type=json.loads, required=True)
    parser.add_argument("--given", type=Path, nargs="+", required=True)
    parser.add_argument("--chosen", type=Path, nargs="?")
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--log", type=Path, required=True)
    return parser.parse_args()


def _outcomes(job: Job, given: argparse.Namespace) -> Iterator[Outcome]:
    earlier = (outcome for path in given.given for outcome in read_outcomes(path))
    if given.stage == "spoil":
        return job.spoil(next(earlier))
    if given.stage == "tune":
        return job.tune(earlier)
    if given.stage == "solve":
        return job.solve(earlier, json.loads(given.chosen.read_bytes()) if given.chosen else {})
    return job.score(next(earlier), earlier)


def _seed(*keys: object) -> int:
    return int.from_bytes(hashlib.sha256(repr(keys).encode()).digest()[:16], "big")
