"""The description of a run, and the blocks from which an experiment builds its section.

All text is plain. The page escapes it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from rwb.report.dataset_info import DatasetInfo
from rwb.report.embedding import Picture
from rwb.report.tables import ReportTable


@dataclass(frozen=True)
class Run:
    """The results of one dataset, which are in `folder`.

    `experiments` has the plan's details of each experiment that is shown. Those in `earlier` were
    finished by another target. `stands_for` names the paper's dataset, if the paper's numbered
    tables and figures are made from this one.
    """

    info: DatasetInfo
    folder: Path
    measures: int
    dim: int
    trials: int
    experiments: Mapping[str, Mapping[str, Any]]
    earlier: Sequence[str] = ()
    stands_for: str | None = None


@dataclass(frozen=True)
class Heading:
    text: str
    anchor: str = ""


@dataclass(frozen=True)
class Text:
    """A paragraph. `style` is "", "note", "verdict" or "warning"."""

    text: str
    style: str = ""


@dataclass(frozen=True)
class Folded:
    """Blocks that a click on `summary` shows or hides."""

    summary: str
    blocks: Sequence["Block"]
    is_open: bool = False


@dataclass(frozen=True)
class SideBySide:
    """Tables or pictures beside each other, where the screen is wide enough."""

    blocks: Sequence["Block"]


@dataclass(frozen=True)
class Steps:
    """Small pictures in one line, each with its caption above and its remarks below."""

    pictures: Sequence[tuple[Picture, Sequence[str]]]


@dataclass(frozen=True)
class Definitions:
    terms: Mapping[str, str]


@dataclass(frozen=True)
class Links:
    """Files in a folder beside the page, each with a few words on what it holds."""

    folder: str
    files: Mapping[str, str]


Block: TypeAlias = (
    Heading | Text | ReportTable | Picture | Folded | SideBySide | Steps | Definitions | Links
)


@dataclass(frozen=True)
class Section:
    """A titled part of the page. It is left out if it has no blocks."""

    anchor: str
    title: str
    blocks: Sequence[Block]
