"""The methods and contaminations that ship, as a user would write them in the configuration."""

from typing import Any

LEVELS = [0.1, 0.2, 0.3]


def _method(module: str, description: str, **more: Any) -> dict[str, Any]:
    return {"call": f"rwb.experiments.methods.{module}:solve", "description": description, **more}


METHODS = {
    "wb": _method("ordinary", "The ordinary barycenter."),
    "rwb": _method(
        "robust",
        "The robust barycenter, with the true level as its ζ. A zeta_factor multiplies that ζ.",
        params={"zeta_factor": [0.5, 0.75, 1.5]},
    ),
    "rwb-auto": _method(
        "robust_auto", "The robust barycenter that is not told the level, and finds it in the data."
    ),
    "filter": _method(
        "density_filter",
        "Drops the mass where the pooled points are sparsest, then takes the ordinary barycenter. "
        "It is told the level. Our implementation of a common practice, which has no one source.",
        tune={"neighbours": [10, 30, 100], "zeta_factor": [1, 1.5]},
    ),
    "median": _method(
        "median",
        "The least sum of distances, not squared. Our implementation, after You, Shung and "
        "Giuffrè, On the Wasserstein median of probability measures (2025).",
    ),
    "trimmed": _method(
        "trimmed",
        "The ordinary barycenter of the inputs nearest to it. It is told the level. Our "
        "implementation, after Álvarez-Esteban, del Barrio, Cuesta-Albertos and Matrán, Wide "
        "consensus aggregation in the Wasserstein space.",
        tune={"zeta_factor": [0.5, 1, 2]},
    ),
    "truncated": _method(
        "truncated",
        "The barycenter under a squared distance that is capped. Our implementation, after "
        "Mukherjee et al., Outlier-robust optimal transport (2021), and Cheng and Liu, arXiv "
        "2603.07563. It uses the level only for its start.",
        tune={"reach": [0.35, 0.7, 1.4, 2.8]},
    ),
    "unbalanced": _method(
        "unbalanced",
        "The unbalanced barycenter of POT (Flamary et al., 2021), ot.solve_bary_sample. It is "
        "slow, so by default it is cut to 10 steps of 100 iterations, where POT would allow 1000 "
        "of each. It uses the level only for its start.",
        tune={"penalty": [0.05, 0.2, 0.8]},
    ),
}
ROBUST_BARYCENTERS = ("rwb", "rwb-auto")

CONTAMINATIONS: dict[str, dict[str, Any]] = {
    name: {"call": f"rwb.experiments.robustness.contaminations:{name}", "description": description}
    for name, description in {
        "none": "The inputs as they are.",
        "far": "Strays far from the data, as in the paper.",
        "background": "Strays spread evenly over and around the data.",
        "blots": "One clump of strays near each input, each in a direction of its own.",
        "uneven": "Widely spread strays, of which some inputs have few and others many.",
        "shared": "A clump of strays that 40 % of the inputs have in the same place.",
        "shifted": "Some inputs are moved as a whole.",
        "foreign": "Some inputs are of another kind: their axes are swapped, or reflected.",
        "missing": "Each input loses its mass beyond a plane of its own.",
        "mixed": "Some inputs are moved, and all have strays at uneven shares.",
    }.items()
}
CONTAMINATIONS["none"]["levels"] = [0]
