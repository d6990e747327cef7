"""The rows of robustness.csv, and the summaries from which the report is made."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from rwb.experiments.isolated.outcomes import NOT_SPOILT, OK
from rwb.experiments.robustness.summary import MIN_CALLS, describe, summarise
from rwb.experiments.rows import read_rows
from rwb.plot.numbers import scientific


@dataclass(frozen=True)
class Results:
    """All rows, and the `entries` that ran: methods, contaminations and scores, with `variants`."""

    all_rows: pd.DataFrame
    entries: dict[str, list[dict[str, Any]]]

    @classmethod
    def read(cls, path: Path, entries: dict[str, list[dict[str, Any]]]) -> "Results":
        return cls(read_rows(path), entries)

    @cached_property
    def rows(self) -> pd.DataFrame:
        """The calls that were made, which leaves out the draws whose contamination failed."""
        return self.all_rows[self.all_rows["status"] != NOT_SPOILT]

    def labels(self, kind: str) -> list[str]:
        return [variant["label"] for entry in self.entries[kind] for variant in entry["variants"]]

    @property
    def main_methods(self) -> list[str]:
        """The methods' labels, without the swept variants of built-in methods."""
        return [
            variant["label"]
            for entry in self.entries["methods"]
            for variant in entry["variants"][: 1 if entry["is_shipped"] else None]
        ]

    @property
    def has_failures(self) -> bool:
        return bool((self.rows["status"] != OK).any())

    @cached_property
    def summary(self) -> pd.DataFrame:
        """Return the rows of summary.csv."""
        return summarise(self.rows, self.labels("contaminations"), self.labels("methods"))

    @cached_property
    def tested(self) -> list[str]:
        """Return the contaminations that have enough calls for a test."""
        return list(self.summary.loc[self.summary["calls"] >= MIN_CALLS, "contamination"].unique())

    @cached_property
    def overall(self) -> pd.DataFrame:
        """Return each method's statistics over all its calls, and its mean `seconds` for one."""
        described = {}
        for method in self.labels("methods"):
            own = self.rows[self.rows["method"] == method]
            seconds = own.loc[own["status"] == OK, "seconds"].mean()
            described[method] = describe(own["loss"]) | {"seconds": seconds}
        return pd.DataFrame.from_dict(described, orient="index")


def in_percent(loss: float) -> str:
    """Format a loss in per cent without the % sign, with one decimal only below 10."""
    value = 100 * loss
    if abs(value) >= 1e6:
        return scientific(value, 1)
    return f"{round(value, 1) + 0:.1f}" if abs(value) < 9.95 else f"{value:.0f}"
