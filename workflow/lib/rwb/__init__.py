"""Robust Wasserstein barycenters.

The solvers are imported on first use, so that commands and workflow jobs start quickly.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rwb.averaging.average import Average, average
    from rwb.averaging.kbarycenters import KBarycenters
    from rwb.averaging.variation.comparison import Comparison
    from rwb.barycenter.alignment import align
    from rwb.barycenter.anchor import anchor
    from rwb.barycenter.coresets.layered import Coreset, coreset
    from rwb.barycenter.fixed import fixed_barycenter
    from rwb.barycenter.free import free_barycenter
    from rwb.barycenter.result import Barycenter
    from rwb.io.read import read
    from rwb.measures import Measure, Measures
    from rwb.transport.distance import costs, robust_transport
    from rwb.transport.pairwise import pairwise
    from rwb.transport.result import Transport

__version__ = "0.5.0"
__all__ = [
    "Average",
    "Barycenter",
    "Comparison",
    "Coreset",
    "KBarycenters",
    "Measure",
    "Measures",
    "Transport",
    "align",
    "anchor",
    "average",
    "coreset",
    "costs",
    "fixed_barycenter",
    "free_barycenter",
    "pairwise",
    "read",
    "robust_transport",
]

_MODULES = {
    "Average": "averaging.average",
    "Barycenter": "barycenter.result",
    "Comparison": "averaging.variation.comparison",
    "Coreset": "barycenter.coresets.layered",
    "KBarycenters": "averaging.kbarycenters",
    "Measure": "measures",
    "Measures": "measures",
    "NamedMeasures": "io.read",
    "Resemblance": "averaging.checks.resemblance",
    "Transport": "transport.result",
    "align": "barycenter.alignment",
    "anchor": "barycenter.anchor",
    "average": "averaging.average",
    "coreset": "barycenter.coresets.layered",
    "costs": "transport.distance",
    "fixed_barycenter": "barycenter.fixed",
    "free_barycenter": "barycenter.free",
    "pairwise": "transport.pairwise",
    "read": "io.read",
    "robust_transport": "transport.distance",
}

if not TYPE_CHECKING:  # or a type checker would accept any name

    def __getattr__(name: str) -> Any:
        if name not in _MODULES:
            raise AttributeError(f"module 'rwb' has no attribute {name!r}")
        return getattr(import_module(f"rwb.{_MODULES[name]}"), name)

    # The pickles of earlier versions name modules that have since moved.
    for _former in ("inputs", "sampling", "sampling.layered", "averaging.resemblance"):
        _module = sys.modules[f"rwb.{_former}"] = ModuleType(f"rwb.{_former}")
        _module.__getattr__ = __getattr__


def __dir__() -> list[str]:
    return __all__
