"""Draw a user's text safely: not parsed as math, with no missing glyphs, and fitted to a width."""

from functools import cache

from matplotlib.font_manager import findfont, fontManager, get_font
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

_FONT = "DejaVu Sans"  # it comes with Matplotlib
SMALLEST_SIZE = 7  # points


def letter(label: Text, words: str, inches: float) -> None:
    """Set the label to `words` on one line, shrinking and then eliding it to fit `inches`."""
    words = " ".join(words.split())
    if len(words) > 400:
        words = _shortened(words, 400)
    families = {char: _family_with(char) for char in words}
    words = "".join(char if families[char] else f"[U+{ord(char):04X}]" for char in words)
    fonts = list(dict.fromkeys([_FONT, *filter(None, families.values())]))
    label.set(parse_math=False, usetex=False, family=fonts)
    size = float(label.get_fontsize())
    if 1.1 * size * len(words) > 72 * inches:
        font = label.get_fontproperties()
        width = text_to_path.get_text_width_height_descent(words, font, ismath=False)[0]
        fitting = size * 72 * inches / (width or 1)
        label.set_fontsize(min(size, max(fitting, SMALLEST_SIZE)))
        if fitting < SMALLEST_SIZE:
            words = _shortened(words, int(len(words) * fitting / SMALLEST_SIZE))
    label.set_text(words)


def _shortened(words: str, length: int) -> str:
    """Replace the middle of the text by an ellipsis, since file names differ mostly at the end."""
    head = length // 3
    return f"{words[:head]}…{words[len(words) - (length - head - 2) :]}"


@cache
def _family_with(char: str) -> str | None:
    if not char.isprintable():
        return None
    if char.isascii() or get_font(findfont(_FONT)).get_char_index(ord(char)):
        return _FONT
    plain = (font for font in fontManager.ttflist if font.style == "normal" and font.weight == 400)
    for font in sorted(plain, key=lambda font: font.name):
        try:
            if "Last Resort" not in font.name and get_font(font.fname).get_char_index(ord(char)):
                return font.name
        except (OSError, RuntimeError):  # Matplotlib's cache may list fonts that were removed
            continue
    return None
