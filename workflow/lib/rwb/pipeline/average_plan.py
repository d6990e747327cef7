"""A dataset's `average:`, as the options of a job and the files that it makes."""

from pathlib import Path
from typing import Any

from rwb.averaging.options import (
    DEFINITIONS,
    SHEET_DEFINITIONS,
    Options,
    SheetOptions,
    names_for_clusters,
)
from rwb.io.readers.source import Source
from rwb.spelling import spelled_for

_SHEETS = ("barycenter.csv", "outliers.csv", "inputs.csv")
_FURTHER_SHEETS = ("mapped", "aligned", "comparison", "modes")
# The keys under `average:`, each with its JSON Schema.
AVERAGE_KEYS = {
    **{
        name: each.schema for name, each in (DEFINITIONS | SHEET_DEFINITIONS).items() if each.schema
    },
    **dict.fromkeys(_FURTHER_SHEETS, DEFINITIONS["fill"].schema),
}


class AveragePlan:
    def __init__(self, given: dict[str, Any], source: Source, data_dir: str) -> None:
        given = dict.fromkeys(("comparison", "modes"), bool(given.get("samples"))) | given
        further = [name for name in _FURTHER_SHEETS if given.get(name)]
        self.pictures = [name for name in further if name in ("comparison", "modes")]
        self.sheet = {key: given.get(key) for key in SHEET_DEFINITIONS}
        self.sheets = [*_SHEETS, *(f"{name}.csv" for name in further)]
        self.options = {key: given[key] for key in given if key in DEFINITIONS}
        with spelled_for("config"):
            options = Options(**self.options)
            options.check_outputs("aligned" in further, "mapped" in further, bool(self.pictures))
            SheetOptions(**self.sheet).check("comparison" in further)
        paths = {key: self.options.pop(key, None) for key in ("support", "onto")}
        # The further files that the job reads: for each key, a list of one path or none.
        self.inputs = {
            key: [str(Path(data_dir, Path(path).expanduser()))] if path else []
            for key, path in (paths | {"samples": self.sheet.pop("samples")}).items()
        }
        self.texts = [f"{name}.txt" for name in self.pictures]
        image = "filled.nii.gz" if source.format.holds == "volumes" else "filled.png"
        self.images = names_for_clusters(image, options.clusters) if options.fill else []
        rescales = options.transform or options.standardize or options.whiten
        needs_all = rescales or options.fill or {*further} - {*self.pictures}
        # measures.npz holds what k-means left, and the other experiments share it.
        self.reads_files = bool(needs_all and source.k)

    @property
    def files(self) -> list[str]:
        return [*self.sheets, "warnings.txt", *self.images, *self.texts]

    @property
    def is_usual(self) -> bool:
        """Return whether it has the default inputs and outputs, and so can use the shared rule."""
        return not self.reads_files and self.files == USUAL_AVERAGE.files


USUAL_AVERAGE = AveragePlan({}, Source("points"), "")
