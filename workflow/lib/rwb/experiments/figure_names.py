"""The names of the figures' files, for the plan, the rules and the page."""

from collections.abc import Iterable

AVERAGE_PICTURE = "average"
GUARANTEE_FIGURES = ("coreset", "anchor")
ROBUSTNESS_SECTION = "work/section.json"  # in a dataset's folder `robustness`


def barycenter_picture(experiment: str) -> str:
    return f"{experiment}-barycenters"


def coreset_figure(setting: str) -> str:
    return f"coreset-{setting}"


def figures_of(experiment: str, shift_settings: Iterable[str]) -> list[str]:
    """Return the names, without suffixes, of an experiment's files in the folder `figures`."""
    if experiment == "coreset":
        return [coreset_figure(setting) for setting in shift_settings]
    return [barycenter_picture(experiment)] if experiment in ("fixed", "free") else []
