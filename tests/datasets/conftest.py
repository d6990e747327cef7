import os
from pathlib import Path

import pytest

from rwb.datasets.find import find_files
from rwb.datasets.load import load
from rwb.datasets.source import Source


@pytest.fixture
def read():
    """Find and load, as the pipeline does."""

    def read(path, reader, seed=0, **options):
        return load(find_files(str(path), Path(), reader), Source(reader, **options), seed)

    return read


@pytest.fixture
def real_file():
    def real_file(name):
        folder = os.environ.get("RWB_TEST_DATA")
        if not folder or not (Path(folder) / name).exists():
            pytest.skip(f"needs {name} in the folder that RWB_TEST_DATA names")
        return Path(folder) / name

    return real_file
