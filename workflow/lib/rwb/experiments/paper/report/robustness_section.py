"""A dataset's part of the page's section on the experiment `robustness`."""

from pathlib import Path
from typing import Any

from rwb.experiments.paper.report.embedding import embed_file
from rwb.experiments.paper.report.figure_names import ROBUSTNESS_SECTION
from rwb.io.guards.errors import read_json

_FIGURES = {
    "pictures": "A spoilt input and each method's average",
    "curves": "The loss against the level",
    "sweeps": "The swept parameters",
}


def read_section(dataset_folder: Path, label: str) -> dict[str, Any] | None:
    """Return what the experiment has prepared, unless the dataset has been read anew since."""
    folder = dataset_folder / "robustness"
    stored, measures = folder / ROBUSTNESS_SECTION, dataset_folder / "measures.npz"
    if measures.exists() and measures.stat().st_mtime > stored.stat().st_mtime:
        return None
    section: dict[str, Any] = read_json(stored)
    section["figures"] = {
        title: embed_file(folder / f"{name}.png", f"{label}: {title.lower()}")
        for name, title in _FIGURES.items()
        if name in section["figures"]
    }
    return section


def glossary(sections: list[dict[str, Any]], kind: str) -> dict[str, str]:
    """Return the description of each method, contamination or score that ran on any dataset."""
    entries = (entry for section in sections for entry in section["entries"][kind])
    return {entry["name"]: entry["description"] for entry in entries}
