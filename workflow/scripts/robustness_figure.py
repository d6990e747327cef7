"""One figure of the experiment `robustness`: `curves`, `sweeps`, `time` or `pictures`."""

from pathlib import Path
from typing import Any

from rwb.pipeline.script import run_script

from rwb.experiments.isolated.outcomes import read_outcomes
from rwb.experiments.robustness.report.curves import write_level_curves, write_sweep_curves
from rwb.experiments.robustness.report.loss_and_time import write_loss_and_time
from rwb.experiments.robustness.report.pictures import write_pictures
from rwb.experiments.robustness.report.results import Results
from rwb.io.guards.errors import parsed, read_json
from rwb.report.dataset_info import DatasetInfo

_CHARTS = {"curves": write_level_curves, "sweeps": write_sweep_curves, "time": write_loss_and_time}


def main(
    rows: Path,
    record: Path,
    clean: Path,
    reference: Path,
    outcomes: list[Path],
    entries: dict[str, Any],
    about: dict[str, Any],
    out: list[Path],
) -> None:
    results, stem = parsed(rows, Results.read, entries=entries), out[0].with_suffix("")
    info = DatasetInfo(**about, axes=tuple(read_json(record)["axes"]))
    if stem.name == "pictures":
        drawn = (outcome for path in outcomes for outcome in read_outcomes(path))
        write_pictures(
            results, read_outcomes(clean)[0], read_outcomes(reference)[0], drawn, info, stem
        )
    else:
        _CHARTS[stem.name](results, info, stem)


run_script(main)
