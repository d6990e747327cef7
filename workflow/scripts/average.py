"""Average a dataset with no noise added, and write its tables, its warnings and its scene."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from rwb.pipeline.script import run_script

from rwb.averaging.answer import solve_and_check
from rwb.averaging.files import Files
from rwb.averaging.options import Options, SheetOptions
from rwb.averaging.outputs.barycenter_files import check_format, write_barycenters
from rwb.averaging.outputs.named import Outputs
from rwb.averaging.outputs.scene import as_drawn
from rwb.averaging.prepare import Read, changed, prepare
from rwb.averaging.solve import ordinary_barycenters
from rwb.averaging.variation.sample_sheet import read_labels
from rwb.barycenter.free import free_barycenter
from rwb.compiled import compile_lock
from rwb.datasets.origin import files_of
from rwb.io import store
from rwb.io.atomic import write_text
from rwb.io.readers.source import Source
from rwb.measures import Measures
from rwb.pipeline.stored_scene import save_scene


def main(
    measures: Path,
    options: dict[str, Any],
    seed: int,
    sheets: list[Path],
    images: list[Path],
    warnings: Path,
    scene: Path,
    texts: list[Path],
    columns: dict[str, Any],
    samples: Path | None = None,
    onto: Path | None = None,
    support: Path | None = None,
    origin: dict[str, str] | None = None,
    source: dict[str, Any] | None = None,
) -> None:
    """Write the average. Each path in `sheets` gets the table of the same name.

    An `origin` is given if the job needs the points that k-means replaced. It then reads the files.
    """
    with compile_lock():  # avoids compiling at the same time as another job
        free_barycenter(Measures([[[0, 0], [1, 0]], [[1, 1], [3, 0]]]), zeta=0.5)
    chosen = Options(**options, support=support, onto=onto, seed=seed)
    with TemporaryDirectory() as scratch:
        read: Read
        if origin and source:
            reading = Source(**source)
            files = files_of(origin, reading, Path(scratch), seed)
            read, chosen = Files(files, reading, seed, were_read=True), replace(chosen, k=reading.k)
        else:
            read = partial(changed, store.as_measures(store.read(measures), None))
        inputs = prepare(read, chosen)
        for path in images:
            check_format(inputs, path)
        labels = read_labels(SheetOptions(samples=samples, **columns), inputs.given)
        solution, lines, filled = result = solve_and_check(inputs, chosen, labels is not None)
        outputs = Outputs(result, labels)
        for path in sheets:
            outputs.write_table(path.stem, path)
    for path in texts:
        write_text(path, f"{outputs.summary(path.stem)}\n")
    if images:
        write_barycenters(solution, filled, images)
    lines += outputs.contrast.warnings if outputs.contrast else ()
    write_text(warnings, "".join(f"{line}\n" for line in lines))
    save_scene(outputs.scene(), as_drawn(solution, ordinary_barycenters(solution)), scene)


run_script(main)
