"""Prepare the inputs for the solvers: transform and standardize them, and then run k-means."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from rwb.arrays import Floats
from rwb.averaging.covariances import whitening
from rwb.averaging.files import read_support
from rwb.averaging.options import Options, Preparation, parsed_transform
from rwb.averaging.spreads import quantiles, robust_spread
from rwb.averaging.units import Units
from rwb.checks import checked_count
from rwb.errors import InputError
from rwb.io.guards.errors import naming
from rwb.io.loading import kmeans
from rwb.io.loading.load import Change
from rwb.io.writers.rasters import grid_points
from rwb.measures import Measure, Measures, described, matched, set_of, space_of, with_points
from rwb.space import Grid, are_places
from rwb.spelling import option, subject
from rwb.transport.settings import checked_settings

# A function that passes each whole input through a change, one at a time, and returns the results.
Read: TypeAlias = Callable[[Change | None], Measures]

POINTS_FOR_SPREAD = 2000  # points sampled from each input to estimate a column's spread


@dataclass(frozen=True)
class Inputs:
    given: Measures  # after k-means, in the user's units
    measures: Measures  # the same, in `units`
    units: Units
    read: Read
    whole_points: int  # how many points all inputs had together, before k-means
    support: Measure | None = None  # in the user's units
    sample: Measures | None = None  # with `whiten`, some points from before k-means, in `units`

    @property
    def grid(self) -> Grid | None:
        return space_of(self.given).grid

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the coordinates, as the user spells them."""
        return space_of(self.given).axes or self.given.axes

    @property
    def titles(self) -> tuple[str, ...]:
        """The names for messages and plots. Tables keep x and y for names such as PC1 and PC2."""
        return space_of(self.given).axes or space_of(self.given).titles or self.given.axes

    @property
    def are_shapes(self) -> bool:
        """Whether the coordinates are positions in space, and not a table's quantities."""
        return bool(self.grid) or (self.given.dim > 1 and are_places(self.given.axes))

    @property
    def is_reduced(self) -> bool:
        return self.whole_points > len(self.given.flat_weights)

    def prepared(self, points: Floats) -> Floats:
        """Convert points from the user's units. With `grid`, this drops a voxel's intensity."""
        return self.units.forward(points[:, : self.given.dim], self.titles)


def prepare(read: Read, options: Options) -> Inputs:
    """Prepare the inputs of a barycenter, and its support if that is fixed."""
    for name in ("clusters", "size", "per_layer", "max_iter"):
        if (value := getattr(options, name)) is not None:
            checked_count(value, subject(name))
    return _with_support(prepare_measures(read, options), options)


def prepare_measures(read: Read, options: Preparation) -> Inputs:
    """Transform, scale and reduce the inputs.

    Files are read an extra time to estimate the spread, so that only one unreduced input is in
    memory at a time.
    """
    _check_numbers(options)
    if options.k is None:
        read = partial(changed, read(None))
    units = Units(parsed_transform(options.transform))
    sample = None
    if options.standardize or options.whiten:
        units, sample = _with_scales(_for_scales(read, options), units, options)
    sizes = []

    def reduced(measure: Measure, axes: tuple[str, ...]) -> Measure:
        sizes.append(len(measure))
        if not units.is_identity:
            measure = Measure(units.forward(measure.points, axes), measure.weights)
        return measure if options.k is None else kmeans.reduce(measure, options.k, options.seed)

    measures = read(None if options.k is None and units.is_identity else reduced)
    if options.k is None:
        given = read(None)
    else:
        given = (
            measures
            if units.is_identity
            else with_points(measures, units.back(measures.flat_points))
        )
    whole_points = round(np.mean(sizes or given.sizes) * len(given))
    inputs = Inputs(given, measures, units, read, whole_points)
    return replace(inputs, sample=sample) if inputs.is_reduced else inputs


def changed(measures: Measures, change: Change | None) -> Measures:
    """Apply a change to each measure of a set in memory. Pickles of 0.3 and 0.4 name it."""
    if change is None:
        return measures
    members, space = [], space_of(measures)
    for index, measure in enumerate(measures):
        with naming(measures.names[index] if measures.names else f"input {index}"):
            members.append(change(measure, space.axes or space.titles or measures.axes))
    return described(Measures(members, None, measures.measure_weights), measures.names, space)


def sampled(measure: Measure, size: int) -> Measure:
    """Draw at most `size` points of the measure at random. They keep their own weights."""
    rows = np.flatnonzero(measure.weights)
    if len(rows) > size:
        rows = np.sort(np.random.default_rng(len(rows)).choice(rows, size, replace=False))
    return Measure(measure.points[rows], measure.weights[rows])


def check_grid(grid: Grid | None, options: Options) -> None:
    if grid is None and (options.grid or options.fill):
        other_inputs = f"for other inputs, give points with {option('support')}, or "
        raise InputError(
            f"{option('grid' if options.grid else 'fill')} is for pictures and volumes that are "
            f"not normalized; {other_inputs if options.grid else ''}"
            f"read arrays of pictures with {option('reader', 'images')}"
        )


def _check_numbers(options: Preparation) -> None:
    checked_settings(0 if options.is_auto else options.zeta, options.z, options.threads)
    checked_count(options.seed, "seed", least=0)
    if options.k is not None:
        checked_count(options.k, subject("k"))


def _for_scales(read: Read, options: Preparation) -> Read:
    """Return the data from which to estimate the scales: the inputs, or the `onto` average.

    With `onto`, one new input must not change the scales of another.
    """
    if not isinstance(options, Options) or options.onto is None:
        return read
    like = read(lambda measure, _: sampled(measure, 1))
    return partial(changed, set_of(_fixed_measure(options.onto, like, "the old average")))


def _fixed_measure(given: Any, like: Measures, name: str) -> Measure:
    """Return a support or an old average, read from a file if needed, in the inputs' columns."""
    is_file = isinstance(given, str | os.PathLike)
    return matched(read_support(Path(given), like) if is_file else given, like, name)


def _with_scales(read: Read, units: Units, options: Preparation) -> tuple[Units, Measures | None]:
    """Estimate the scales from a sample of each input. With `whiten`, return that sample too."""

    def sample(measure: Measure, axes: tuple[str, ...]) -> Measure:
        measure = Measure(units.forward(measure.points, axes), measure.weights)
        if options.align and not options.whiten:  # shifts that alignment undoes are not spread
            middle = quantiles(measure.points, measure.weights, [0.5])
            measure = Measure(measure.points - middle, measure.weights)
        return sampled(measure, POINTS_FOR_SPREAD)

    pool = read(sample)
    masses = pool.flat_weights * np.repeat(pool.measure_weights, pool.sizes)
    spread = np.array([robust_spread(column, masses) or 1 for column in pool.flat_points.T])
    if not options.whiten:
        return units._replace(spread=spread), None
    matrix = whitening(with_points(pool, pool.flat_points / spread))
    whitened = with_points(pool, pool.flat_points / spread @ matrix)
    return units._replace(spread=spread, whitening=matrix), whitened


def _with_support(inputs: Inputs, options: Options) -> Inputs:
    grid = inputs.grid
    check_grid(grid, options)
    if options.grid and grid:
        inputs = _without_intensity(inputs, len(grid.shape))
        inputs = replace(inputs, support=Measure(grid_points(grid)))
    elif options.support is not None:
        inputs = replace(inputs, support=_fixed_measure(options.support, inputs.given, "support"))
    elif options.onto is not None:
        average = _fixed_measure(options.onto, inputs.given, "the old average")
        inputs = replace(inputs, support=average)
    if inputs.support is not None:
        with naming("the support" if options.onto is None else "the old average"):
            inputs.prepared(inputs.support.points)
    return inputs


def places_of(measures: Measures, axes: int) -> Measures:
    """Keep the first `axes` coordinates, which leaves out a voxel's intensity."""
    if measures.dim == axes:
        return measures
    places = with_points(measures, measures.flat_points[:, :axes])
    return described(places, measures.names, replace(space_of(measures), axes=(), titles=()))


def _without_intensity(inputs: Inputs, axes: int) -> Inputs:
    spread = inputs.units.spread
    return replace(
        inputs,
        given=places_of(inputs.given, axes),
        measures=places_of(inputs.measures, axes),
        units=inputs.units._replace(spread=None if spread is None else spread[:axes]),
    )
