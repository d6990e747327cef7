"""`rwb.average`, and the `Average` that it returns."""

import os
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from rwb.arrays import Floats
from rwb.averaging.answer import CheckedSolution, solve_and_check
from rwb.averaging.options import Options, Shares
from rwb.averaging.outputs.named import Outputs
from rwb.averaging.outputs.pictures import draw
from rwb.averaging.outputs.tables import as_frame
from rwb.averaging.prepare import changed, prepare
from rwb.averaging.variation.comparison import Comparison
from rwb.averaging.variation.contrast import contrast_of
from rwb.averaging.variation.labels import labels_for
from rwb.checks import checked_type
from rwb.measures import Measure, Measures
from rwb.state import from_state, to_state
from rwb.transport.metric import GivenMetric

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


class Average:
    """What `rwb.average` returns. The tables are those of `rwb barycenter`.

    Coordinates are in the inputs' units and under their names. Costs and distances are those that
    were minimised, so they are taken after `transform`, `standardize`, `whiten` and `align`.

    Attributes
    ----------
    barycenter, inputs, outliers, mapped, aligned : DataFrame
        The first has a row for each atom, the second for each input, the others for each point.
    tangent, modes, mode_shares : (m, k · d) array, DataFrame and array
        How the inputs vary around the average. `compare` tests whether their groups differ.
    measures : tuple of Measure
        The barycenter of each cluster.
    filled : array or None
        With `fill`, the average as a picture or volume.
    cost, lower_bound, gap, converged
        They mean what they do in a `Barycenter`.
    spread_kept, invented_share : float or None
        The least share of the inputs' spread that the average keeps in any direction, and the share
        of its mass that lies where they have none. They are None with `metric` or `onto`.
    warnings : tuple of str

    References
    ----------
    The manual's page docs/average.md.

    Examples
    --------
    >>> import rwb
    >>> result = rwb.average(rwb.Measures([[0, 10], [2, 12]]))
    >>> result.inputs["distance"].round(6).tolist()
    [1.0, 1.0]
    """

    def __init__(self, result: CheckedSolution) -> None:
        self._solution, self._warnings, self._images = result

    def __getstate__(self) -> dict[str, Any]:
        return to_state({name: each for name, each in vars(self).items() if name != "_outputs"})

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(from_state(state))
        if "_found" in state:  # as version 0.3 called it
            self._solution = vars(self).pop("_found")

    @cached_property
    def barycenter(self) -> "DataFrame":
        """A row for each atom, with its coordinates and `weight`. Clusters add `measure`."""
        return as_frame(self._outputs.table("barycenter"))

    @cached_property
    def inputs(self) -> "DataFrame":
        """A row for each input, with `zeta`, `distance`, `rejected`, `cluster` and `suspect`."""
        return as_frame(self._outputs.table("inputs"))

    @cached_property
    def outliers(self) -> "DataFrame":
        """A row for each point of each input, with its `weight` and the mass `dropped` from it."""
        return as_frame(self._outputs.table("outliers"))

    @cached_property
    def mapped(self) -> "DataFrame":
        """Every point, moved onto the average: `input`, `point` and the coordinates."""
        return as_frame(self._outputs.table("mapped"))

    @cached_property
    def aligned(self) -> "DataFrame":
        """Every point in its input's new pose: `input`, `point`, the coordinates and `weight`."""
        return as_frame(self._outputs.table("aligned"))

    @property
    def tangent(self) -> Floats:
        """An (m, k · d) array of each input's displacement from the average; NaN if rejected."""
        return self._outputs.tangent.coordinates.reshape(len(self._solution.shares), -1).copy()

    @cached_property
    def modes(self) -> "DataFrame":
        """A row for each input, with its principal components `mode1`, `mode2` and so on."""
        return as_frame(self._outputs.table("modes"))

    @property
    def mode_shares(self) -> Floats:
        """Each mode's share of the variance of `tangent`."""
        return self._outputs.tangent.modes.shares.copy()

    def compare(self, values: Any, within: Any = None, adjust: Any = None) -> Comparison:
        """Test whether the inputs differ by `values`: a group or a number for each.

        Give them in the inputs' order, or as a dict or Series by the inputs' names. With a donor
        or batch for each input as `within`, values are permuted only within each of those.
        `adjust` is a DataFrame of covariates, with a row for each input and numbers or groups as
        columns. The test is then of what `values` explain beyond those.
        """
        labels = labels_for(self._solution.inputs.given, values, within, adjust)
        return Comparison(contrast_of(self._outputs.tangent, labels))

    @property
    def measures(self) -> tuple[Measure, ...]:
        """The barycenter of each cluster, as a `Measure` that the other functions accept."""
        return tuple(map(self._solution.in_own_units, self._solution.barycenters))

    @property
    def filled(self) -> Floats | None:
        """With `fill`, the picture or volume as an array; with clusters, a stack of them."""
        if not self._images:
            return None
        return np.stack(self._images) if self._solution.options.clusters else self._images[0].copy()

    @property
    def warnings(self) -> tuple[str, ...]:
        """The warnings of the checks, which also went to the logger `rwb`."""
        return self._warnings

    @property
    def spread_kept(self) -> float | None:
        """The smallest ratio, over directions, of the average's spread to the median input's."""
        return min((each.spread for each in self._solution.resemblances), default=None)

    @property
    def invented_share(self) -> float | None:
        """The share of the average that lies where most inputs have no mass."""
        return max((each.invented_share for each in self._solution.resemblances), default=None)

    @property
    def cost(self) -> float:
        """Σ ω_l W_z^z from each input that is not rejected to the barycenter of its cluster."""
        return self._solution.cost

    @property
    def lower_bound(self) -> float | None:
        """A proved bound on the cost with these poses and clusters, if the solver gives one."""
        return self._solution.lower_bound

    @property
    def gap(self) -> float | None:
        """The proved relative gap, (cost − lower_bound) / cost."""
        return self._solution.gap

    @property
    def converged(self) -> bool:
        return self._solution.converged

    def plot(self, path: str | os.PathLike[str] | None = None) -> "Figure":
        """Draw the average, some inputs and a map of all. A `path` ends in .png, .pdf or .svg."""
        return draw(self._outputs, "average", path)

    def plot_modes(self, path: str | os.PathLike[str] | None = None) -> "Figure":
        """Draw each of the first two modes as the average at ± 2 standard deviations."""
        return draw(self._outputs, "modes", path)

    @cached_property
    def _outputs(self) -> Outputs:
        return Outputs(CheckedSolution(self._solution, self._warnings, self._images))

    def __repr__(self) -> str:
        given, centres = self._solution.inputs.given, self._solution.barycenters
        points = " + ".join(str(len(each)) for each in centres)
        return (
            f"<Average of {len(given)} inputs in {given.dim}-D: {points} points, "
            f"cost {self.cost:.6g}, warnings: {len(self.warnings)}>"
        )


def average(
    Q: Measures,
    zeta: Shares = 0.0,
    z: float = 2,
    *,
    transform: str | None = None,
    standardize: bool = False,
    k: int | Literal["all"] | None = None,
    align: str | None = None,
    mirror: bool = False,
    clusters: int | None = None,
    size: int | None = None,
    support: ArrayLike | Measure | str | os.PathLike[str] | None = None,
    grid: bool = False,
    per_layer: int | None = None,
    calibrate: bool = False,
    reject_suspects: bool = False,
    fill: bool = False,
    seed: int = 0,
    threads: int | None = None,
    max_iter: int = Options.max_iter,
    tol: float | None = None,
    metric: GivenMetric = None,
    zeta_each: ArrayLike | None = None,
    onto: Measure | str | os.PathLike[str] | None = None,
    whiten: bool = False,
) -> Average:
    """Prepare the inputs, find their robust barycenter, check it, and answer in their own units.

    This is `rwb barycenter`, with the same options. The checks warn through the logger `rwb`.

    Parameters
    ----------
    Q : Measures
        The inputs. Those of `rwb.read` also know their names, their columns and their grid.
    zeta : float, pair of floats or "auto"
        The share of its mass that each input drops, and then that of the barycenter.
    z : float
        The power of the distance. 1 keeps parts sharp whose mass differs between the inputs.
    transform : "log" or "arcsinh:COFACTOR", optional
        First apply this function to every column.
    standardize : bool
        Then divide each column by a robust spread of the pooled inputs.
    k : int, optional
        Then reduce each input to so many points by k-means. Read files with `k="all"` for this.
    align : "shift", "rigid" or "similarity", optional
        Move each input to where it fits best.
    mirror : bool
        Let `align` reflect inputs too.
    clusters : int, optional
        Find so many barycenters, each of the inputs that are nearest to it.
    size, support, grid
        Give at most one: a number of free points, fixed points (or a file of them), or all pixels
        or voxels of the inputs' grid. The default is as many free points as the median input has,
        and more for small inputs on a line.
    per_layer, calibrate
        Solve on coresets, as `free_barycenter` does.
    reject_suspects : bool
        Solve again without the inputs that fit far worse than the others.
    fill : bool
        For pictures and volumes, also make the result a solid shape or a smooth density.
    seed, threads, max_iter
        They mean what they do in `free_barycenter`.
    tol : float, optional
        The relative gap to prove: on fixed points, or for free ones as in `free_barycenter`.
    metric : str, function or matrix, optional
        Another cost than the Euclidean distance, for `support` or `grid`, as in `fixed_barycenter`.
    zeta_each : (m,) array, optional
        A share to drop for each input. `zeta` must then be 0, or (0, ζ_ν).
    onto : Measure or file, optional
        An old average to take as it is, points and weights. Only the transports to it are solved.
    whiten : bool
        For correlated columns, solve where the kept mass has unit covariance. Free points are then
        stretched to the inputs' spread, and `cost` is that of the stretched average.

    Returns
    -------
    Average
        It has the DataFrames `barycenter`, `inputs`, `outliers`, `mapped` and `aligned`.

    References
    ----------
    Wang, Huang, Yang and Zhang, On robust Wasserstein barycenter: the model and algorithm,
    SDM 2024.

    Examples
    --------
    >>> import rwb
    >>> result = rwb.average(rwb.Measures([[1, 100], [100, 10_000]]), transform="log")
    >>> sorted(result.barycenter["x"].round(6))
    [10.0, 1000.0]
    """
    given: dict[str, Any] = dict(locals(), k=None if isinstance(k, str) and k == "all" else k)
    read = partial(changed, checked_type(given.pop("Q"), Measures, "Q"))
    options = Options(**given)
    return Average(solve_and_check(prepare(read, options), options))
