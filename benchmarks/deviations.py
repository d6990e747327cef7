"""How far the tables of two runs lie apart, which is what the tolerances of `verify` allow for."""

import argparse
from itertools import product
from pathlib import Path

import pandas as pd

from rwb.experiments.paper.columns import COLUMNS
from rwb.pipeline.recorded.tables import deviations, read_means
from rwb.pipeline.recorded.tolerances import fingerprint, has_fingerprint


def largest_deviations(first: Path, second: Path) -> pd.DataFrame:
    """Return the largest of each column, in the tolerances' units, for the rows that both have."""
    rows = {}
    for protocol, experiment in product(("published", "exact"), COLUMNS):
        for folder in sorted(second.iterdir()):
            paths = [run / folder.name / protocol / f"{experiment}.csv" for run in (first, second)]
            if all(path.exists() for path in paths):
                recorded, means = (read_means(path, experiment) for path in paths)
                expected = fingerprint(first / folder.name / "measures.npz")
                measures = "same" if has_fingerprint(folder / "measures.npz", expected) else "other"
                largest = deviations(means, recorded[recorded.index.isin(means.index)]).max()
                rows[measures, protocol, experiment, folder.name] = largest
    return pd.DataFrame(rows).T.rename_axis(["measures", "protocol", "experiment", "dataset"])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path, nargs=2, help="two folders of results")
    table = largest_deviations(*parser.parse_args().results).sort_index()
    print(table.to_string(float_format="%.2g", na_rep=""))
