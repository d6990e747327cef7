"""The rows of robustness.csv with what ran, and the mean losses that all statements rest on."""

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from rwb.experiments.isolated.outcomes import NOT_SPOILT, OK
from rwb.experiments.rows import read_rows
from rwb.plot.numbers import scientific

# Two starts of one solver end up to about half a percentage point apart.
MAX_TIED_DIFFERENCE = 0.01
MAX_TIED_RATIO = 1.1


@dataclass(frozen=True)
class Results:
    """`entries` lists the `methods`, `contaminations` and `scores`, each with its `variants`."""

    all_rows: pd.DataFrame
    entries: dict[str, list[dict[str, Any]]]

    @classmethod
    def read(cls, path: Path, entries: dict[str, list[dict[str, Any]]]) -> "Results":
        return cls(read_rows(path), entries)

    @cached_property
    def rows(self) -> pd.DataFrame:
        """Return the calls that were made. A contamination's failure is no fault of a method."""
        return self.all_rows[self.all_rows["status"] != NOT_SPOILT]

    def labels(self, kind: str) -> list[str]:
        return [variant["label"] for entry in self.entries[kind] for variant in entry["variants"]]

    @property
    def main_methods(self) -> list[str]:
        """Return the methods without the sweeps that stand beside a plain row."""
        return [
            variant["label"]
            for entry in self.entries["methods"]
            for variant in entry["variants"][: 1 if entry["is_shipped"] else None]
        ]

    @cached_property
    def losses(self) -> pd.DataFrame:
        """Return the means over levels and trials, with methods as rows, without failed calls."""
        return self._by_method_and_contamination(self.rows["loss"])

    @cached_property
    def has_failed(self) -> pd.DataFrame:
        return self._by_method_and_contamination(self.rows["status"] != OK) > 0

    @cached_property
    def contested_losses(self) -> pd.DataFrame:
        """Return the losses with infinity wherever a call failed, so that failing wins nothing."""
        return self.losses.mask(self.has_failed, math.inf)

    @cached_property
    def is_among_best(self) -> pd.DataFrame:
        least = self.contested_losses.min()
        return ~is_clearly_above(self.contested_losses, least) & ~self.has_failed

    def _by_method_and_contamination(self, values: pd.Series) -> pd.DataFrame:
        means = values.groupby([self.rows["method"], self.rows["contamination"]]).mean().unstack()
        made = [label for label in self.labels("contaminations") if label in means]
        return means.reindex(index=self.labels("methods"), columns=made).astype(float)


def is_clearly_above(loss: Any, other: Any) -> Any:
    """Compare two losses, or tables of them."""
    return (loss > other + MAX_TIED_DIFFERENCE) & (loss > MAX_TIED_RATIO * other)


def in_percent(loss: float) -> str:
    """Write a loss without its per cent sign, and with no more digits than tell methods apart."""
    value = 100 * loss
    if abs(value) >= 1e6:
        return scientific(value, 1)
    return f"{round(value, 1) + 0:.1f}" if abs(value) < 9.95 else f"{value:.0f}"
