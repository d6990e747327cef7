"""Splitting a text mesh file into words, one line at a time to save memory."""

import io
import re
from collections.abc import Callable, Iterator
from contextlib import suppress

from rwb.errors import InputError
from rwb.io.guards import limits, raw
from rwb.io.readers.meshes.mesh import Mesh, truncated

LINE_BYTES = 20_000_000  # a line's words take some twenty times its size
# Non-finite numbers as C libraries on Windows print them: -1.#IND00, 1.#QNAN, -nan(ind).
_ODD_NAN = re.compile(rb"1\.#(?:IND|[QS]NAN|INF)\d*|nan\(\w*\)")


def plain(content: bytes) -> bytes:
    """Return the text as UTF-8 with LF line ends, standard NaNs and no trailing padding."""
    if content[1:2] != b"\0" and not content.startswith((b"\xff\xfe", b"\xfe\xff", b"\0")):
        content = content.rstrip(b"\0\x1a")
    text = raw.decode(content).encode()
    return _ODD_NAN.sub(b"nan", text) if b".#" in text or b"nan(" in text else text


def lines(text: bytes) -> Iterator[list[bytes]]:
    """Yield the words of each line that has any before its comment."""
    for line in io.BytesIO(text):
        limits.check(len(line), LINE_BYTES, "bytes in a line")
        if words := line.partition(b"#")[0].split():
            yield words


def numbers(words: list[bytes]) -> list[float]:
    try:
        return list(map(float, words))
    except ValueError:
        raise InputError(f"{shown(words)} is not a row of numbers") from None


def whole_numbers(words: list[bytes]) -> list[int]:
    """Parse counts or indices, also in the form that `numpy.savetxt` writes: 3.0e+00."""
    try:
        return list(map(int, words))
    except ValueError:
        values = numbers(words)
    if not all(value.is_integer() for value in values):
        raise InputError(f"{shown(words)} stands where a count or a vertex's index belongs")
    return list(map(int, values))


def shown(words: list[bytes]) -> str:
    return repr(b" ".join(words[:12])[:80].decode(errors="replace"))


class Words:
    """A reader of the words of records, which may be wrapped over several lines."""

    def __init__(self, text: bytes, by_line: bool) -> None:
        self._lines, self._by_line = lines(text), by_line
        self._line: list[bytes] = []
        self._at = 0

    def take(self, count: int) -> list[bytes]:
        taken = self._line[self._at : self._at + count]
        self._at += count
        while (missing := count - len(taken)) > 0:
            self._line, self._at = next(self._lines, []), missing
            if not self._line:
                raise truncated()
            taken += self._line[:missing]
        return taken

    def take_list(self) -> list[bytes]:
        """Read a count, and return that many further words."""
        (count,) = whole_numbers(self.take(1))
        if count < 0:
            raise InputError(f"a face cannot have {count} corners; is the file damaged?")
        limits.check(count, LINE_BYTES // 2, "corners of a face")
        return self.take(count)

    def end_record(self) -> None:
        if self._by_line:  # what is left of the line is a colour, or the like
            self._at = len(self._line)

    def check_end(self) -> None:
        if self._at < len(self._line) or next(self._lines, None):
            raise InputError("it holds more vertices or faces than its header counts")


def read_records(text: bytes, read: Callable[[Words], Mesh]) -> Mesh:
    """Call `read` with each record starting a line. If that fails, retry ignoring line breaks."""

    def attempt(by_line: bool) -> Mesh:
        words = Words(text, by_line)
        mesh = read(words)
        words.check_end()
        return mesh

    try:
        return attempt(by_line=True)
    except OverflowError:
        raise InputError("a face names a vertex that the file does not hold") from None
    except InputError as error:
        refusal = str(error)  # the error itself would keep the first attempt's memory
    with suppress(InputError, OverflowError):
        return attempt(by_line=False)
    raise InputError(refusal)
