"""Pictures in NumPy's files, which have the suffixes of points."""

import numpy as np
import pytest

import rwb

STROKES = np.zeros((5, 28, 28), np.uint8)
STROKES[:, 4:14, 6:9] = 250


@pytest.mark.parametrize("stack", [STROKES, STROKES / 255, STROKES[0]])
def test_the_reader_for_them_is_proposed(stack, tmp_path, caplog):
    np.savez(tmp_path / "a.npz", stack)
    rwb.read(tmp_path)
    assert 'reader="images"' in caplog.text
    assert rwb.read(tmp_path, "images").dim == 2


@pytest.mark.parametrize("shape", [(5, 28, 28), (5, 100, 3), (200, 20)])
def test_samples_get_no_such_advice(shape, tmp_path, caplog):
    np.save(tmp_path / "a.npy", np.random.default_rng(0).normal(size=shape))
    assert rwb.read(tmp_path).dim == shape[-1] and not caplog.messages
