"""Any image dataset of torchvision that is already on disk."""

import inspect
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from PIL import Image

from rwb.errors import InputError
from rwb.io.guards import limits
from rwb.io.readers.item import Item, with_labels
from rwb.io.readers.pictures.collection import pictures
from rwb.io.readers.pictures.ground import Grey
from rwb.io.readers.pictures.levels import grey_levels
from rwb.io.readers.source import Source

_PICKLED = ("CIFAR10", "CIFAR100", "ImageNet", "LSUN", "LSUNClass", "PhotoTour")


def items(path: Path, source: Source, seed: int) -> Iterator[Item]:
    dataset = _open(path, source)

    def grey(index: int) -> Grey:
        image = dataset[index][0]
        if not isinstance(image, Image.Image):
            raise InputError(f"{source.name} is not a dataset of single images")
        limits.check(image.width * image.height, limits.ITEM_POINTS, "pixels")
        if source.name == "EMNIST":  # its files hold columns first, and torchvision leaves them so
            image = image.transpose(Image.Transpose.TRANSPOSE)
        return grey_levels(image, source)

    return pictures(path, grey, len(dataset), _selected(dataset, source), source)


def _open(root: Path, source: Source) -> Any:
    try:
        from torchvision import datasets
    except ImportError:
        raise InputError(
            'this reader needs torchvision: run `pip install ".[torchvision]"` in the clone of rwb'
        ) from None
    dataset_class = getattr(datasets, source.name or "", None)
    if not inspect.isclass(dataset_class):
        raise InputError(
            f"name must be a class of torchvision.datasets, such as MNIST, not {source.name!r}"
        )
    if source.name in _PICKLED:
        raise InputError(f"{source.name} would load a pickle, which is never done")
    arguments = _arguments(dataset_class, source)
    # MNIST and its relatives would prefer the pickles that old versions left in processed/.
    raw_only = type(dataset_class.__name__, (dataset_class,), {"_check_legacy_exist": _never})
    try:
        return raw_only(root=str(root), **arguments)
    except (RuntimeError, TypeError) as error:
        cause = str(error).partition("You can use download")[0].strip()
        raise InputError(
            f"torchvision cannot open {source.name} here, and rwb does not download it: {cause}"
        ) from None


def _never(dataset: object) -> bool:
    return False


def _arguments(dataset_class: type, source: Source) -> dict[str, object]:
    parameters = inspect.signature(dataset_class).parameters
    # SBU and SEMEION download unless they are told not to.
    offline: dict[str, object] = {"download": False} if "download" in parameters else {}
    if source.name == "EMNIST":
        return _emnist_arguments(dataset_class.splits, source.split)  # type: ignore[attr-defined]
    if source.split is None:
        return offline
    if "split" in parameters:
        return offline | {"split": source.split}
    if "train" in parameters and source.split in ("train", "test"):
        return offline | {"train": source.split == "train"}
    raise InputError(f"{source.name} has no split {source.split!r}")


def _emnist_arguments(collections: Sequence[str], split: str | None) -> dict[str, object]:
    """Convert a split such as letters-train to EMNIST's `split` and `train` arguments."""
    collection, _, part = (split or "").partition("-")
    if collection not in collections or part not in ("", "train", "test"):
        raise InputError(
            f"EMNIST needs a split such as letters-train or letters-test, not {split!r}; "
            f"its collections are {', '.join(collections)}"
        )
    return {"split": collection, "train": part != "test", "download": False}


def _selected(dataset: Any, source: Source) -> Sequence[int]:
    if source.labels is None:
        return range(len(dataset))
    targets = getattr(dataset, "targets", None)
    if targets is None or getattr(targets, "ndim", 1) != 1:
        targets = [target for _, target in dataset]
    number_of = {name: number for number, name in enumerate(getattr(dataset, "classes", ()))}
    wanted = [number_of.get(label, label) for label in source.labels]
    # ImageFolder numbers folders such as 1, 2, 3 from 0, so a number could mean either.
    for label, number in zip(source.labels, wanted, strict=True):
        if number_of.get(str(label), number) != number:
            raise InputError(f'the label {label} is ambiguous; write "{label}" to name that class')
    return with_labels([int(target) for target in targets], wanted)
