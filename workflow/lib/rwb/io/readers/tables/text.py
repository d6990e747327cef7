"""The text of a table: its first lines as cells, and the rest in blocks."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from rwb.errors import InputError
from rwb.io.guards import limits
from rwb.io.readers.tables import names
from rwb.io.readers.tables.cells import cell_count, find_separator, is_number, is_numeric, split
from rwb.io.readers.tables.header import in_words

# A spreadsheet's error values, such as #N/A and #REF!, are bad data and not comments.
COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|//|%\s|sep=.$|```)")
BLOCK = 2_000_000  # characters in a block of rows
LAST_BLOCK = 30_000
HEAD_LINES = 200
# A head of long lines ends at this many lines and characters.
_WIDE_HEAD_LINES, _HEAD_SIZE = 20, 300_000
_MARKS = "#/% "
_BLANK = ' \t\xa0,;"\n'
_CONTENT = re.compile(f"[^{_BLANK}]")
_KNOWN_NAME = re.compile(r"(?<![\w-])([xyz]|x_?\d+|weights?|mass|measure)(?![\w-])", re.IGNORECASE)
_COUNT = re.compile(r"^[ \t]*(\d{1,12})[ \t]*$", re.MULTILINE)
_LANDMARKS = re.compile(r"(\s*version:.*\n\s*n_points:\s*(\d{1,12})\s*\{)([^}]*)\}?\s*")
_ADAPTED = re.compile(r"\n# ?Adaptation terminated.*(\n#.*)*")
_SETTING = re.compile(r"(?=[\W_]*+[^\W\d])[^:=,;\t]++(=|:(\s|[,;]|$))")
_STARTS_WITH_VALUE = re.compile(r"\W*(\d|(n/?a|nan|inf)\b)", re.IGNORECASE)
_SEPARATORS = re.compile(r"[,;\t|]")
_WORDS = re.compile(r"[\s,;|]+")
_ODD_QUOTES = re.compile(r'^[^"\n]*+(?:"[^"\n]*+"[^"\n]*+)*+"', re.MULTILINE)
_WRAPPED = re.compile(r'"((?:[^"]++|"")*+)"[,;\t ]*')
_QUOTED = re.compile(r'(?<![^\n,;\t])"(?:[^"]++|"")*+"(?![^\n,;\t])')


class Text:
    """A table's text. `asked` lists the user's column names, to recognise a header in a comment."""

    def __init__(
        self,
        content: str,
        suffix: str,
        asked: Sequence[str],
        max_lines: int | None,
        separator: str | None = None,
    ) -> None:
        self.content = content.rstrip("\x1a")  # DOS ends a file with Ctrl-Z
        self.claimed_rows: int | None = None
        self.skipped: tuple[str, ...] = ()  # descriptions of the lines that are left out
        if '"' in content and _ODD_QUOTES.search(content):
            self.content = _QUOTED.sub(_on_one_line, self.content)
        self._remove_count(suffix)
        self._remove_warm_up()
        self._remove_footer()
        if max_lines and (beyond := next(islice(self._lines(), max_lines, None), None)):
            self.content, self.claimed_rows = self.content[: beyond[1]], None

        comment, size = None, 0
        lines: dict[int, str] = {}
        self._starts: dict[int, int] = {}
        for number, start, line in self._lines():
            if not lines and COMMENT.match(line):
                comment, self._starts[number] = (number, line), start
                continue
            is_remark = COMMENT.match(line) and not _numbers(line)  # perhaps a header below a title
            lines[number], self._starts[number] = line.lstrip(_MARKS) if is_remark else line, start
            size += len(line)
            if len(lines) == HEAD_LINES or (len(lines) >= _WIDE_HEAD_LINES and size > _HEAD_SIZE):
                break
        if not lines:
            raise InputError("the table is empty")
        self.separator = separator or find_separator(list(lines.values())[-20:])
        last = lines[max(lines)]
        lines = {number: self._unwrapped(line, last) for number, line in lines.items()}
        if comment and (header := self._as_header(comment[1], next(iter(lines.values())), asked)):
            lines = {comment[0]: header} | lines
        width = max(cell_count(line, self.separator) for line in lines.values())
        limits.check(width * self.content.count("\n", 0, self._end()), limits.TABLE_CELLS, "cells")
        self.head = split(lines, self.separator)
        if not self.head.text.size:
            raise InputError("the table is empty")

    def blocks(self, first_line: int) -> Iterator[tuple[int, str, bool]]:
        """Yield (first line number, text, is last) for each block, from a line of the head on."""
        start, number, end = self._starts[first_line], first_line, self._end()
        while end - start > 2 * LAST_BLOCK:
            stop = self._line_end(min(start + BLOCK, end - LAST_BLOCK))
            if stop >= end:
                break
            yield number, self.content[start:stop], False
            number, start = number + self.content.count("\n", start, stop) + 1, stop + 1
        yield number, self.content[start:end], True

    def _end(self) -> int:
        """Return the end of the last non-blank line. Spreadsheets add rows of bare separators."""
        return self._line_end(len(self.content.rstrip(_BLANK)))

    def _line_end(self, position: int) -> int:
        end = self.content.find("\n", position)
        return len(self.content) if end < 0 else end

    def _lines(self) -> Iterator[tuple[int, int, str]]:
        """Yield the number, offset and text of each non-blank line."""
        number, end = 1, 0
        while found := _CONTENT.search(self.content, end):
            start = self.content.rfind("\n", 0, found.start()) + 1
            number += self.content.count("\n", end, start)
            end = self._line_end(start)
            yield number, start, self.content[start:end]

    def _remove_count(self, suffix: str) -> None:
        """Remove the point count that scanners, landmark tools and XYZ files put on top."""
        if landmarks := _LANDMARKS.fullmatch(self.content):
            self.claimed_rows = int(landmarks[2])
            self.content = "\n" * landmarks[1].count("\n") + landmarks[3]
            return
        lines = list(islice((line for line in self._lines() if not COMMENT.match(line[2])), 3))
        if len(lines) < 2 or not _COUNT.fullmatch(lines[0][2]) or not _numbers(lines[-1][2])[1:]:
            return
        if not int(lines[0][2]):  # the tip of a triangle of distances
            return
        if suffix == ".pts":  # one count for each scan
            self.claimed_rows = sum(int(count[1]) for count in _COUNT.finditer(self.content))
            self.content = _COUNT.sub("", self.content)
            return
        self.claimed_rows = int(lines[0][2])
        has_title = suffix == ".xyz" and _numbers(lines[1][2]) != _numbers(lines[-1][2])
        for _, start, line in reversed(lines[: 1 + has_title]):
            self.content = self.content[:start] + self.content[start + len(line) :]

    def _remove_warm_up(self) -> None:
        """Remove Stan's warm-up draws and its adaptation report, which precede the real draws."""
        lines = (line for line in self._lines() if not COMMENT.match(line[2]))
        number, start, header = next(lines, (0, 0, ""))
        top = start + len(header)
        if report := _ADAPTED.search(self.content, top):
            warm_up = numbered(self.content[top : report.start()], number)
            self.skipped += in_words(list(warm_up), "warm-up")
            blank = "\n" * self.content.count("\n", top, report.end())
            self.content = self.content[:top] + blank + self.content[report.end() :]
        elif "stepsize__" in header and re.search(r"save_warmup ?= ?[1t]", self.content[:start]):
            raise InputError("it ends within the sampler's warm-up, before any draw")

    def _remove_footer(self) -> None:
        """Remove notes or settings below the table, if they are set off and resemble no row."""
        end = self._end()
        start = self.content.rfind("\n", 0, max(0, end - LAST_BLOCK)) + 1
        first_line = self.content.count("\n", 0, start) + 1
        tail = numbered(self.content[start:end], first_line)
        places = [at for at, line in tail.items() if not COMMENT.match(line)]
        lines = [tail[at] for at in places]
        for cut in range(max(2, len(lines) - HEAD_LINES), len(lines)):
            is_set_off = places[cut] > places[cut - 1] + 1 or _SETTING.match(lines[cut])
            if is_set_off and _is_footer(lines[cut:], lines[:cut]):
                self.skipped += in_words(places[cut:], "below the table")
                kept = self.content[start:end].split("\n")[: places[cut] - first_line]
                self.content = self.content[:start] + "\n".join(kept)
                return

    def _unwrapped(self, line: str, row: str) -> str:
        """Unquote a header that a spreadsheet took for one cell, and so put in quotes."""
        if not (wrapped := _WRAPPED.fullmatch(line)) or _numbers(wrapped[1]):
            return line
        header = wrapped[1].replace('""', '"')
        fits = cell_count(header, self.separator) == cell_count(row, self.separator) > 1
        # Under "length, mm", the row 1,5 may be one number.
        return header if fits and ('"' in header or not is_number(row.strip())) else line

    def _as_header(self, comment: str, below: str, asked: Sequence[str]) -> str | None:
        """Return the comment if it is a header, as numpy.savetxt and CloudCompare write it."""
        header = comment.lstrip(_MARKS)
        if _KNOWN_NAME.search(header) or re.match(r"#[,;]", comment):
            return header
        cells = [cell.strip() for cell in header.split(self.separator)]
        if (
            _numbers(header)
            or not _numbers(below)
            or len(cells) != len(below.split(self.separator))
        ):
            return None
        if self.separator is None and names.is_prose(cells):
            return None
        wanted = set(map(names.spelled, asked))
        is_header = any(names.is_telling(cell) or names.spelled(cell) in wanted for cell in cells)
        return header if is_header else None


def numbered(block: str, first_line: int) -> dict[int, str]:
    """Return the non-blank lines by line number."""
    lines = enumerate(block.split("\n"), start=first_line)
    return {number: line for number, line in lines if _CONTENT.search(line)}


def _numbers(line: str) -> list[int]:
    """Return the positions of the numbers among the line's words."""
    cells = _WORDS.split(line.strip(), maxsplit=limits.TABLE_COLUMNS)
    return [index for index, cell in enumerate(cells) if is_numeric(cell.strip('"'))]


def _is_footer(lines: list[str], rows: list[str]) -> bool:
    """Return whether `lines` are notes or settings, and neither more `rows` nor another table."""
    if _STARTS_WITH_VALUE.match(lines[0]) or _SETTING.match(rows[-1]):
        return False
    usual, is_labelled = _numbers(rows[-1]), not _STARTS_WITH_VALUE.match(rows[-1])
    keys = []
    for line in reversed(lines):
        found, marks = _numbers(line), _SEPARATORS.findall(line)
        has_pair = not set(found).isdisjoint(at + 1 for at in found)
        # A row may have a label such as `dose=5`.
        is_shaped = marks == _SEPARATORS.findall(rows[-1]) and (marks or has_pair)
        if not found or (_SETTING.match(line) and not is_shaped):
            continue
        keys.append(_WORDS.split(line.strip())[: found[0]])
        if (
            found == usual
            or has_pair
            or (is_labelled and (len(found) == len(usual) or not keys[-1]))
            or (keys[-1] and keys[-1] in keys[:-1])  # as the rows of one more measure would
        ):
            return False
    return len(_numbers(rows[-2])) == len(usual) > 0 and len(keys) < len(rows)


def _on_one_line(quoted: re.Match[str]) -> str:
    """Replace line breaks in a quoted cell by spaces, unless stray quotes enclose rows of data."""
    further = quoted[0].split("\n")[1:]
    if any(re.search(r"(^|[,;\t])[-+]?\d[\d.]*[,;\t]([-+]?\d|\"$)", line) for line in further):
        return quoted[0]
    return quoted[0].replace("\n", " ")
