"""The columns of each experiment's CSV file, and the sets that its column `inputs` names."""

_AVERAGES = (
    *("zeta", "noise_mean", "noise_std", "method", "gamma", "trial"),
    *("seconds", "wd", "cost", "gap", "converged"),
)
# Each file has these and then `inputs`. Those before `seconds` say what a row is.
COLUMNS = {
    "fixed": _AVERAGES,
    "free": _AVERAGES,
    "instability": _AVERAGES,
    "coreset": (
        *("shift_std", "shifted", "per_layer", "method", "trial", "size"),
        *("seconds", "wd", "cost", "excess", "converged"),
    ),
}
# The name of each experiment's noisy sets. Two experiments share theirs, as do both protocols.
NOISE_OF = {
    "fixed": "fixed-free",
    "free": "fixed-free",
    "instability": "instability",
    "coreset": "coreset",
}
# The methods that an experiment runs by itself, whose names no other method can have in it.
OWN_METHODS = ("rwb", "wb", "uot", "uot-log", "coreset", "calibrated", "uniform", "full")


def inputs_path(dataset: str, experiment: str, setting: str, trial: int) -> str:
    """Return the target that writes a trial's noisy set, below the results folder."""
    return f"{dataset}/inputs/{NOISE_OF[experiment]}/{setting}/trial-{trial}.npz"
