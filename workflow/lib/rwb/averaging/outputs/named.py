"""An average's tables, summaries and scene by name, for Python, the command and the pipeline."""

from functools import cached_property
from pathlib import Path

from rwb.averaging.answer import CheckedSolution
from rwb.averaging.outputs import tables
from rwb.averaging.outputs.scene import scene_of
from rwb.averaging.variation.contrast import Contrast, contrast_of
from rwb.averaging.variation.labels import Labels
from rwb.averaging.variation.tangent import Tangent
from rwb.io.atomic import write_text
from rwb.plot.scene import AverageScene


class Outputs:
    """Everything that can be shown of one solution. With `labels`, that includes a comparison."""

    def __init__(self, result: CheckedSolution, labels: Labels | None = None) -> None:
        self.result = result
        self.contrast: Contrast | None = contrast_of(self.tangent, labels) if labels else None

    @classmethod
    def of_contrast(cls, contrast: Contrast) -> "Outputs":
        """Return the outputs of a comparison that has been made already."""
        outputs = cls(CheckedSolution(contrast.tangent.solution, (), []))
        outputs.tangent, outputs.contrast = contrast.tangent, contrast
        return outputs

    @cached_property
    def tangent(self) -> Tangent:
        return Tangent(self.result.solution)

    def table(self, name: str) -> tables.Table:
        """Return the table `comparison`, or the one that `Average` has under this name."""
        if self.contrast and name == "comparison":
            return self.contrast.table()
        return getattr(tables, name)(self.tangent if name == "modes" else self.result.solution)

    def write_table(self, name: str, path: Path) -> None:
        write_text(path, tables.as_text(self.table(name)))

    def summary(self, name: str) -> str:
        """Describe the `modes` or the `comparison` in one line."""
        part = self.contrast if self.contrast and name == "comparison" else self.tangent.modes
        return part.summary()

    def scene(self) -> AverageScene:
        has_tangent = not self.result.solution.options.has_metric
        return scene_of(self.result, self.tangent if has_tangent else None, self.contrast)
