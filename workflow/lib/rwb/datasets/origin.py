"""The files of a dataset, which are either below the data folder or those of a built-in sample."""

from pathlib import Path

from rwb.io.discovery.find import find_files
from rwb.io.readers.source import Source


def files_of(origin: dict[str, str], source: Source, scratch: Path, seed: int) -> list[Path]:
    """Find the files that `origin` names. A sample's files are written into `scratch` first."""
    if "sample" not in origin:
        root = Path(origin["data_dir"])
        return find_files(origin["pattern"], root, source.reader, source.train_first)
    from rwb.datasets.samples import samples

    assert source.count is not None
    return samples.write(origin["sample"], scratch, source.count, seed)
