"""The coreset figures of one dataset and protocol: one for each setting of shifts."""

from pathlib import Path
from typing import Any

from rwb.pipeline.script import run_script

from rwb.experiments.isolated.stored_noise import read_noise
from rwb.experiments.paper.report.dataset_info import DatasetInfo
from rwb.experiments.paper.report.figure_names import coreset_figure
from rwb.experiments.paper.report.figures import write_coreset_figure
from rwb.experiments.paper.report.summary import SHIFT_SETTING
from rwb.experiments.rows import read_rows


def main(
    rows: Path, noise: list[Path], protocol: str, about: dict[str, Any], out: list[Path]
) -> None:
    frame = read_rows(rows)
    for path in noise:
        # A setting's name may be in radii and shares; its columns say what those came to.
        for setting, stored in read_noise(path).items():
            std, count = (stored.record["columns"][key] for key in SHIFT_SETTING)
            own = frame[(frame["shift_std"] == std) & (frame["shifted"] == count)]
            stem = out[0].with_name(coreset_figure(setting))
            write_coreset_figure(own, protocol, DatasetInfo(**about), stem)


run_script(main)
