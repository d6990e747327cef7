"""Progress display: a bar on a terminal, and otherwise an occasional line."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from numba.core import event
from tqdm import tqdm

from rwb.progress import watching

BAR_AFTER, BAR_EVERY = 1, 0.2  # seconds
FIRST_LINE_AFTER, LONGEST_SILENCE = 5, 300


class Progress(threading.Thread, event.Listener):
    """A progress display with its own thread, so that its clock also runs during a long step."""

    def __init__(self, doing: str, unit: str, total: int | None = None) -> None:
        super().__init__(daemon=True)
        self._doing, self._unit, self._total = doing, unit, total
        self._done, self._remark = 0, ""
        self._compiling = 0  # the number of functions being compiled; compilations nest
        self._over = threading.Event()

    def __enter__(self) -> "Progress":
        event.register("numba:compile", self)
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        event.unregister("numba:compile", self)
        self._over.set()
        self.join()

    def on_start(self, _: event.Event) -> None:
        self._compiling += 1

    def on_end(self, _: event.Event) -> None:
        self._compiling -= 1

    def step(self, remark: str = "") -> None:
        self._done, self._remark = self._done + 1, remark

    def run(self) -> None:
        if sys.stderr.isatty():
            self._draw_bar()
        else:
            self._write_lines()

    def _draw_bar(self) -> None:
        if self._over.wait(BAR_AFTER):
            return
        labels = {"desc": self._doing, "unit": f" {self._unit}", "total": self._total}
        with tqdm(initial=self._done, leave=False, miniters=0, **labels) as bar:
            while not self._over.wait(BAR_EVERY):
                bar.bar_format = "compiling, once [{elapsed}]" if self._compiling else None
                bar.set_postfix_str(self._remark, refresh=False)
                bar.update(self._done - bar.n)

    def _write_lines(self) -> None:
        began, pause = time.monotonic(), FIRST_LINE_AFTER
        while not self._over.wait(pause):
            count = f"{self._done} of {self._total}" if self._total else self._done
            state = f"{count} {self._unit}, {self._remark}".removesuffix(", ")
            seconds = f"{time.monotonic() - began:.0f} s"
            line = f"{self._doing} for {seconds}: {state}"
            sys.stderr.write(f"rwb: {f'compiling, once: {seconds}' if self._compiling else line}\n")
            pause = min(2 * pause, LONGEST_SILENCE)


@contextmanager
def solver_progress() -> Iterator[None]:
    with Progress("solving", "steps") as shown, watching(lambda step: shown.step(step.remark)):
        yield
