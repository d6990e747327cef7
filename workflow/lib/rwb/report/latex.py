"""A table as LaTeX floats, which pdflatex sets in documents of one or two columns."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from rwb.report.tables import Cell, ReportTable, Row

_OPENING = [
    r"% \input this file after \usepackage{booktabs}.",
    r"% For your own caption, write \newcommand{\rwbcaption}{...} just before.",
]
_SPREAD_BESIDE = r"\def\withspread#1#2{#1$_{\pm\textrm{#2}}$}"
_SPREAD_BELOW = (
    r"\def\spreadbelow#1#2{\begin{tabular}[t]{@{}r@{}}#1\\[-3pt]\tiny$\pm$#2\\[2pt]\end{tabular}}"
)
_MAX_LINES_PER_FLOAT = 44  # a rule between blocks counts as a row
# Header letters of the value columns that fit an article's line in the smallest font.
_MAX_HEADER_LETTERS = 72
_MAX_VALUE_COLUMNS_PER_FLOAT = 10
_MAX_VALUE_COLUMNS_OF_NARROW_TABLE = 3

_GREEK = {
    letter: "$\\" + unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda") + "$"
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
} | {"Γ": r"$\Gamma$", "Δ": r"$\Delta$", "Σ": r"$\Sigma$", "Ω": r"$\Omega$"}
_SYMBOLS = {
    **_GREEK,
    **{char: "\\" + char for char in "#$%&_{}"},
    **{char: f"${char}$" for char in "<>|"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    '"': "''",
    "`": "{`}",
    "±": r"$\pm$",
    "×": r"$\times$",
    "−": "$-$",
    "²": "$^2$",
    "†": r"$^\dagger$",
    "‡": r"$^\ddagger$",
}
# Beyond ASCII, LaTeX's default font encoding reads these by itself.
_NATIVE = "ßæÆœŒøØłŁ–—‘’“”…°µ"
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328",
        "`'^~=u.\"rHvdcc",  # the default fonts have no ogonek, and a cedilla is the nearest
        strict=True,
    )
)


def to_latex(table: ReportTable) -> str:
    """Return one float, or several under one number if the table is too long or wide for a page."""
    if len(table.groups) > 2:
        table = _stacked(table)
    parts = [part for narrower in _split_columns(table) for part in _split_rows(narrower)]
    lines = list(_OPENING)
    for at, part in enumerate(parts):
        lines += _float(part, r"\tablename~\thetable, continued.\par" if at else _caption(table))
    return "\n".join([*lines, r"\global\let\rwbcaption\undefined"]) + "\n"


def escape(text: str) -> str:
    """Escape `text` for LaTeX. A character that the default fonts lack becomes its code point."""
    return "".join(map(_character, unicodedata.normalize("NFC", text)))


def _character(char: str) -> str:
    if char in _SYMBOLS:
        return _SYMBOLS[char]
    if " " <= char <= "~" or char in _NATIVE:
        return char
    letter, *accents = list(unicodedata.normalize("NFD", char))
    if not (letter.isascii() and accents and set(accents) <= _ACCENTS.keys()):
        return f"[U+{ord(char):04X}]"
    letter = r"\i" if letter == "i" else letter
    for accent in accents:
        letter = rf"\{_ACCENTS[accent]}{{{letter}}}"
    return letter


def _stacked(table: ReportTable) -> ReportTable:
    """Give each method its own row, since three side by side would be unreadable in print."""
    labels, width = table.labels, table.group_width
    blocks = []
    for block in table.blocks:
        for row in block:
            names = _row_names(row, block, labels)
            values = (row[start : start + width] for start in range(labels, len(row), width))
            blocks.append(
                [
                    [*([Cell("")] * labels if at else names), Cell(group), *own]
                    for at, (group, own) in enumerate(zip(table.groups, values, strict=True))
                ]
            )
    header = [*table.header[:labels], "method", *table.header[labels : labels + width]]
    return replace(table, header=header, labels=labels + 1, blocks=blocks, groups=())


def _split_columns(table: ReportTable) -> Iterator[ReportTable]:
    """Split a wide table into about equal parts, each with the columns that name the rows."""
    labels, values = table.labels, len(table.header) - table.labels
    letters = sum(map(len, table.header[labels:]))
    parts = math.ceil(max(values / _MAX_VALUE_COLUMNS_PER_FLOAT, letters / _MAX_HEADER_LETTERS))
    if table.groups or parts <= 1:
        yield table
        return
    width = math.ceil(values / parts)
    for start in range(labels, len(table.header), width):
        kept = slice(start, start + width)
        yield replace(
            table,
            header=[*table.header[:labels], *table.header[kept]],
            blocks=[[row[:labels] + row[kept] for row in block] for block in table.blocks],
        )


def _split_rows(table: ReportTable) -> Iterator[ReportTable]:
    """Cut the table between blocks, and cut a block only if it is longer than a page."""
    has_spreads = any(cell.spread for block in table.blocks for row in block for cell in row)
    max_rows = _MAX_LINES_PER_FLOAT // (2 if has_spreads and _is_wide(table) else 1)
    page: list[list[Row]] = []
    for block in table.blocks:
        for start in range(0, len(block), max_rows):
            first, *others = block[start : start + max_rows]
            if sum(len(earlier) + 1 for earlier in page) + 1 + len(others) > max_rows:
                yield replace(table, blocks=page)
                page = []
            page.append([_row_names(first, block, table.labels) + first[table.labels :], *others])
    yield replace(table, blocks=page)


def _row_names(row: Row, block: Sequence[Row], labels: int) -> Row:
    """Return the row's first cells, with the blank ones filled from the top of its block."""
    return [row[at] if row[at].text else block[0][at] for at in range(labels)]


def _is_wide(table: ReportTable) -> bool:
    """Return whether the deviations may have to go below their means, on a second line."""
    return len(table.header) - table.labels > _MAX_VALUE_COLUMNS_OF_NARROW_TABLE


def _caption(table: ReportTable) -> str:
    key = re.sub(r"[^\w.-]", lambda char: f"{ord(char[0]):x}", table.key, flags=re.ASCII)
    caption = rf"\providecommand{{\rwbcaption}}{{{escape(table.caption)}}}\caption{{\rwbcaption}}"
    return caption + (rf"\label{{tab:{key}}}" if key else "")


def _float(table: ReportTable, heading: str) -> list[str]:
    """Return a float. Only TeX knows the widths, so it chooses between `table` and `table*`.

    It then tightens the table step by step until it fits.
    """
    tighter = [r"\sbox0{\footnotesize\results}", r"\sbox0{\scriptsize\results}"]
    if _is_wide(table):
        tighter += [r"\let\withspread\spreadbelow" + tighter[0], tighter[1]]
    tighter.append(r"\sbox0{\tiny\results}")
    return [
        r"\begingroup\setlength{\tabcolsep}{3pt}%",
        f"{_SPREAD_BESIDE}%",
        f"{_SPREAD_BELOW}%",
        rf"\def\results{{\begin{{tabular}}{{{_columns(table)}}}",
        *_head(table),
        *_rows(table.blocks),
        r"\bottomrule",
        r"\end{tabular}}%",
        r"\def\contents{\centering",
        heading,
        rf"\smallskip\sbox0{{{_first_size(table)}\results}}",
        *(rf"\ifdim\wd0>\linewidth {step}\fi" for step in tighter),
        r"\usebox0\par\smallskip",
        _notes(table) + "}%",
        r"\sbox0{\scriptsize\results}%",
        r"\ifdim\wd0>\columnwidth\def\next{\begin{table*}[htbp]\contents\end{table*}}%",
        r"\else\def\next{\begin{table}[htbp]\contents\end{table}}\fi",
        r"\next\endgroup",
    ]


def _first_size(table: ReportTable) -> str:
    is_long = sum(map(len, table.blocks)) > _MAX_LINES_PER_FLOAT // 2
    return r"\footnotesize" if is_long else r"\small"


def _columns(table: ReportTable) -> str:
    return "@{}" + "l" * table.labels + "r" * (len(table.header) - table.labels) + "@{}"


def _head(table: ReportTable) -> list[str]:
    lines = [r"\toprule"]
    if table.groups:
        width = table.group_width
        spans = [rf"\multicolumn{{{width}}}{{c}}{{{escape(group)}}}" for group in table.groups]
        starts = range(table.labels + 1, len(table.header) + 1, width)
        lines += [
            _line([""] * table.labels + spans),
            "".join(rf"\cmidrule(l){{{start}-{start + width - 1}}}" for start in starts),
        ]
    return [*lines, _line(map(escape, table.header)), r"\midrule"]


def _rows(blocks: Sequence[Sequence[Row]]) -> list[str]:
    lines: list[str] = []
    for block in blocks:
        if lines:
            lines.append(r"\midrule")
        lines += [_line(map(_cell, row)) for row in block]
    return lines


def _line(cells: Iterable[str]) -> str:
    line = " & ".join(cells) + r" \\"
    # The end of the line before would take a leading bracket or star for an option of its own.
    return "{}" + line if line.lstrip().startswith(("[", "*")) else line


def _cell(cell: Cell) -> str:
    text = rf"\textbf{{{escape(cell.text)}}}" if cell.bold else escape(cell.text)
    text += escape(cell.marks)
    return rf"\withspread{{{text}}}{{{cell.spread}}}" if cell.spread else text


def _notes(table: ReportTable) -> str:
    return r"{\footnotesize\raggedright " + r"\par ".join(map(escape, table.notes)) + r"\par}"
