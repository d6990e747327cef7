"""The numbers in cells, with a decimal point or comma, and with or without thousands marks."""

import re

import numpy as np

from rwb.io.readers.tables.cells import Cells, is_number
from rwb.measures import Floats

_MAYBE_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}")
_SPACED = re.compile(r"^[-+−]?[1-9]\d{0,2}([\xa0\u202f\u2009'’]\d{3})+([.,]\d+)?$", re.MULTILINE)
_SPACES = str.maketrans("", "", "\xa0\u202f\u2009'’")
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．－", "0123456789.-")
# For each decimal mark, a pattern for numbers that use the other mark for thousands.
_GROUPED = {
    ".": re.compile(r"^[-+−]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$", re.MULTILINE),
    ",": re.compile(r"^[-+−]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?$", re.MULTILINE),
}
_OTHER = {".": ",", ",": "."}


class Notation:
    """How one table writes its numbers, as far as the cells so far have shown it."""

    def __init__(self, separator: str | None) -> None:
        # Semicolons go with decimal commas. The other mark is decimal only if the cells prove it.
        self.decimal = "," if separator == ";" else "."
        self.is_settled = False
        self._has_thousands = False

    def numbers(self, cells: Cells) -> Floats:
        joined = "\n".join(cells.text.flat)
        if not joined.isascii() or "'" in joined:
            joined = joined.translate(_FULL_WIDTH)
            joined = _SPACED.sub(lambda number: number[0].translate(_SPACES), joined)
        joined = self._without_thousands(joined)
        plain = np.array(joined.split("\n"), object).reshape(cells.text.shape)
        cells = Cells(plain, cells.lines, cells.columns)
        self._check_decimal_mark(cells, joined)
        try:
            # Python reads 1_2 as 12, so underscores are made into something that it refuses.
            joined = joined.replace(",", ".").replace("−", "-").replace("_", "?")
            values = np.array(joined.split("\n"), dtype=np.float64).reshape(plain.shape)
        except ValueError:
            cells.refuse(~cells.where(is_number), "is not a number")
        if not np.isfinite(values).all():
            cells.refuse(~np.isfinite(values), "is not a finite number")
        return values

    def _without_thousands(self, joined: str) -> str:
        """Remove thousands marks, once a number with two marks, such as 1,234.5, has shown them."""
        for decimal in [self.decimal] if self.is_settled else ".,":
            grouped = _GROUPED[decimal].finditer(joined) if _OTHER[decimal] in joined else ()
            if any(number[0].count(".") + number[0].count(",") > 1 for number in grouped):
                self.decimal, self.is_settled, self._has_thousands = decimal, True, True
                break
        if not self._has_thousands:
            return joined
        mark = _OTHER[self.decimal]
        return _GROUPED[self.decimal].sub(lambda number: number[0].replace(mark, ""), joined)

    def _check_decimal_mark(self, cells: Cells, joined: str) -> None:
        usual, other = self.decimal, _OTHER[self.decimal]
        self.is_settled |= usual in joined
        if other not in joined:
            return
        marked = cells.where(lambda cell: other in cell)
        numeric = marked & cells.where(is_number)
        if not numeric.any():
            return
        if self.is_settled:
            cells.refuse(
                numeric, f"has {other!r} where others have {usual!r}; use one decimal mark"
            )
        if all(map(_MAYBE_THOUSANDS.fullmatch, cells.text[marked])):
            cells.refuse(
                marked,
                f"is ambiguous, as {other!r} may mark decimals or thousands; "
                f"write decimals with {usual!r}, and no thousands mark",
            )
        self.decimal, self.is_settled = other, True
