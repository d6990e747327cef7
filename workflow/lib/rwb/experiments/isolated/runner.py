"""The job that makes all calls of one entry on some data, and stores what they gave."""

from __future__ import annotations

import argparse
import hashlib
import json
import signal
import sys
from collections import Counter
from functools import partial
from pathlib import Path
from typing import Any, Callable, Iterable, Iterator

import numpy as np

from . import answers, environment
from .call_log import CallLog
from .child import MAX_SECONDS_TO_EXIT
from .outcomes import (
    NOT_SPOILT,
    OK,
    TUNING_TRIAL,
    Outcome,
    describe_failures,
    read_outcomes,
    save_outcomes,
    tuning_group,
)
from .program import Program
from .stored_noise import read_noise
from .supervisor import Supervisor

# The keys that identify a draw: `contamination` in `robustness`, `setting` in the paper's
# experiments.
_DRAW = ("contamination", "setting", "level", "trial")


class Job:
    """All calls of one entry. The plan's `task` gives what to call, its `variants` and the seed."""

    def __init__(self, task: dict[str, Any], log: CallLog) -> None:
        self._task, self._log, target = task, log, task["target"]
        self.caller = Program(target, log) if "command" in target else Supervisor(target, log)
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
                    partial(answers.checked_inputs, dim=dim),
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
        """Call each variant of the method on each draw, except the tuning draws.

        `chosen` holds the parameters that the tuning picked, by variant and `tuning_group`.
        """
        for draw in draws:
            if draw.record["trial"] != TUNING_TRIAL:
                for variant in self._task["variants"]:
                    choice = chosen.get(variant["label"], {}).get(tuning_group(draw.record), {})
                    yield self._solve(draw, variant, choice)

    def sample(self, draws: Iterable[Outcome], our_rows: list[dict[str, Any]]) -> Iterator[Outcome]:
        """Ask for a sample as large as each coreset in `our_rows`. Its indices become `points`."""
        for draw in draws:
            wanted = "coreset", draw.record["setting"], draw.record["trial"]
            for row in our_rows:
                if (row["method"], row["setting"], row["trial"]) == wanted:
                    for variant in self._task["variants"]:
                        yield self._sample(draw, variant, row["per_layer"], row["size"])

    def score(self, reference: Outcome, results: Iterable[Outcome]) -> Iterator[Outcome]:
        for result in results:
            row = _identity(result, result.record["method"])
            for variant in self._task["variants"] if result.points else []:
                record = {**row, "score": variant["label"]}
                status, value = self._call(
                    record,
                    answers.checked_number,
                    arguments=[result.measure, reference.measure],
                    params=variant["params"],
                    seed=None,
                    depth=0,
                )
                yield Outcome({**record, "status": status, "value": value})

    def _solve(self, draw: Outcome, variant: dict[str, Any], choice: dict[str, Any]) -> Outcome:
        record = _identity(draw, variant["label"])
        if not draw.points:
            return Outcome({**record, "choice": choice, "edges": [], "status": NOT_SPOILT})
        size, params = draw.record["size"], {**variant["params"], **choice}
        check = partial(answers.checked_barycenter, dim=draw.points[0].shape[1], size=size)
        if "support" in draw.record:
            params["support"] = np.array(draw.record["support"])
            check = partial(answers.checked_on_support, support=params["support"])
        status, measure = self._call(
            {**record, **choice},
            check,
            arguments=[draw.points, draw.weights, size, draw.record["level"]],
            params=params,
            seed=_seed(draw.record["seed"], "solve"),
            depth=1,
        )
        edges = self._task["edges"][self._task["grid"].index(choice)] if choice else []
        record.update(self.caller.times, choice=choice, edges=edges, status=status)
        return Outcome(record, *([part] for part in measure or ()))

    def _sample(self, draw: Outcome, variant: dict[str, Any], per_layer: int, size: int) -> Outcome:
        record = {**_identity(draw, variant["label"]), "per_layer": per_layer}
        status, sample = self._call(
            record,
            partial(answers.checked_sample, count=len(draw.points), size=size),
            arguments=[draw.points, draw.weights, size, draw.record["level"]],
            params=variant["params"],
            seed=_seed(draw.record["seed"], "sample", per_layer),
            depth=1,
        )
        record.update(self.caller.times, status=status)
        return Outcome(record, *([part] for part in sample or ()))

    def _call(
        self, about: dict[str, Any], check: Callable[[Any], Any], **request: Any
    ) -> tuple[str, Any]:
        """Make one call, log its output, and return its status and its validated answer."""
        self._log.add_line(", ".join(f"{key} {value}" for key, value in about.items()))
        try:
            status, answer = OK, check(self.caller.call(**request))
        except answers.Failure as failure:
            status, answer = failure.status, None
            self._log.add_line(f"  {status}: {failure}")
        self.statuses[status] += 1
        return status, answer


def main() -> None:
    given = _arguments()
    for interruption in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(interruption, lambda number, _: sys.exit(128 + number))
    task = given.task
    about = {"kind": task["kind"], "name": task["name"], "log": str(given.log)}
    if task["target"]["is_recorded"]:
        about["environment"] = environment.describe(task["target"])
    with given.log.open("wb") as file:
        log = CallLog(file)
        job = Job(task, log)
        try:
            outcomes = list(_outcomes(job, given))
            job.caller.stop(MAX_SECONDS_TO_EXIT)
        finally:
            job.caller.stop()
            log.end_output()
    save_outcomes(outcomes, given.out, {**about, "statuses": job.statuses})
    if set(job.statuses) - {OK}:
        failures = describe_failures(job.statuses)
        print(f"Warning: {failures} of {task['name']}; see {given.log}", file=sys.stderr)


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser()
    parser.add_argument("stage", choices=["spoil", "tune", "solve", "sample", "score"])
    parser.add_argument("--task", type=json.loads, required=True)
    parser.add_argument("--given", type=Path, nargs="+", required=True)
    parser.add_argument("--chosen", type=Path, nargs="?")
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--log", type=Path, required=True)
    return parser.parse_args()


def _outcomes(job: Job, given: argparse.Namespace) -> Iterator[Outcome]:
    """Run the stage. `chosen` has the tuned parameters, or for a sampler our coresets' rows."""
    chosen = json.loads(given.chosen.read_bytes()) if given.chosen else {}
    if "experiment" in given.task:
        earlier = _noisy_sets(given.task, *given.given)
    else:
        earlier = (outcome for path in given.given for outcome in read_outcomes(path))
    if given.stage == "spoil":
        return job.spoil(next(earlier))
    if given.stage == "tune":
        return job.tune(earlier)
    if given.stage == "solve":
        return job.solve(earlier, chosen)
    if given.stage == "sample":
        return job.sample(earlier, list(chosen))
    return job.score(next(earlier), earlier)


def _noisy_sets(task: dict[str, Any], measures: Path, noise: Path) -> Iterator[Outcome]:
    """Yield each noisy set of one of the paper's experiments, the tuning draws included."""
    with np.load(measures) as arrays:
        points, weights, offsets = (arrays[name] for name in ("points", "weights", "offsets"))
    for setting, stored in read_noise(noise).items():
        clean, ends = stored.clean_points(points, offsets), offsets[1 : len(stored.steps)]
        each_weights = np.split(weights[: len(clean)], ends)
        for trial in [*range(stored.trials), TUNING_TRIAL]:
            record = {"setting": setting, "level": stored.record["zeta"], "trial": trial}
            record["seed"] = _seed(*task["seed"], *stored.record["columns"].values(), trial)
            record["size"] = len(each_weights[stored.record["starts"][trial]])
            if task["has_support"]:
                record.update(support=stored.record["support"], size=len(stored.record["support"]))
            yield Outcome(record, np.split(stored.noisy_points(clean, trial), ends), each_weights)


def _identity(draw: Outcome, method: str) -> dict[str, Any]:
    return {**{key: draw.record[key] for key in _DRAW if key in draw.record}, "method": method}


def _seed(*keys: object) -> int:
    return int.from_bytes(hashlib.sha256(repr(keys).encode()).digest()[:16], "big")
