"""Read a command's inputs with a progress bar, and describe them at the end."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any, TypeVar

from rwb.averaging.files import Files
from rwb.averaging.options import Preparation
from rwb.cli.metric import for_rows, read_metric, support_in
from rwb.cli.progress import Progress
from rwb.io.readers.source import Source
from rwb.io.readers.tables.matrix import CostMatrix
from rwb.measures import Measures

Chosen = TypeVar("Chosen", bound=Preparation)


def options_of(given: Namespace, kind: type[Chosen], source: Source, **others: Any) -> Chosen:
    """Collect the options from the command's arguments. `others` take precedence."""
    chosen = {key.name: getattr(given, key.name) for key in fields(kind) if key.name in given}
    chosen.update(k=source.k, metric=read_metric(given.metric, source))
    takes_support = "support" in chosen and not any(map(chosen.get, ("size", "grid", "onto")))
    if takes_support and isinstance(chosen["metric"], CostMatrix):
        chosen["support"] = support_in(chosen["metric"], given.support)
    return kind(**chosen | others)


@contextmanager
def read_files(paths: list[Path], source: Source, options: Preparation) -> Iterator[Files]:
    total = source.count or (len(paths) if len(paths) > 1 else None)
    passes = 2 if (options.standardize or options.whiten) and options.k else 1
    with Progress("reading", "inputs", total and passes * total) as progress:
        aligns, source = bool(options.align), for_rows(source, options.metric)
        yield Files(paths, source, options.seed, progress.step, are_aligned_later=aligns)


def described(measures: Measures, source: Source) -> str:
    reduced = f", k-means with k = {source.k}" if source.k else ""
    return (
        f"inputs: {len(measures)} in {measures.dim}-D, of up to {measures.sizes.max()} points "
        f"({source.reader} reader{reduced})"
    )
