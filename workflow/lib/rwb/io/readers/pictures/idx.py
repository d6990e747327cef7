"""Images in the IDX files of MNIST and its relatives."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rwb.errors import InputError
from rwb.io.discovery.find import idx_label_file
from rwb.io.guards import limits, raw
from rwb.io.guards.errors import naming
from rwb.io.guards.notices import notice
from rwb.io.readers.item import Item, with_labels
from rwb.io.readers.pictures.collection import pictures
from rwb.io.readers.pictures.ground import from_bytes
from rwb.io.readers.source import Source

UNSIGNED_BYTES = b"\0\0\x08"  # how an IDX file starts; the number of axes follows


def items(path: Path, source: Source, seed: int) -> Iterator[Item]:
    images = _read(path, "images", axes=3)
    if path.name.lower().startswith("emnist-"):
        notice(path, "EMNIST stores columns first, so its pictures are turned upright")
        images = images.transpose(0, 2, 1)
    selected = _selected(path, len(images), source)
    return pictures(path, lambda n: from_bytes(images[n]), len(images), selected, source)


def _selected(path: Path, count: int, source: Source) -> Sequence[int]:
    if source.labels is None:
        return range(count)
    label_file = idx_label_file(path)
    if label_file is None:
        raise InputError(
            "labels are asked for, but there is no label file beside it, "
            "named as train-labels-idx1-ubyte is for train-images-idx3-ubyte"
        )
    with naming(label_file):
        raw.check_is_data(label_file)
        labels = _read(label_file, "labels", axes=1)
        if len(labels) != count:
            raise InputError(f"it has {len(labels)} labels, but {path.name} has {count} images")
        return with_labels(labels.tolist(), source.labels)


def _read(path: Path, content: str, axes: int) -> NDArray[np.uint8]:
    """Read the whole array, since gzip's checksum comes only at the end."""
    with raw.open_unpacked(path) as stream:
        if stream.read(4) != UNSIGNED_BYTES + bytes([axes]):
            raise InputError(f"not an IDX file of 8-bit {content}: it starts with other bytes")
        shape = [int.from_bytes(stream.read(4), "big") for _ in range(axes)]
        size = math.prod(shape)
        if not size:
            raise InputError(f"there are no {content} in it; is it truncated?")
        raw.check_can_hold(path, size)
        limits.check(size, limits.ARRAY_BYTES, "bytes")
        limits.check(size // shape[0], limits.ITEM_POINTS, "pixels")
        values = stream.read(size)
        if len(values) < size:
            raise raw.overclaim(size, "bytes")
        if stream.read(1):
            raise InputError(f"it holds more than the {shape[0]:,} {content} of its header")
    return np.frombuffer(values, np.uint8).reshape(shape)
