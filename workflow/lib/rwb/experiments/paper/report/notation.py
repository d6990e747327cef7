"""The names and number formats that tables, figures and the page share."""

import math

from rwb.plot.numbers import scientific, short

EXPERIMENTS = {
    "fixed": "fixed support",
    "free": "free support",
    "coreset": "coresets",
    "instability": "numerical instability",
}
# In the order in which they are listed.
METHODS = {
    "rwb": "RWB",
    "rwb-auto": "RWB-auto",
    "wb": "WB",
    "uot": "UOT",
    "uot-log": "UOT-log",
    "coreset": "coreset",
    "calibrated": "calibrated coreset",
    "uniform": "uniform sampling",
    "full": "whole set",
}
METRICS = {"seconds": "runtime (s)", "wd": "WD", "cost": "cost", "excess": "excess"}
FAILED = "#"


def number(value: float, like: float | None = None) -> str:
    """Two decimals as in the paper, unless that hides digits or runs long.

    A standard deviation is written to the precision of its mean, given as `like`.
    """
    if math.isnan(value):
        return FAILED
    size = abs(like or value)
    if size == 0 or 0.1 <= size < 1e6:
        return f"{value:.2f}"
    if 1e-3 <= size < 0.1:
        return f"{value:.{1 - math.floor(math.log10(size))}f}"
    return scientific(value, 2 if like is None else 1) if value else "0"


def point(coordinates: str | float) -> str:
    """A number, or space-separated coordinates as a tuple of at most the first four."""
    parts = [short(float(part)) for part in str(coordinates).split()]
    if len(parts) == 1:
        return parts[0]
    return f"({', '.join(parts[:4])}{', …' if len(parts) > 4 else ''})"


def normal(mean: str, std: float) -> str:
    spread = short(std)
    return f"N({mean}, {f'({spread})' if 'e' in spread else spread}²)"


def method_name(method: str, gamma: float = math.nan) -> str:
    """Return how a method is printed. A compared one keeps the name that the user gave it."""
    return METHODS.get(method, method) + ("" if math.isnan(gamma) else f" (γ = {short(gamma)})")
