"""The paper's tables and figures by their numbers, in the order in which it prints them."""

from itertools import product
from typing import NamedTuple

TITLES = {"mnist": "MNIST", "hcp": "HCP", "modelnet40": "ModelNet40"}


class Item(NamedTuple):
    """A table or a figure. `paper` names its data, and `setting` names a figure's shifts."""

    kind: str
    number: int
    paper: str
    experiment: str
    setting: str = ""

    @property
    def name(self) -> str:
        return f"{self.kind}-{self.number}"

    @property
    def title(self) -> str:
        return f"{self.kind.capitalize()} {self.number}"


def _appendix(
    paper: str, table: int, figure: int, shifts: tuple[int, ...], shifted: tuple[int, ...]
) -> list[Item]:
    """Return a dataset's two tables and nine figures, from the number of the first of each."""
    tables = [Item("table", table, paper, "fixed"), Item("table", table + 1, paper, "free")]
    settings = enumerate(product(shifts, shifted), figure)
    return tables + [Item("figure", at, paper, "coreset", f"{s}-{n}") for at, (s, n) in settings]


ITEMS = [
    # The main text prints Table 3 and Figure 10 under these numbers too.
    Item("table", 1, "mnist", "free"),
    Item("figure", 1, "mnist", "coreset", "80-300"),
    *_appendix("mnist", 2, 2, (40, 60, 80), (100, 200, 300)),
    *_appendix("hcp", 4, 11, (50, 100, 150), (100, 200, 300)),
    *_appendix("modelnet40", 6, 20, (50, 100, 150), (30, 60, 90)),
    Item("table", 8, "mnist", "instability"),  # the last table, which has no caption
]
