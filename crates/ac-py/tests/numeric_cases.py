"""Arrays for the tests of compressing by type and shape."""

import numpy as np
import pytest

bfloat16 = None
if not np.__version__.startswith("1."):
    from ml_dtypes import bfloat16

needs_bfloat16 = pytest.mark.skipif(bfloat16 is None, reason="ml_dtypes needs NumPy 2")

_random = np.random.default_rng(1)
# Smooth along both axes. Its three neighbours give an element to within 3 bits.
GRID = _random.integers(-3, 4, (256, 384)).cumsum(0).cumsum(1).astype("<i4")
# Whole minutes, 4 bits each.
TIMES = np.datetime64("2020", "ns") + _random.integers(0, 16, 16_384).cumsum().astype("m8[m]")

PADDED = np.dtype([("flag", "u1"), ("value", "<f8")], align=True)
NESTED = np.dtype([("time", "<M8[s]"), ("points", [("at", ">i2", (2,)), ("mass", "<f4")], (2,))])
DTYPES = [
    *["u1", "i1", "<u2", ">i2", "<i4", ">u4", "<i8", ">u8", "<f2", "<f4", ">f4", "<f8", "g"],
    *["<c8", ">c16", "?", "<M8[ns]", ">m8[s]", "S3", "<U2", "V5"],
    pytest.param(PADDED, id="padded"),
    pytest.param(NESTED, id="nested"),
    pytest.param(bfloat16, id="bfloat16", marks=needs_bfloat16),
]


def noise(dtype, shape=(6, 50, 20)):
    """Any bit patterns, so compare it by `raw`."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    return np.ndarray(shape, dtype, bytearray(np.random.default_rng(2).bytes(size)))


def raw(array):
    """Its bytes in C order, with any padding."""
    return array.view(f"V{array.itemsize}").tobytes()
