"""Write robustness.csv with every result's scores, and tuned.csv with the chosen parameters."""

import json
from pathlib import Path
from typing import Any

from rwb.pipeline.script import run_script

from rwb.experiments.entries import COLUMNS, ROW_IDENTITY
from rwb.experiments.isolated.outcomes import read_outcomes
from rwb.experiments.pot_distance import squared_distance
from rwb.experiments.robustness.scoring import Judge
from rwb.experiments.rows import write_rows
from rwb.measures import Measure


def main(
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
    choices = {
        (row["method"], row["contamination"]): row
        | {
            "params": json.dumps(row["choice"], ensure_ascii=False),
            "at_edge": " ".join(row["edges"]),
        }
        for row in rows.values()
        if row["choice"]
    }
    write_rows(choices.values(), ["method", "contamination", "params", "at_edge"], tuned)

    rows = {key: {name: row.get(name) for name in COLUMNS} for key, row in rows.items()}
    for score, _, _ in (outcome for path in scored for outcome in read_outcomes(path)):
        rows[_identity(score)][score["score"]] = score["value"]
    write_rows(rows.values(), [*COLUMNS, *scores], out)


def _identity(record: dict[str, Any]) -> tuple[Any, ...]:
    return tuple(record[key] for key in ROW_IDENTITY)


run_script(main)
