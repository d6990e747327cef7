"""The columns of each experiment's CSV file. Those before `seconds` say what a row is."""

_AVERAGES = (
    *("zeta", "noise_mean", "noise_std", "method", "gamma", "trial"),
    *("seconds", "wd", "cost", "gap", "converged"),
)
COLUMNS = {
    "fixed": _AVERAGES,
    "free": _AVERAGES,
    "instability": _AVERAGES,
    "coreset": (
        *("shift_std", "shifted", "per_layer", "method", "trial", "size"),
        *("seconds", "wd", "cost", "excess", "converged"),
    ),
}
