"""The columns of each experiment's CSV file, and the sets that its column `inputs` names."""

from typing import NamedTuple


class Metric(NamedTuple):
    """A column that tables, figures and the page show, wherever an experiment has values in it."""

    label: str
    meaning: str
    is_ranked: bool = True  # whether a table's lowest value is bold
    is_share: bool = False  # whether a figure shows it in per cent


METRICS = {
    "seconds": Metric(
        "runtime (s)",
        "CPU seconds of the method alone, without compiling or scoring. They cannot be compared "
        "with the paper's times.",
        is_ranked=False,
    ),
    "wd": Metric(
        "WD",
        "The exact squared 2-Wasserstein distance from the result to the reference, which is the "
        "ordinary barycenter of the inputs without noise. POT computes it, so that no solver "
        "judges itself.",
    ),
    "cost": Metric(
        "cost",
        "The mean exact squared 2-Wasserstein distance from the result to the noise-free inputs.",
    ),
    "excess": Metric(
        "excess",
        "The robust objective on the whole noisy set, over that of a solve without sampling, minus "
        "1. It isolates the error of sampling, and can be slightly negative: solves are local.",
        is_share=True,
    ),
}
_AVERAGES = (
    *("zeta", "noise_mean", "noise_std", "method", "gamma", "trial"),
    *("seconds", "wd", "cost", "gap", "converged", "inputs"),
)
# The columns up to `trial` identify a row. Add a new column at the end.
COLUMNS = {
    "fixed": _AVERAGES,
    "free": _AVERAGES,
    "instability": _AVERAGES,
    "coreset": (
        *("shift_std", "shifted", "per_layer", "method", "trial", "size"),
        *("seconds", "wd", "cost", "excess", "converged", "inputs"),
    ),
}
# The name of each experiment's noisy sets. Two experiments share theirs, as do both protocols.
NOISE_OF = {
    "fixed": "fixed-free",
    "free": "fixed-free",
    "instability": "instability",
    "coreset": "coreset",
}
# The names of the experiments' own methods, which a compared method may not use.
OWN_METHODS = ("rwb", "wb", "uot", "uot-log", "coreset", "calibrated", "uniform", "full")


def inputs_path(dataset: str, experiment: str, setting: str, trial: int) -> str:
    """Return the target that writes a trial's noisy set, below the results folder."""
    return f"{dataset}/inputs/{NOISE_OF[experiment]}/{setting}/trial-{trial}.npz"
