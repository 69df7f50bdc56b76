"""NumPy saves to and loads from an .acz file, and does not go round it to the descriptor."""

import io

import acz
import numpy as np
import pytest

ARRAY = np.arange(100_000, dtype=np.float32).reshape(200, 500)


@pytest.mark.parametrize("array", [ARRAY, ARRAY.T], ids=["C", "Fortran"])
@pytest.mark.parametrize("has_path", [True, False])
def test_an_array_is_saved_and_loaded(array, has_path, tmp_path):
    path = tmp_path / "array.npy.acz"
    with acz.open(path, "wb") as file:
        np.save(file, array)
    assert path.stat().st_size < array.nbytes / 2
    with acz.open(path if has_path else io.BytesIO(path.read_bytes())) as file:
        assert np.array_equal(np.load(file), array)
