"""Embed pictures in the HTML page as data URLs."""

import base64
import io
from dataclasses import dataclass
from pathlib import Path

from PIL import Image

MAX_WEBP_PIXELS = 16383  # WebP's limit on a side's length, which a figure of many sweeps can exceed


@dataclass(frozen=True)
class Picture:
    caption: str
    source: str
    width: int
    height: int


def embed(image: Image.Image, caption: str) -> Picture:
    """Encode an image as a WebP data URL, so that a page of 70 figures still fits in an e-mail."""
    packed = io.BytesIO()
    image.convert("RGB").save(packed, "webp", quality=80, method=1)
    source = "data:image/webp;base64," + base64.b64encode(packed.getvalue()).decode()
    return Picture(caption, source, *image.size)


def embed_file(path: Path, caption: str) -> Picture:
    with Image.open(path) as image:
        image.thumbnail((MAX_WEBP_PIXELS, MAX_WEBP_PIXELS))
        return embed(image, caption)
