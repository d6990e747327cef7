"""The names of experiments, methods and noise that tables, figures and the page share."""

import math
from collections.abc import Mapping
from typing import Any

from rwb.plot.numbers import short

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


def method_name(method: str, gamma: float = math.nan) -> str:
    """Return how a method is printed. A compared one keeps the name that the user gave it."""
    return METHODS.get(method, method) + ("" if math.isnan(gamma) else f" (γ = {short(gamma)})")


def length(value: float | str) -> str:
    """Write a length as the configuration gives it: a number, or so many radii such as 2r."""
    return value if isinstance(value, str) else short(value)


def normal(mean: str, std: float | str) -> str:
    spread = length(std)
    is_plain_number = spread.replace(".", "").isdigit()
    return f"N({mean}, {spread if is_plain_number else f'({spread})'}²)"


def noise_name(setting: Mapping[str, Any]) -> str:
    """Write a setting's noise as the configuration gives it, such as N(c + 2r, (2r)²)."""
    origin, offset = setting["origin"], setting.get("noise_mean", setting["noise_std"])
    if origin is None or isinstance(origin, list):
        mean = f"c + {length(offset)}"
    elif isinstance(offset, str):
        mean = f"{short(origin)} + {offset}" if origin else offset
    else:
        mean = short(origin + offset)
    return normal(mean, setting["noise_std"])


def symbols_of(settings: list[Mapping[str, Any]]) -> list[str]:
    """Return a sentence for each symbol that `noise_name` uses for these settings."""
    sentences = []
    for setting in settings:
        if setting["origin"] is None:
            sentences.append("c is the centre of the data.")
        elif isinstance(setting["origin"], list):
            coordinates = [*map(short, setting["origin"][:4]), "…"][: len(setting["origin"])]
            sentences.append(f"c = ({', '.join(coordinates)}).")
        if any(isinstance(setting.get(key), str) for key in ("noise_mean", "noise_std")):
            sentences.append("r is the data's root mean square distance from its centre.")
    return list(dict.fromkeys(sentences))
