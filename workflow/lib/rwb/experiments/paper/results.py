"""An experiment's finished rows: those that the solver jobs wrote, with `wd` added by POT."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from rwb.experiments.paper.columns import COLUMNS, inputs_path
from rwb.io.guards.errors import read_json
from rwb.measures import Measure


def scored_rows(
    solved: Iterable[Path], dataset: str, experiment: str, distances: Path | None = None
) -> list[dict[str, Any]]:
    """Read the rows in these files, and add their `inputs` and their `wd`.

    The file `distances` may hold some values of `wd` already, under their `distance_key`.
    """
    known = read_json(distances) if distances else {}
    rows = [row for path in solved for row in read_json(path)]
    for row in rows:
        row["inputs"] = inputs_path(dataset, experiment, row["setting"], row["trial"])
        if row.get("gamma") is not None:
            row["gamma"] = float(row["gamma"])
        row["wd"] = None
        if row["barycenter"]:
            key = distance_key(row)
            row["wd"] = known[key] if key in known else wd_of(row)
    return rows


def wd_of(row: Mapping[str, Any]) -> float:
    """Return the squared distance from a row's barycenter to its reference."""
    from rwb.experiments.pot_distance import squared_distance  # POT takes seconds to import

    return squared_distance(Measure(**row["barycenter"]), Measure(**row["reference"]))


def distance_key(row: Mapping[str, Any]) -> str:
    """Return a digest of the two measures that decide a row's `wd`."""
    return hashlib.sha256(json.dumps([row["barycenter"], row["reference"]]).encode()).hexdigest()


def name_of(row: Mapping[str, Any], experiment: str) -> str:
    """Return the values that tell a row from all others, as in "zeta=0.1, …, trial=3"."""
    columns = COLUMNS[experiment][: COLUMNS[experiment].index("trial") + 1]
    return ", ".join(f"{column}={row[column]}" for column in columns if row[column] is not None)
