"""The built-in methods and contaminations, written as entries of the configuration."""

from typing import Any

LEVELS = [0.1, 0.2, 0.3]
_STARTS = ["central", "dense"]


def _method(module: str, description: str, **more: Any) -> dict[str, Any]:
    return {"call": f"rwb.experiments.methods.{module}:solve", "description": description, **more}


# `off` is the value of a tuned parameter with which the method is the ordinary barycenter.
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
        tune={
            "neighbours": [1, 3, 10, 30, 100, 300, 1000, 3000],
            "zeta_factor": [0, 0.5, 1, 1.5, 2],
        },
        off={"zeta_factor": 0},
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
        tune={"zeta_factor": [0, 0.5, 1, 1.5, 2, 3, 4]},
        off={"zeta_factor": 0},
    ),
    "truncated": _method(
        "truncated",
        "The barycenter under a squared distance that is capped. Our implementation, after "
        "Mukherjee et al., Outlier-robust optimal transport (2021), and Cheng and Liu, arXiv "
        "2603.07563. It uses the level only for its start.",
        tune={"reach": [None, 0.05, 0.1, 0.18, 0.25, 0.35, 0.5, 0.7, 1, 2, 4], "start": _STARTS},
        off={"reach": None},
    ),
    "unbalanced": _method(
        "unbalanced",
        "The unbalanced barycenter, in which changing mass has a KL penalty. Our implementation of "
        "the model in POT's ot.solve_bary_sample. It uses the level only for its start.",
        tune={
            "penalty": [None, 0.001, 0.003, 0.01, 0.03, 0.08, 0.2, 0.5, 1.5, 5],
            "start": _STARTS,
        },
        off={"penalty": None},
    ),
}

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
        "specks": "Hundreds of light specks over and around each input, reduced by k-means.",
        "strokes": "A line of its own across each input, reduced by k-means.",
        "huber": "A part of each input is replaced by a Gaussian 3 to 6 deviations away.",
        "nudged": "Some inputs are moved a little, or enlarged by half.",
    }.items()
}
CONTAMINATIONS["none"]["levels"] = [0]
# Configurations for version 0.4 may have given these names to functions of their own.
REPLACEABLE = ("specks", "strokes", "huber", "nudged")
