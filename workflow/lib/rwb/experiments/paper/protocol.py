"""The interface between the experiments and a protocol, whose module `solvers` implements it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple, Protocol, TypeAlias

from rwb.experiments.seeds import Seeds
from rwb.measures import Floats, Measure, Measures

# The ζ to drop. Only `exact` is asked to find it from the data.
Share: TypeAlias = float | Literal["auto"]


class Answer(NamedTuple):
    measure: Measure | None  # None if the method failed
    converged: bool  # whether it met its own stopping rule
    gap: float | None = None

    def required(self) -> Measure:
        if self.measure is None:
            raise RuntimeError("a solver that cannot fail gave no result")
        return self.measure


class Trial(NamedTuple):
    clean: Measures
    noisy: Measures
    zeta: float
    seeds: Seeds
    start: int  # the input from whose points a free-support solver starts


class Sampled(NamedTuple):
    """One solve on a sample. `baseline` has the start and objective for scoring other samples."""

    method: str
    per_layer: int
    size: int
    answer: Answer
    seconds: float
    excess: float | None = None
    baseline: dict[str, Any] | None = None


class Solvers(Protocol):
    """A protocol's class `Solvers` takes the clean set, its seeds and the protocol's constants."""

    @property
    def unbalanced(self) -> Mapping[str, Callable[[Measures, Floats, float], Answer]]:
        """The methods that take a γ, by name."""

    def fixed(self, measures: Measures, support: Floats, zeta: Share) -> Answer: ...

    def free(self, measures: Measures, start: Measure, zeta: Share, seeds: Seeds) -> Answer: ...

    def free_start_and_reference(self, trial: Trial) -> tuple[Measure, Answer]: ...

    def coreset_reference(self, trial: Trial) -> Answer: ...

    def sampled(self, trial: Trial, per_layer: Sequence[int]) -> Iterator[Sampled]: ...
