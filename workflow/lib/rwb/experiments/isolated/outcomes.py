"""What the calls of a job gave, and the file in which the jobs hand that on."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any, NamedTuple, Sequence

import numpy as np

OK = "ok"
NOT_SPOILT = "contamination failed"
TUNING_TRIAL = -1  # the draw on which parameters are picked, and which is not reported


class Outcome(NamedTuple):
    """One call. `points` and `weights` hold an array for each measure that it gave, if any."""

    record: dict[str, Any]
    points: Sequence[np.ndarray] = ()
    weights: Sequence[np.ndarray] = ()

    @property
    def measure(self) -> tuple[np.ndarray, np.ndarray]:
        return self.points[0], self.weights[0]


def save_outcomes(outcomes: Sequence[Outcome], path: Path) -> None:
    arrays: dict[str, Any] = {"records": json.dumps([each.record for each in outcomes])}
    for index, (_, points, weights) in enumerate(outcomes):
        if len(points):
            arrays[f"points_{index}"] = np.concatenate(points)
            arrays[f"weights_{index}"] = np.concatenate(weights)
            arrays[f"ends_{index}"] = np.cumsum([len(each) for each in weights])
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".partial-{path.name}")
    np.savez(partial, **arrays)
    partial.replace(path)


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
