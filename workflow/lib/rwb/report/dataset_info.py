"""How a dataset is named and drawn in a report."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class DatasetInfo:
    """A dataset's name, description and drawing style in a report.

    `paper` is its name in the table of printed values, or None if it is not to be compared.
    `view` is "image" for (row, column) points, "y-up" for 3-D shapes that stand along their
    second coordinate, "volume" for voxels, or "plain". `axes` are a table's names of its columns.
    """

    name: str
    title: str
    description: str
    sample: bool
    paper: str | None
    view: str
    axes: Sequence[str] = ()

    @property
    def label(self) -> str:
        """The title on one line, with "(sample)" added for a sample unless the title says so."""
        title = " ".join(self.title.split())
        says_so = "sample" in (word.strip("(),.:") for word in title.lower().split())
        return f"{title} (sample)" if self.sample and not says_so else title

    @property
    def caveat(self) -> str:
        """A caveat about comparing this dataset's results with the printed ones, or ""."""
        if self.paper != "hcp" or self.name == "hcp-authors":
            return ""
        return (
            "The authors' brains are probably not of the subjects that download_hcp takes, "
            "so these values need not match the printed ones."
        )
