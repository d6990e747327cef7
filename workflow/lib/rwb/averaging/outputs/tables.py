"""An average's tables, as named columns in the user's units."""

from collections import Counter
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rwb.averaging.outputs import carry
from rwb.averaging.prepare import Inputs
from rwb.averaging.solve import Solution
from rwb.averaging.variation.tangent import Tangent
from rwb.io.guards import limits
from rwb.io.readers.tables.matrix import CostMatrix
from rwb.io.writers.sheets import as_csv, inert
from rwb.measures import Floats, Measures
from rwb.spelling import option

if TYPE_CHECKING:
    from pandas import DataFrame

# A table is not a dict, because a coordinate may be called `point` or `input` too.
Table: TypeAlias = list[tuple[str, NDArray[Any]]]


def barycenter(solution: Solution) -> Table:
    measures = [solution.in_own_units(each) for each in solution.barycenters]
    points = np.concatenate([each.points for each in measures])
    table = _coordinates(solution, points, is_support=True)
    table.append(("weight", np.concatenate([each.weights for each in measures])))
    if solution.options.clusters:
        table.insert(0, ("measure", np.repeat(range(len(measures)), list(map(len, measures)))))
    return table


def inputs(solution: Solution) -> Table:
    return [
        ("input", _names(solution)),
        ("zeta", solution.shares),
        ("distance", solution.distances),
        ("rejected", solution.rejected),
        *([("cluster", solution.labels)] if solution.options.clusters else []),
        ("suspect", solution.suspect),
    ]


def outliers(solution: Solution) -> Table:
    given = solution.inputs.given
    return [
        *_points(solution, given),
        ("weight", given.flat_weights),
        ("dropped", solution.dropped),
    ]


def mapped(solution: Solution) -> Table:
    return _points(solution, carry.mapped(solution))


def aligned(solution: Solution) -> Table:
    moved = carry.aligned(solution)
    return [*_points(solution, moved), ("weight", moved.flat_weights)]


def modes(tangent: Tangent) -> Table:
    scores = enumerate(tangent.modes.scores.T, start=1)
    return [("input", _names(tangent.solution)), *((f"mode{at}", each) for at, each in scores)]


def check_whole(inputs: Inputs) -> None:
    """Raise InputError if the inputs are too large for `mapped` and `aligned` to hold in memory."""
    coordinates = inputs.whole_points * inputs.given.dim
    what = f"coordinates for {option('mapped')} or {option('aligned')}"
    limits.check(coordinates, limits.DATASET_COORDINATES, what)


def as_frame(table: Table) -> "DataFrame":
    from pandas import DataFrame

    frame = DataFrame(dict(enumerate(values for _, values in table)))
    return frame.set_axis([name for name, _ in table], axis="columns")


def as_text(table: Table) -> str:
    """Format a table as CSV. Its header is in lower case, unless names differ only by case."""
    columns = (
        map(inert, map(str, values)) if values.dtype == object else values.tolist()
        for _, values in table
    )
    spellings = Counter(name.lower() for name in {name for name, _ in table})
    header = [name if spellings[name.lower()] > 1 else name.lower() for name, _ in table]
    return as_csv(header, zip(*columns, strict=True))


def _points(solution: Solution, measures: Measures) -> Table:
    rows = np.arange(len(measures.flat_weights)) - np.repeat(measures.offsets[:-1], measures.sizes)
    return [
        ("input", np.repeat(_names(solution), measures.sizes)),
        ("point", rows),
        *_coordinates(solution, measures.flat_points),
    ]


def _coordinates(solution: Solution, points: Floats, is_support: bool = False) -> Table:
    """Return the points' columns. The bins of a cost matrix get their labels, if inputs use any."""
    columns, matrix = list(points.T), solution.options.metric
    if isinstance(matrix, CostMatrix) and matrix.rows and matrix.rows.in_use():
        bins = matrix.columns if is_support else matrix.rows
        columns = [(bins.in_use() or bins).labels_at(columns[0])] if bins else columns
    return [*zip(solution.inputs.columns, columns, strict=True)]


def _names(solution: Solution) -> NDArray[Any]:
    given = solution.inputs.given
    return np.array(given.names, object) if given.names else np.arange(len(given))
