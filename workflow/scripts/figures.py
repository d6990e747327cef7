"""Draw the coreset figure of each setting that one solver job has solved."""

from pathlib import Path
from typing import Any

from rwb.pipeline.script import run_script

import pandas as pd

from rwb.experiments.figure_names import coreset_figure
from rwb.experiments.paper.report.figures import write_coreset_figure
from rwb.experiments.paper.results import scored_rows
from rwb.report.dataset_info import DatasetInfo


def main(
    solved: list[Path],
    distances: Path | None,
    protocol: str,
    shifts: dict[str, float | str],
    about: dict[str, Any],
    out: list[Path],
) -> None:
    """Draw the figures. `shifts` has the σ of each setting, as the configuration gives it."""
    info = DatasetInfo(**about)
    frame = pd.DataFrame(scored_rows(solved, info.name, "coreset", distances))
    for setting, std in shifts.items():
        stem = out[0].with_name(coreset_figure(setting))
        write_coreset_figure(frame[frame["setting"] == setting], protocol, info, std, stem)


run_script(main)
