"""Where a method wins, ties and loses against the best of its rivals."""

import math
from typing import Any

from rwb.experiments.robustness.report.results import Results, in_percent, is_clearly_above
from rwb.experiments.robustness.report.tables import ranking
from rwb.experiments.shipped import ROBUST_BARYCENTERS


def verdicts(results: Results) -> list[dict[str, Any]]:
    """Judge the robust barycenters and the user's own methods.

    A verdict lists each contamination under `wins`, `ties` or `loses`. A method's rivals leave out
    its own sweeps, and the two robust barycenters are no rivals of each other.
    """
    family = {
        variant["label"]: "rwb" if entry["name"] in ROBUST_BARYCENTERS else entry["name"]
        for entry in results.entries["methods"]
        for variant in entry["variants"]
    }
    ours = {entry["name"] for entry in results.entries["methods"] if entry["is_shipped"]}
    judged = [label for label in results.main_methods if label in ROBUST_BARYCENTERS]
    judged += [label for label in results.main_methods if label not in ours]
    return [
        _verdict(results, method, rivals)
        for method in judged
        if (rivals := [label for label in family if family[label] != family[method]])
    ]


def leaders(results: Results) -> str:
    """Say which methods have the lowest mean loss and the lowest worst loss."""
    ranks = ranking(results).dropna()
    if len(ranks) < 2 or ranks["has_failed"].all():
        return ""
    first, safest = (str(ranks[f"{key}_rank"].idxmin()) for key in ("mean", "worst"))
    mean, worst = in_percent(ranks["mean"][first]), in_percent(ranks["worst"][safest])
    second = "" if first == safest else f"{safest} has "
    among = " among the methods that never failed" * bool(ranks["has_failed"].any())
    return (
        f"{first} has the lowest mean loss ({mean} %) and {second}the lowest worst loss "
        f"({worst} %){among}"
    )


def _verdict(results: Results, method: str, rivals: list[str]) -> dict[str, Any]:
    verdict: dict[str, Any] = {"method": method, "wins": [], "ties": [], "loses": []}
    for contamination, losses in results.contested_losses.items():
        rival = str(losses[rivals].idxmin())
        own, theirs = losses[method], losses[rival]
        if math.isinf(own) or is_clearly_above(own, theirs):
            outcome = "loses"
        else:
            outcome = "wins" if is_clearly_above(theirs, own) else "ties"
        figures = f"{_loss(own)}, against {_loss(theirs)} for {rival}"
        verdict[outcome].append({"contamination": contamination, "figures": figures})
    return verdict


def _loss(loss: float) -> str:
    return "a failure" if math.isinf(loss) else f"{in_percent(loss)} %"
