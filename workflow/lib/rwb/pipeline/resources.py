"""The memory and time that jobs ask a cluster for. docs/cluster.md has the measurements."""

import json
import math
from pathlib import Path

from rwb.experiments.entries import Entry
from rwb.io.formats import READERS
from rwb.pipeline.dataset import DatasetPlan
from rwb.pipeline.robustness_plan import RobustnessPlan
from rwb.pipeline.splitting import PART_SECONDS, PlannedPart

MARGIN = 4  # factor on measured times, for slower nodes and data that takes more steps
START_MINUTES = 1  # start-up time, for imports from a shared file system
COMPILING_SECONDS = 30  # time to compile, or to wait for another job that compiles
PAGE_SECONDS = 15
SCORING_SECONDS = 30  # time of a scoring job, mostly spent importing POT
PAPERS_SHAPE = 3000, 60, 4  # the measures, points and dimension assumed if unknown
BASE_MB = 700
# Each experiment's time per trial and measure of 60 points, under the slower protocol.
MILLISECONDS = {
    "fixed": 0.7,
    "free": 2.5,
    "coreset": 3.0,
    "instability": 4.0,
    "average": 10.0,
    "guarantees": 10.0,
}
JOINING_SHARE = 0.05  # time to join a dataset's parts, as a share of the time to load them
CALL_MILLISECONDS = 60  # one call of the slowest method, per input of 60 points
JUDGING_MILLISECONDS = 1  # scoring one result of `robustness`, per input of 60 points


def memory(attempt: int, megabytes: float = 0) -> int:
    """Return the memory to request in MB. It doubles with every retry, as the time does."""
    return math.ceil(BASE_MB + megabytes) * 2 ** (attempt - 1)


def minutes(attempt: int, seconds: float = 0) -> int:
    return math.ceil(START_MINUTES + MARGIN * seconds / 60) * 2 ** (attempt - 1)


def discretize_memory(dataset: DatasetPlan, part: PlannedPart | None, attempt: int) -> int:
    """Return the MB to discretize. Volumes are read frame by frame, and other files whole."""
    files = [Path(path) for path in dataset.files.inputs(part)]
    sizes = [path.stat().st_size / 1e6 for path in files if path.exists()]
    are_volumes = READERS[dataset.source["reader"]].holds == "volumes"
    largest = 0 if are_volumes else 20 * max(sizes, default=0)
    return memory(attempt, largest + 0.02 * (dataset.source.get("count") or len(files)))


def discretize_minutes(dataset: DatasetPlan, part: PlannedPart | None, attempt: int) -> int:
    """Return the minutes for `part`, or else for the job that reads all files or joins parts."""
    if part:
        return minutes(attempt, PART_SECONDS + part.seconds)
    seconds = sum(each.seconds for each in dataset.files.parts.values())
    return minutes(attempt, PART_SECONDS + (JOINING_SHARE if dataset.parts else 1) * seconds)


def rereading_minutes(dataset: DatasetPlan, attempt: int) -> int:
    """Return the minutes to read the files twice: for k-means, and for the spread or all points."""
    return minutes(attempt, 2 * sum(each.seconds for each in dataset.files.parts.values()))


def solve_memory(record: str, attempt: int) -> int:
    """Return a solver job's MB. `record` is the dataset.json that the rule `discretize` wrote."""
    measures, points, dim = _shape(record)
    return memory(attempt, (measures * points * (200 + 60 * dim) + 100 * points**2) / 1e6)


def solve_minutes(record: str, experiment: str, trials: int, attempt: int) -> int:
    """Return a solver job's minutes. `trials` is the total over all settings of the job."""
    measures, points, _ = _shape(record)
    # A small set takes more steps, and a coreset of it is no smaller.
    work = (measures + 1000) * max(points / 60, 1) ** 2.5
    return minutes(attempt, COMPILING_SECONDS + MILLISECONDS[experiment] / 1000 * work * trials)


def noise_memory(record: str, trials: int, attempt: int) -> int:
    """Return the MB of a job that holds the noisy draws of all its settings, `trials` in total."""
    measures, points, dim = _shape(record)
    return solve_memory(record, attempt) + math.ceil(16 * trials * measures * points * dim / 1e6)


def compared_minutes(record: str, entry: Entry, calls: int, attempt: int) -> int:
    """Return the time for so many calls of a compared method or sampler.

    Each call may take all of a timeout that the user has set. Without one, it is taken to be as
    slow as our slowest rival.
    """
    measures, points, _ = _shape(record)
    usual = measures * (points / 60) ** 2 * CALL_MILLISECONDS / 1000
    seconds = (
        entry.timeout / MARGIN if entry.has_own_timeout else min(usual, entry.timeout / MARGIN)
    )
    return minutes(attempt, COMPILING_SECONDS + calls * seconds)


def robustness_memory(experiment: RobustnessPlan, attempt: int) -> int:
    """Return the MB for all draws of one contamination, and a transport plan for each input."""
    draws = max(experiment.calls(each, "spoil") for each in experiment.entries["contaminations"])
    points = experiment.limits["measures"] * experiment.limits["points"]
    return memory(attempt, points * (200 * draws + 50 * (experiment.limits["size"] or 60)) / 1e6)


def robustness_minutes(experiment: RobustnessPlan, entry: Entry, stage: str, attempt: int) -> int:
    """Return a job's minutes, allowing each call the whole of any timeout that the user set."""
    calls = experiment.calls(entry, stage)
    if entry.has_own_timeout:
        return minutes(attempt, COMPILING_SECONDS + calls * entry.timeout / MARGIN)
    milliseconds = JUDGING_MILLISECONDS if stage == "spoil" else CALL_MILLISECONDS
    return minutes(attempt, COMPILING_SECONDS + calls * _robustness_work(experiment) * milliseconds)


def judging_minutes(experiment: RobustnessPlan, attempt: int) -> int:
    results = sum(experiment.calls(method, "solve") for method in experiment.entries["methods"])
    seconds = results * _robustness_work(experiment) * JUDGING_MILLISECONDS
    return minutes(attempt, COMPILING_SECONDS + seconds)


def _robustness_work(experiment: RobustnessPlan) -> float:
    """Return the seconds of a call that takes a millisecond for each input of 60 points."""
    limits = experiment.limits
    return limits["measures"] * limits["points"] * (limits["size"] or 60) / 60**2 / 1000


def _shape(record: str) -> tuple[int, int, int]:
    if not Path(record).exists():  # not made yet, or in remote storage
        return PAPERS_SHAPE
    shape = json.loads(Path(record).read_bytes())
    return shape["measures"], shape["points"], shape["dim"]
