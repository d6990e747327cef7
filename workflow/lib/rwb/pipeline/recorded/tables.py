"""A table's means over its trials, and where they differ from the recorded ones."""

from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd

from rwb.errors import InputError
from rwb.experiments.paper.columns import COLUMNS
from rwb.experiments.rows import read_rows
from rwb.pipeline.recorded.tolerances import Tolerance, units_of


def read_means(path: Path, experiment: str, left_out: Collection[str] = ()) -> pd.DataFrame:
    """Return the means of a run's table, and the number of `trials`, indexed by the rows' names.

    A mean is empty if any of its trials failed. The methods `left_out` go with all their sweeps.
    """
    names, values = _columns(experiment)
    frame = read_rows(path, [*names, *values])
    frame = frame[~frame["method"].str.replace(r"\[.*", "", regex=True).isin(left_out)]
    try:
        groups = frame[values].astype(float).groupby(_row_names(frame[names]), sort=False)
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    return groups.mean(skipna=False).assign(trials=groups.size())


def read_recorded(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, index_col="row")


def deviations(means: pd.DataFrame, recorded: pd.DataFrame) -> pd.DataFrame:
    """Return each recorded value's change, in its unit. It is infinite if only one is empty."""
    ours = means.reindex_like(recorded)
    is_equal = (ours == recorded) | (ours.isna() & recorded.isna())
    return ((ours - recorded).abs() / units_of(recorded)).fillna(np.inf).mask(is_equal, 0)


def differences(means: pd.DataFrame, recorded: pd.DataFrame, tolerance: Tolerance) -> list[str]:
    """Return a sentence for each row that is beyond the tolerance, missing or extra."""
    is_beyond = deviations(means, recorded) > pd.Series(tolerance._asdict())[recorded.columns]
    sentences = []
    for name in recorded.index[is_beyond.any(axis="columns")].intersection(means.index):
        values = (
            f"{column} is {means[column][name]:.7g} and not {recorded[column][name]:.7g}"
            for column in recorded.columns[is_beyond.loc[name]]
        )
        sentences.append(f"in the row [{name}], {', '.join(values)}")
    sentences += [f"the row [{name}] is missing" for name in recorded.index.difference(means.index)]
    extra = means.index.difference(recorded.index)
    return sentences + [f"the row [{name}] was not recorded" for name in extra]


def _columns(experiment: str) -> tuple[list[str], list[str]]:
    """Return the columns that name a row, and those that hold its values."""
    columns = list(COLUMNS[experiment])
    return columns[: columns.index("trial")], [c for c in columns if c in Tolerance._fields]


def _row_names(names: pd.DataFrame) -> pd.Series:
    def name(row: pd.Series) -> str:
        return " ".join(
            f"{column}={value if isinstance(value, str) else format(value, '.15g')}"
            for column, value in row.dropna().items()
        )

    return pd.Series([name(row) for _, row in names.iterrows()], names.index, str, name="row")
