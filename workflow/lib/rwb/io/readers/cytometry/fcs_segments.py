"""The HEADER, TEXT and DATA segments of FCS 2.0 to 3.2.

Instruments breach the standard in many ways, so a keyword is looked at only when it is needed.
"""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rwb.errors import InputError
from rwb.io.guards import limits, raw
from rwb.io.guards.notices import notice

HEADER = re.compile(rb"FCS\d\.\d[ \d]{20}")
_HEADER_BYTES = 58
_STANDARD_KEYWORD = re.compile(r"\s*\$[A-Za-z]\w+\s*")
_BITS = {"I": range(8, 65, 8), "F": [32], "D": [64]}  # the supported bit widths of each $DATATYPE


class DataSet:
    """The keywords and the events of the data set that starts at byte `start` of a file."""

    def __init__(self, content: bytes, start: int) -> None:
        self._bytes = memoryview(content)[start:]
        header = bytes(self._bytes[:_HEADER_BYTES])
        if len(header) < _HEADER_BYTES or not HEADER.match(header):
            raise InputError("its FCS header is truncated or damaged")
        self.version = header[3:6].decode()
        first, last, *data_span = (_offset(header[at : at + 8]) for at in range(10, 42, 8))
        if last > len(self._bytes):
            raise raw.overclaim(last, "bytes")
        self.keywords = _keywords(self._bytes[first : last + 1])
        self._others = {"HEADER": (0, _HEADER_BYTES - 1), "TEXT": (first, last)}
        more, end = self._span("STEXT")
        if 0 < more < end and self._bytes[more : more + 1] == self._bytes[first : first + 1]:
            self.keywords = _keywords(self._bytes[more : end + 1]) | self.keywords
            self._others["supplemental TEXT"] = more, end

        self.events, self.end = 0, start + last
        if re.fullmatch("0+", self.keywords.get("$TOT", "")):
            return
        channels = self._count("$PAR")
        limits.check(channels, limits.TABLE_COLUMNS, "channels")
        self._types = [self._type(number) for number in range(1, channels + 1)]
        self._event_bytes = sum(size for _, size in self._types)
        spans = [span for span in (tuple(data_span), self._span("DATA")) if min(span) > 0]
        if self.keywords.get("$TOT") or not spans:
            self.events = self._count("$TOT")
        else:  # FCS 2.0 need not count its events
            self.events = max(0, spans[0][1] - spans[0][0] + 1) // self._event_bytes
        limits.check(self.events, limits.TABLE_LINES, "events")
        self._spans = spans
        self.end = start + max([last, *(end for _, end in spans if end <= len(self._bytes))])

    @property
    def channels(self) -> int:
        return len(self._types)

    def number(self, key: str) -> float:
        """Return the value of a keyword that must be a positive number."""
        value = self._value(key)
        with suppress(ValueError):
            if 0 < float(value) < math.inf:
                return float(value)
        raise InputError(f"its FCS keyword {key} is {value[:20]!r}, and not a positive number")

    def stored_values(self, place: object) -> Iterator[NDArray[Any]]:
        """Yield each channel's values as they are stored, before any gain or scale."""
        size = self.events * self._event_bytes
        rows = np.frombuffer(self._bytes, np.uint8, size, self._data_start(size, place))
        rows, left, is_little_endian = rows.reshape(self.events, -1), 0, self._is_little_endian()
        for number, (kind, width) in enumerate(self._types, start=1):
            # Three bytes are filled up to four, and five to eight.
            filled = np.zeros((self.events, 1 << (width - 1).bit_length()), np.uint8)
            filled[:, :width] = rows[:, left : left + width][:, :: 1 if is_little_endian else -1]
            values = filled.view(f"<{'u' if kind == 'I' else 'f'}{filled.shape[1]}")[:, 0]
            left += width
            if kind == "I":  # the bits above the range are not part of the value
                with suppress(InputError):
                    bits = (math.ceil(self.number(f"$P{number}R")) - 1).bit_length()
                    values &= 2 ** min(bits, 8 * width) - 1
            yield values

    def _data_start(self, size: int, place: object) -> int:
        """Return the offset of the events. FCS states their span twice, often off by one byte."""
        slack = min(2, self._event_bytes)
        fitting = {
            first
            for first, last in self._spans
            if -slack < last + 1 - first - size < max(2, self._event_bytes)
        }
        if len(fitting) != 1:
            given = " and ".join(dict.fromkeys(f"{a:,} to {b:,}" for a, b in self._spans))
            raise InputError(
                f"its {self.events:,} events take {size:,} bytes, but are said to lie "
                f"{f'at the bytes {given}' if given else 'nowhere'}; is it damaged?"
            )
        if (start := min(fitting)) + size > len(self._bytes):
            raise raw.overclaim(self.events, "events")
        self._check_neighbours(start, size, place)
        return start

    def _check_neighbours(self, start: int, size: int, place: object) -> None:
        """Refuse events that overlap another segment, and warn of bytes that belong to none."""
        for name, (first, last) in self._others.items():
            if start <= last and first < start + size:
                raise InputError(
                    f"its DATA segment, from byte {start:,}, overlaps its {name} segment at the "
                    f"bytes {first:,} to {last:,}; is it damaged?"
                )
        spare = min(abs(last + 1 - start - size) for first, last in self._spans if first == start)
        if spare > 1:
            notice(place, f"its DATA segment has {spare} bytes beyond its last whole event")
        first, last = self._others["TEXT"]
        delimiter = re.escape(bytes(self._bytes[first : first + 1]))
        is_last = all(begin != last + 1 for begin, _ in self._others.values())
        rest = bytes(self._bytes[last + 1 : start]).rstrip(b" \0")
        if is_last and re.fullmatch(rb"[!-~][ -~]*" + delimiter, rest):
            notice(place, "its keywords go on past the end of its TEXT segment, and those are lost")

    def _type(self, number: int) -> tuple[str, int]:
        """Return a channel's type and its width in bytes."""
        if self.keywords.get("$MODE", "").upper() not in ("L", ""):
            raise self._not_read("$MODE")
        key = own if self.keywords.get(own := f"$P{number}DATATYPE") else "$DATATYPE"
        if (kind := self._value(key).upper()) not in _BITS:
            raise self._not_read(key)
        if (bits := self._count(f"$P{number}B")) not in _BITS[kind]:
            raise self._not_read(f"$P{number}B")
        return kind, bits // 8

    def _is_little_endian(self) -> bool:
        order = re.findall(r"\d", self._value("$BYTEORD"))
        if not order or sorted(order) not in (order, order[::-1]):
            raise self._not_read("$BYTEORD")
        return order == sorted(order)

    def _span(self, segment: str) -> tuple[int, int]:
        first, last = (self.keywords.get(f"${end}{segment}", "") for end in ("BEGIN", "END"))
        return _offset(first), _offset(last)

    def _count(self, key: str) -> int:
        return math.ceil(self.number(key))

    def _value(self, key: str) -> str:
        if not self.keywords.get(key):
            raise InputError(f"it lacks the FCS keyword {key}")
        return self.keywords[key]

    def _not_read(self, key: str) -> InputError:
        return InputError(
            f"its {key} is {self.keywords[key][:20]!r}, which rwb does not read; "
            "export it as FCS 3.1 or CSV"
        )


def _offset(field: str | bytes) -> int:
    """Parse a byte offset. Return 0, which means absent, if it is blank or not a number."""
    try:
        return max(0, int(field))
    except ValueError:
        return 0


def _keywords(segment: memoryview) -> dict[str, str]:
    """Split a TEXT segment, whose first character is the delimiter, into keywords and values.

    Two delimiters in a row are an empty value after a keyword, and stand for the delimiter itself
    within a value. A standard keyword always starts a new pair, so a stray delimiter shifts none.
    """
    try:
        text = str(segment, "utf-8")
    except UnicodeDecodeError:
        text = str(segment, "latin-1")
    if not text:
        raise InputError("its FCS header is truncated or damaged")
    words, pairs = text[1:].rstrip(f"{text[0]} \0\r\n").split(text[0])[::-1], {}

    def is_value(place: int) -> bool:
        return len(words) >= -place and not _STANDARD_KEYWORD.fullmatch(words[place])

    while words:
        key = words.pop()
        parts = [words.pop()] if is_value(-1) else []
        while is_value(-2) and not words[-1]:
            words.pop()
            parts.append(words.pop())
        pairs[key.strip().upper()] = text[0].join(parts).strip(" \t\r\n\0")
    return pairs
