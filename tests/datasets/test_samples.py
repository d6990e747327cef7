import numpy as np
import pytest

from rwb.datasets.samples import samples
from rwb.io.discovery.find import find_files, guess_reader
from rwb.io.loading.load import load
from rwb.io.readers.source import Source


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "source", "dim"),
    [
        ("mnist-sample", Source("idx", labels=[0]), 2),
        ("chairs-synthetic", Source("meshes"), 3),
        ("brain-sample", Source("nifti"), 4),
    ],
)
def test_sample_is_repeatable_and_goes_through_its_reader(name, source, dim, tmp_path):
    files, again = (samples.write(name, tmp_path / folder, 4, seed=0) for folder in "ab")
    assert [path.read_bytes() for path in files] == [path.read_bytes() for path in again]
    assert guess_reader([tmp_path / "a"]) == source.reader
    assert find_files("a", tmp_path, source.reader) == files
    measures = load(files, source).measures
    assert (measures.dim, measures.sizes.tolist()) == (dim, [60] * 4)
    assert len({measure.points.tobytes() for measure in measures}) == 4


def test_the_digit_sample_holds_500_zeros(tmp_path):
    files = samples.write("mnist-sample", tmp_path, 9999, seed=0)
    measures = load(files, Source("idx", labels=[0], k=None)).measures
    assert len(measures) == 500
    in_the_hole = np.linalg.norm(measures.flat_points - 14, axis=1) < 1.5
    assert in_the_hole.mean() < 0.005


def test_an_unknown_sample_is_refused(tmp_path):
    with pytest.raises(ValueError, match="the samples are mnist-sample, "):
        samples.write("mnist", tmp_path, 1, 0)
