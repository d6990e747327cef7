"""A job's log, which keeps only the start and the end of what each call prints."""

from __future__ import annotations

from typing import BinaryIO

KEPT_BYTES = 20_000  # at each end of one call's output


class CallLog:
    """The start of a call's output is written at once, and its end before the job's next line."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._total, self._tail, self._ends_a_line = 0, b"", True

    def add_output(self, output: bytes) -> None:
        """Log bytes that the user's code has printed."""
        room = max(KEPT_BYTES - self._total, 0)
        self._write(output[:room])
        self._tail = (self._tail + output[room:])[-KEPT_BYTES:]
        self._total += len(output)

    def add_line(self, text: str) -> None:
        """Log a line from the job itself. It is truncated too, since it may quote an exception."""
        self.end_output()
        self.add_output(text.encode(errors="backslashreplace"))
        self.end_output()

    def end_output(self) -> None:
        """Write the end of the output so far, and start counting again."""
        left_out = self._total - KEPT_BYTES - len(self._tail)
        if left_out > 0:
            self._write(f"\n[{left_out} bytes are left out]\n".encode())
        self._write(self._tail)
        if not self._ends_a_line:
            self._write(b"\n")
        self._total, self._tail = 0, b""

    def _write(self, content: bytes) -> None:
        if content:
            self._file.write(content)
            self._file.flush()
            self._ends_a_line = content.endswith(b"\n")
