"""The numcodecs codec, and what it does with `out`."""

import tracemalloc

import acz
import numcodecs
import numpy as np
import pytest
from numeric_cases import GRID, TIMES

CODEC = numcodecs.get_codec({"id": "acz", "level": 1})
ARRAY = np.arange(24.0).reshape(2, 3, 4)
CODE = CODEC.encode(ARRAY)


def test_its_configuration_gives_it_back():
    assert numcodecs.get_codec(CODEC.get_config()) == CODEC


@pytest.mark.parametrize("dtype", ["f8", ">i2", "M8[s]", "u1,f4"])
@pytest.mark.parametrize("order", "CF")
def test_an_array_comes_back_in_its_own_order(order, dtype):
    array = ARRAY.astype(dtype, order=order)
    code, out = CODEC.encode(array), np.zeros_like(array)
    assert CODEC.decode(code) == array.tobytes(order)
    assert CODEC.decode(code, out) is out
    assert np.array_equal(out, array)


def test_the_type_and_the_shape_in_memory_are_passed_on():
    codec, times = numcodecs.get_codec({"id": "acz"}), TIMES.astype(">M8[s]")
    assert codec.encode(GRID) == codec.encode(GRID.T) == acz.compress(GRID)
    assert codec.encode(times) == acz.compress(times)


def test_out_is_filled_with_no_copy_between():
    out = np.empty(GRID.shape[::-1], GRID.dtype, order="F")
    code = CODEC.encode(GRID)
    tracemalloc.start()
    CODEC.decode(code, out)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert np.array_equal(out, GRID.T) and peak < GRID.nbytes / 10


def test_out_may_be_strided_or_plain_bytes():
    whole, plain = np.zeros((2, 3, 8)), bytearray(ARRAY.nbytes)
    CODEC.decode(CODE, whole[..., ::-2])
    CODEC.decode(CODE, plain)
    assert np.array_equal(whole[..., ::-2], ARRAY) and not whole[..., ::2].any()
    assert plain == ARRAY.tobytes()


def test_a_code_of_more_than_out_is_refused_before_it_is_decoded():
    code = CODEC.encode(bytes(1 << 20)) * 1024
    tracemalloc.start()
    with pytest.raises(acz.DecodeError, match="and 100 are allowed"):
        CODEC.decode(code, bytearray(100))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1 << 20


@pytest.mark.parametrize(
    ("out", "error", "message"),
    [
        (np.zeros(ARRAY.nbytes, object), TypeError, "out must not be an array of objects"),
        (np.zeros(12, "f8,O"), TypeError, "out must not be an array of objects"),
        (bytes(ARRAY.nbytes), ValueError, "out is read-only"),
        (np.broadcast_to(0.0, 24), ValueError, "out is read-only"),
        (np.zeros(25), ValueError, "out has 200 bytes, but the data has 192"),
        (np.zeros(23), acz.DecodeError, "and 184 are allowed"),
        (np.zeros(0), acz.DecodeError, "and 0 are allowed"),
    ],
)
def test_an_unfit_out_is_refused_and_left_as_it_was(out, error, message):
    before = np.array(out)
    with pytest.raises(error, match=message):
        CODEC.decode(CODE, out)
    assert np.array_equal(out, before)


def test_a_masked_array_warns():
    with pytest.warns(UserWarning, match="mask is ignored") as caught:
        assert CODEC.encode(np.ma.masked_less(ARRAY, 5)) == CODE
    assert [warning.filename for warning in caught] == [__file__]
