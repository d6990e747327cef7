"""`Transport`, the result of `robust_transport`."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from rwb.checks import checked_number
from rwb.errors import InputError
from rwb.measures import Floats, Immutable, Measure, freeze, space_of
from rwb.state import to_state
from rwb.transport.batch import Batch
from rwb.transport.potentials import slopes_in_weights
from rwb.transport.settings import Settings


class _Origin(NamedTuple):
    mu: Measure
    nu: Measure
    settings: Settings
    duals: Floats  # duals of the columns, including the dummy
    is_euclidean: bool


@dataclass(frozen=True, eq=False, init=False)
class Transport(Immutable):
    """An optimal robust transport from μ, of n points, to ν, of k points.

    Attributes
    ----------
    cost, distance : float
        W_z^z and W_z.
    plan : (n, k) array
        The coupling, of mass 1. It is built from `sparse_plan` when it is first read.
    outliers : (n,) array and (k,) array
        The mass dropped from each point of μ, and of ν.
    sparse_plan : (n, k) SciPy sparse array
    potentials : (n,) array and (k,) array
        The derivatives of `cost` in the weights of μ and of ν, each up to a constant.
    gradients : (n, d) array and (k, d) array
        The gradients of `cost` in the points. Like `interpolate`, they need Euclidean distance.

    References
    ----------
    Peyré and Cuturi, Computational Optimal Transport, 2019, sections 7.1 and 9.1.

    Examples
    --------
    >>> import rwb
    >>> t = rwb.robust_transport(rwb.Measure([0, 1]), rwb.Measure([4, 5]))
    >>> t.gradients[0].ravel().tolist(), t.interpolate(0.25).points.ravel().tolist()
    ([-4.0, -4.0], [1.0, 2.0])
    """

    cost: float
    distance: float
    plan: Floats = field(repr=False)
    outliers: tuple[Floats, Floats]

    def __init__(
        self, cost: float, distance: float, plan: Any, outliers: tuple[Floats, Floats]
    ) -> None:
        vars(self).update(cost=cost, distance=distance, outliers=outliers, _cells=csr_array(plan))

    @property
    def sparse_plan(self) -> csr_array:
        """Return the plan as a sparse array, which has fewer than n + k entries."""
        if "_cells" not in vars(self):
            (rows, columns, flows), (n, k) = vars(self)["_arcs"], map(len, self.outliers)
            real = (flows > 0) & (rows < n) & (columns < k)
            freeze(self, _cells=csr_array((flows[real], (rows[real], columns[real])), (n, k)))
        return vars(self)["_cells"].copy()

    @property
    def potentials(self) -> tuple[Floats, Floats]:
        """Return the derivatives of `cost` in the weights of μ and of ν, each up to a constant.

        The shapes are (n,) and (k,). With no mass dropped they are Kantorovich potentials. At a
        kink they are a subgradient.
        """
        if "_potentials" not in vars(self):
            freeze(self, _potentials=slopes_in_weights(*self._solved("potentials")[:4]))
        return vars(self)["_potentials"]

    @property
    def gradients(self) -> tuple[Floats, Floats]:
        """Return the gradients of `cost` in the points of μ, (n, d), and of ν, (k, d)."""
        if "_gradients" not in vars(self):
            origin, arcs = self._solved("gradients", in_space=True), self.sparse_plan.tocoo()
            steps = origin.mu.points[arcs.row] - origin.nu.points[arcs.col]
            lengths, z = np.linalg.norm(steps, axis=1), origin.settings.z
            factors = np.power(lengths, z - 2, out=np.zeros_like(lengths), where=lengths > 0)
            steps *= (z * arcs.data * factors)[:, None]
            of_mu, of_nu = np.zeros_like(origin.mu.points), np.zeros_like(origin.nu.points)
            np.add.at(of_mu, arcs.row, steps)
            np.subtract.at(of_nu, arcs.col, steps)
            freeze(self, _gradients=(of_mu, of_nu))
        return vars(self)["_gradients"]

    def interpolate(self, t: float) -> Measure:
        """Return McCann's interpolant, from the kept part of μ at t = 0 to that of ν at t = 1.

        It has a point for each entry of `sparse_plan`.
        """
        origin, arcs = self._solved("interpolate", in_space=True), self.sparse_plan.tocoo()
        if not 0 <= (t := checked_number(t, "t")) <= 1:
            raise InputError(f"t must lie in [0, 1], not {t:g}")
        points = (1 - t) * origin.mu.points[arcs.row] + t * origin.nu.points[arcs.col]
        between = Measure(points, arcs.data)
        freeze(between, _space=space_of(origin.mu))
        return between

    def _solved(self, wanted: str, in_space: bool = False) -> _Origin:
        if (origin := vars(self).get("_origin")) is None:
            raise InputError(
                f"{wanted} needs the two measures, which a Transport that was built by hand or "
                "stored by rwb 0.2 lacks; call robust_transport again"
            )
        if in_space and not origin[-1]:
            raise InputError(f"{wanted} needs Euclidean space, but this transport has a metric")
        return _Origin._make(origin)._replace(settings=Settings(*origin[2]))

    def __getstate__(self) -> dict[str, Any]:
        """Return the state in plain tuples, without the metric: it may be large or unpicklable."""
        if "_origin" not in vars(self):
            return to_state(vars(self))
        mu, nu, settings, duals, is_euclidean = self._solved("")
        known = {} if is_euclidean else {"_potentials": self.potentials}
        origin = mu, nu, settings[:4], duals, is_euclidean
        return to_state(vars(self) | known | {"_origin": origin})

    if not TYPE_CHECKING:  # or a type checker would accept any name

        def __getattr__(self, name: str) -> Floats:
            if name != "plan":
                raise AttributeError(f"a Transport has no attribute {name!r}")
            freeze(self, plan=self.sparse_plan.toarray())
            return self.plan


def transport_of(batch: Batch, nu: Measure) -> Transport:
    """Build the `Transport` from a solved batch that holds a single measure."""
    mu, settings, cost = batch.measures[0], batch.settings, float(batch.costs[0])
    (rows, columns, flows), lost = batch.plan(0), np.zeros(len(nu))
    if settings.zeta_nu:
        from_nu = (rows == len(mu)) & (columns < len(nu)) & (flows > 0)
        lost[columns[from_nu]] = flows[from_nu] * (1 - settings.zeta_nu)
        np.minimum(lost, nu.weights, out=lost)
    result = Transport.__new__(Transport)
    freeze(
        result,
        cost=cost,
        distance=cost ** (1 / settings.z),
        outliers=(batch.dropped(), lost),
        _arcs=(rows, columns, flows),
        _origin=(mu, nu, settings, batch.all_duals[0], not settings.metric),
    )
    return result
