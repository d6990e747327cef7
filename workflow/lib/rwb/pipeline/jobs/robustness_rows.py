"""robustness.csv with every result and its scores, and tuned.csv with the chosen parameters."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from rwb.experiments.entries import COLUMNS, ROW_IDENTITY
from rwb.experiments.isolated.outcomes import read_outcomes
from rwb.experiments.pot_distance import squared_distance
from rwb.experiments.robustness.scoring import Judge
from rwb.io.atomic import write_text
from rwb.measures import Measure


def run(
    clean: Path,
    reference: Path,
    solved: list[Path],
    scored: list[Path],
    scores: list[str],
    out: Path,
    tuned: Path,
) -> None:
    (truth,) = read_outcomes(reference)
    judge, rows = Judge(read_outcomes(clean)[0], truth), {}
    for result in (outcome for path in solved for outcome in read_outcomes(path)):
        row = rows[_identity(result.record)] = result.record
        row |= {key: round(row[key], 6) for key in ("seconds", "wall") if key in row}
        if result.points:
            row["wd"] = squared_distance(Measure(*result.measure), Measure(*truth.measure))
            row |= judge.cost_and_loss(result)
    choices = [
        (row["method"], row["contamination"], json.dumps(row["choice"], ensure_ascii=False))
        for row in rows.values()
        if row["choice"]
    ]
    _write(dict.fromkeys(choices), ["method", "contamination", "params"], tuned)

    rows = {key: {name: row.get(name) for name in COLUMNS} for key, row in rows.items()}
    for score, _, _ in (outcome for path in scored for outcome in read_outcomes(path)):
        rows[_identity(score)][score["score"]] = score["value"]
    _write(rows.values(), [*COLUMNS, *scores], out)


def _identity(record: dict[str, Any]) -> tuple[Any, ...]:
    return tuple(record[key] for key in ROW_IDENTITY)


def _write(rows: Iterable[Any], columns: list[str], path: Path) -> None:
    table = pd.DataFrame(list(rows), columns=columns)
    write_text(path, table.to_csv(index=False, lineterminator="\n"))
