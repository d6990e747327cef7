"""Progress bars, which show only on a terminal and only once the work has taken a second."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm


def progress_bar(doing: str, unit: str, total: int | None = None) -> tqdm:
    return tqdm(desc=doing, unit=f" {unit}", total=total, delay=1, leave=False, disable=None)


@contextmanager
def solver_progress() -> Iterator[None]:
    """Count the steps that the solvers log."""

    class Counter(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            bar.set_postfix_str(record.getMessage(), refresh=False)
            bar.update()

    log, counter = logging.getLogger("rwb"), Counter()
    level = log.level
    with progress_bar("solving", "steps") as bar:
        log.setLevel(logging.DEBUG)
        log.addHandler(counter)
        try:
            yield
        finally:
            log.removeHandler(counter)
            log.setLevel(level)
