"""A warning or an error if inputs have so many points that the command would seem to hang."""

from argparse import Namespace

import numpy as np

from rwb.errors import InputError
from rwb.io.guards.notices import log
from rwb.measures import Measures
from rwb.transport.methods import LINE, SEMIDISCRETE, methods_for, seconds_for
from rwb.transport.settings import checked_settings

_MANY_POINTS = 1000
_LONG, _TOO_LONG = 120, 3600  # seconds


def check_workload(given: Namespace, measures: Measures, against: int) -> None:
    """Warn or refuse if transporting each measure to `against` points would take too long."""
    zeta = (0.1, 0) if given.zeta == "auto" else given.zeta
    zeta = (zeta, zeta) if given.command == "pairwise" else zeta
    settings = checked_settings(zeta, given.z, getattr(given, "threads", None))
    iterates = given.command == "barycenter" and not given.onto
    each = seconds_for(measures, against, settings, solves_once=not iterates)
    if iterates:
        # A barycenter costs about 20 solves, or 100 for solvers with no warm start.
        is_cold = np.isin(methods_for(measures, against, settings), (LINE, SEMIDISCRETE))
        each *= np.where(is_cold, 100, 20) if measures.dim > 1 or np.any(zeta) else 5
    elif given.command == "pairwise":
        each *= len(measures) // 2
    seconds, most = each.sum() / min(len(measures), settings.threads), measures.sizes.max()
    most = max(most, against) if given.command == "distance" else most
    if seconds < _LONG or most <= _MANY_POINTS:
        return
    time = f"{seconds / 60:.0f} minutes"
    if seconds > _TOO_LONG:
        time = "days" if seconds > 48 * 3600 else "hours"
    what = (
        f"keeping up to {most:,} points of an input may take {time}; "
        "--k 200 reduces each to 200 by k-means"
    )
    if seconds > _TOO_LONG and "k" not in given:
        raise InputError(f"{what}. Pass --k all to run it anyway")
    log.warning(what)
