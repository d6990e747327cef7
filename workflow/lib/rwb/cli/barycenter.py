"""`rwb barycenter`."""

import sys
from argparse import Namespace
from pathlib import Path

from rwb.averaging.answer import solve_and_check
from rwb.averaging.options import SHEET_DEFINITIONS, Options, SheetOptions
from rwb.averaging.outputs import tables
from rwb.averaging.outputs.barycenter_files import (
    CLOUDS,
    check_format,
    check_picture,
    files_for,
    write_barycenters,
)
from rwb.averaging.outputs.named import Outputs
from rwb.averaging.outputs.pictures import draw
from rwb.averaging.prepare import Inputs, check_grid, prepare
from rwb.averaging.solve import Solution
from rwb.averaging.variation.labels import Labels
from rwb.averaging.variation.sample_sheet import read_labels
from rwb.barycenter.free import default_size
from rwb.cli.inputs import described, options_of, read_files
from rwb.cli.messages import Messages
from rwb.cli.metric import metric_file
from rwb.cli.outputs import check_places, warn_if_misnamed, write_or_print
from rwb.cli.progress import solver_progress
from rwb.cli.reading import locate
from rwb.cli.workload import check_workload
from rwb.errors import InputError
from rwb.io.readers.source import Source
from rwb.io.writers.rasters import check_raster, is_raster
from rwb.plot.numbers import likeness
from rwb.progress import Stop

NOT_CONVERGED = 3
_TABLES = {  # the name of each table, by the option that writes it
    "inputs_table": "inputs",
    **{name: name for name in ("outliers", "aligned", "mapped", "modes", "comparison")},
}


def run(given: Namespace, messages: Messages) -> int:
    with messages.held():
        inputs, options, source, labels = _prepare(given)
    with solver_progress():
        checked = solve_and_check(inputs, options, are_compared=labels is not None)
    solution = checked.solution
    if given.out:
        write_barycenters(solution, checked.images, files_for(given.out, given.clusters))
    else:
        write_or_print(tables.as_text(tables.barycenter(solution)), None)
    outputs = Outputs(checked, labels)
    for option, name in _TABLES.items():
        if path := getattr(given, option):
            outputs.write_table(name, path)
    for name, path in _pictures(given).items():
        draw(outputs, name, path)
    lines = [outputs.summary(name) for name in _variation(given)]
    print(_summary(solution, source), *lines, sep="\n", file=sys.stderr)
    return 0 if solution.converged else NOT_CONVERGED


def _variation(given: Namespace) -> list[str]:
    """Return those of `modes` and `comparison` that were asked for."""
    asked = {"modes": given.modes, "comparison": given.samples}
    return [name for name in asked if asked[name]]


def _pictures(given: Namespace) -> dict[str, Path]:
    """Name the pictures to draw, as in mean.png, mean-modes.png and mean-comparison.png."""
    if not (plot := given.plot):
        return {}
    further = {name: plot.with_stem(f"{plot.stem}-{name}") for name in _variation(given)}
    return {"average": plot} | further


def _prepare(given: Namespace) -> tuple[Inputs, Options, Source, Labels | None]:
    if given.grid:
        vars(given).setdefault("k", None)
    sheet = SheetOptions(**{name: getattr(given, name) for name in SHEET_DEFINITIONS})
    sheet.check(comparison=bool(given.comparison))
    paths, source = locate(given.inputs, given)
    if given.samples:  # it may lie among the inputs
        paths = [path for path in paths if path.resolve() != given.samples.resolve()] or paths
    options = options_of(given, Options, source)
    _check(given, options, paths, source)
    with read_files(paths, source, options) as read:
        inputs = prepare(read, options)
    if given.out:
        check_format(inputs, given.out)
    if given.mapped or given.aligned:
        tables.check_whole(inputs)
    measures, support = inputs.measures, inputs.support
    atoms = (given.size or default_size(measures)) if support is None else len(support)
    check_workload(given, measures, atoms)
    return inputs, options, source, read_labels(sheet, inputs.given)


def _check(given: Namespace, options: Options, paths: list[Path], source: Source) -> None:
    """Check the options and output paths, as far as that is possible before reading any file."""
    if given.plot:
        check_picture(given.plot)
    options.check_outputs(bool(given.aligned), bool(given.mapped), bool(given.modes or given.by))
    if given.fill and not (given.plot or (given.out and is_raster(given.out))):
        raise InputError("--fill needs --plot, or an --out that ends in .png, .nii or .nii.gz")
    barycenters = files_for(given.out, given.clusters) if given.out else []
    sheets = (getattr(given, option) for option in _TABLES)
    others = given.support, given.onto, given.samples, metric_file(given.metric)
    check_places([*barycenters, *sheets, *_pictures(given).values()], [*paths, *others])
    for path in filter(None, (getattr(given, option) for option in _TABLES)):
        warn_if_misnamed(path)
    if given.out and not (is_raster(given.out) or given.out.suffix.lower() in CLOUDS):
        warn_if_misnamed(given.out)
    if not _may_have_grid(paths, source):
        check_grid(None, options)
        if given.out:
            check_raster(None, given.out)


def _may_have_grid(paths: list[Path], source: Source) -> bool:
    """Tell from the names whether the files can have a grid. A measures.npz may hold one."""
    if source.format.holds == "tables":
        return not source.normalize and all(path.suffix.lower() == ".npz" for path in paths)
    return not source.normalize and source.format.holds != "surfaces"


def _summary(solution: Solution, source: Source) -> str:
    shares = solution.shares[~solution.rejected]
    dropped = f"; each drops zeta = {shares[0]:g}"
    if isinstance(zeta := solution.options.zeta, tuple) and zeta[1]:
        dropped += f", and the barycenter {zeta[1]:g}"
    if solution.options.is_auto:
        dropped = (
            f"\nzeta found: {shares.mean():.3f} on average, from {shares.min():.3f} to "
            f"{shares.max():.3f}; --inputs lists each"
        )
    lines = [described(solution.inputs.given, source) + dropped]
    for label, result in enumerate(solution.barycenters):
        name = "barycenter"
        if solution.options.clusters:
            name = f"barycenter {label}, of {(solution.labels == label).sum()} of the inputs"
        proof = "a local minimum, so no proved gap"
        if result.gap is not None:
            proof = f"proved gap {result.gap:.2g}"
        stop = "converged" if result.converged else f"NOT converged: {_reason(result._stop)}"
        how = f"{proof}, {stop}" if solution.options.onto is None else "taken as it is"
        for check in solution.resemblances[label : label + 1]:
            how += f"; it {likeness(check.spread, check.invented_share)}"
        lines.append(f"{name}: {len(result)} points, cost {result.cost:.10g}, {how}")
    return "\n".join(lines)


def _reason(stop: Stop) -> str:
    return "raise --max-iter" if stop is Stop.MAX_ITER else stop.value
