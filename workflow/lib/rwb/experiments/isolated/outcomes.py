"""The results of a job's calls, and the file format in which jobs pass them on."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any, Mapping, NamedTuple, Sequence

import numpy as np

OK = "ok"
NOT_SPOILT = "contamination failed"  # the status of a method that had no inputs to run on
TUNING_TRIAL = -1  # the draw on which parameters are picked, and which is not reported


class Outcome(NamedTuple):
    """The result of one call. `points` and `weights` hold an array for each returned measure."""

    record: dict[str, Any]
    points: Sequence[np.ndarray] = ()
    weights: Sequence[np.ndarray] = ()

    @property
    def measure(self) -> tuple[np.ndarray, np.ndarray]:
        return self.points[0], self.weights[0]


def tuning_group(record: Mapping[str, Any]) -> str:
    """Return the name of the draws that share one choice of a method's parameters."""
    return str(record["setting"] if "setting" in record else record["contamination"])


def describe_failures(statuses: Mapping[str, int]) -> str:
    """Summarise counts of statuses, as in "2 × error, 1 × timeout in 6 calls"."""
    failures = [f"{count} × {status}" for status, count in statuses.items() if status != OK]
    calls = sum(statuses.values())
    return f"{', '.join(failures)} in {calls} call{'' if calls == 1 else 's'}"


def save_outcomes(
    outcomes: Sequence[Outcome], path: Path, about: Mapping[str, Any] | None = None
) -> None:
    """Write the outcomes to an .npz file, atomically. `about` describes the job as a whole."""
    records = [each.record for each in outcomes]
    arrays: dict[str, Any] = {"records": json.dumps(records), "about": json.dumps(about)}
    for index, (_, points, weights) in enumerate(outcomes):
        if len(points):
            arrays[f"points_{index}"] = np.concatenate(points)
            arrays[f"weights_{index}"] = np.concatenate(weights)
            arrays[f"ends_{index}"] = np.cumsum([len(each) for each in weights])
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".partial-{path.name}")
    np.savez(partial, **arrays)
    partial.replace(path)


def read_about(path: Path) -> dict[str, Any]:
    """Return the entry's `kind` and `name`, the job's `log`, `statuses` and any `environment`."""
    with np.load(path) as arrays:
        return json.loads(str(arrays["about"])) if "about" in arrays else {}


def read_outcomes(path: Path) -> list[Outcome]:
    with np.load(path) as arrays:

        def split(name: str, index: int) -> list[np.ndarray]:
            if f"ends_{index}" not in arrays:
                return []
            return np.split(arrays[f"{name}_{index}"], arrays[f"ends_{index}"][:-1])

        return [
            Outcome(record, split("points", index), split("weights", index))
            for index, record in enumerate(json.loads(str(arrays["records"])))
        ]
