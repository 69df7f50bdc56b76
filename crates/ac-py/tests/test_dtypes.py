"""What `compress` makes of an array's type and shape."""

import array
import ctypes
import io
import pickle

import acz
import numpy as np
import pytest
from acz._layouts import layout_of
from numeric_cases import DTYPES, GRID, NESTED, PADDED, TIMES, bfloat16, needs_bfloat16, noise, raw


def record(offsets, itemsize=8):
    fields = {"names": ["a", "b"], "formats": ["<i4", "<u2"]}
    return np.dtype({**fields, "offsets": offsets, "itemsize": itemsize})


def told(data, dtype=None, shape=None):
    dtype, shape = layout_of(data, dtype, shape)
    return dtype and str(dtype), shape


@pytest.mark.parametrize("dtype", DTYPES)
def test_every_bit_comes_back(dtype):
    whole = noise(dtype)
    for part in [whole, whole.T, whole[::-1, ::2], whole[0, 0], whole[0, 0, 0, ...], whole[:, :0]]:
        assert acz.decompress(acz.compress(part)) == raw(part)


@pytest.mark.parametrize(
    ("dtype", "expected"),
    [
        ("u1", "u8"),
        (">i2", "i16be"),
        ("<f2", "f16"),
        (">c8", "2*f32be"),
        ("<M8[ns]", "i64"),
        pytest.param(bfloat16, "bf16", marks=needs_bfloat16),
        (PADDED, "8*u8,f64"),
        (NESTED, "i64,2*i16be,f32,2*i16be,f32"),
        (record([3, 0]), "u16,u8,i32,u8"),
        ([(("title", "a"), "<f4"), ("none", "<f8", (0,))], "f32"),
        (record([0, 2]), None),
        ([("a", "<f4", (5000,))], None),
        ("S5000", None),
        ([], None),
    ],
    ids=str,
)
def test_a_dtype_is_described_as_it_lies_or_not_at_all(dtype, expected):
    zeros = np.zeros((2, 3), dtype)
    assert told(zeros) == (expected, expected and (2, 3))
    assert acz.decompress(acz.compress(zeros)) == bytes(zeros.nbytes)


class Pair(ctypes.Structure):
    _fields_ = (("flag", ctypes.c_uint8), ("value", ctypes.c_double))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (array.array("h", [1, 2]), ("i16", (2,))),
        (memoryview(bytes(24)).cast("f", (2, 3)), ("f32", (2, 3))),
        (memoryview(bytes(6)).cast("B", (2, 3)), ("u8", (2, 3))),
        (memoryview(np.zeros(4, ">c16"))[::2], ("2*f64be", (2,))),
        (memoryview(np.zeros(4, PADDED)), ("8*u8,f64", (4,))),
        (pickle.PickleBuffer(np.zeros((2, 3), order="F")), ("f64", (3, 2))),
        ((ctypes.c_int32 * 3)(), ("i32", (3,))),
        (np.zeros(3, bool), ("u8", (3,))),
        ((Pair * 3)(), (None, None)),
        (np.zeros(3, np.uint8), (None, None)),
        (bytearray(3), (None, None)),
        (ctypes.create_string_buffer(3), (None, None)),
    ],
)
def test_a_buffer_has_a_type_unless_it_is_plain_bytes(data, expected):
    assert told(data) == expected
    assert len(acz.decompress(acz.compress(data))) == memoryview(data).nbytes


def test_the_options_are_numpys_and_go_before_the_arrays_own():
    assert told(b"", "i8") == ("i64", None)
    assert told(b"", "bf16", 5) == told(b"", "bfloat16", [5]) == ("bf16", (5,))
    assert told(b"", (np.float32, 3), (-1, 7)) == ("3*f32", (0, 7))
    assert told(b"", record([0, 2]), (2, 3)) == (None, None)
    assert told(GRID, "f4") == ("f32", GRID.shape)
    assert told(GRID, "f8") == ("f64", None)
    assert told(GRID, shape=(4, 5)) == ("i32", (4, 5))


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"dtype": "float33"}, ValueError, "unknown dtype 'float33'.* bfloat16"),
        ({"dtype": 4}, TypeError, "unknown dtype 4"),
        ({"dtype": object}, TypeError, "objects"),
        ({"shape": (2, 2)}, ValueError, "must come with a dtype"),
        ({"dtype": "f4", "shape": (2, -1)}, ValueError, "length in shape"),
        ({"dtype": "f4", "shape": 2.5}, TypeError, "length in shape"),
    ],
)
def test_a_bad_option_is_refused_before_a_file_is_opened(options, error, message, tmp_path):
    with pytest.raises(error, match=message):
        acz.compress(bytes(16), **options)
    with pytest.raises(error, match=message):
        acz.open(tmp_path / "new", "w", **options)
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize("shape", [(), (0, 0), (7, 11), (2**62,) * 3, (1,) * 70])
def test_a_layout_that_does_not_fit_loses_nothing(shape):
    data = GRID[:20].tobytes() + b"odd"
    assert acz.decompress(acz.compress(data, dtype=">f8", shape=shape)) == data


def test_a_smooth_grid_is_smallest_in_its_own_shape():
    code, data = acz.compress(GRID), GRID.tobytes()
    # With no shape at all, its rows would be guessed.
    assert len(code) < 0.8 * len(acz.compress(GRID.reshape(384, 256)))
    assert len(code) < 0.15 * GRID.nbytes
    assert acz.compress(data, dtype="<i4", shape=GRID.shape) == code
    sink = io.BytesIO()
    with acz.open(sink, "w", dtype=GRID.dtype, shape=(-1, GRID.shape[1])) as file:
        file.writelines(GRID)
    assert sink.getvalue() == code


@pytest.mark.parametrize("order", "<>")
def test_timestamps_cost_little_more_than_their_steps(order):
    assert len(acz.compress(TIMES.astype(f"{order}M8[ns]"))) < 0.08 * TIMES.nbytes


def test_the_header_of_a_file_in_plain_bytes_is_read():
    file = io.BytesIO()
    np.save(file, GRID)
    assert len(acz.compress(np.frombuffer(file.getvalue(), np.uint8))) < 0.15 * GRID.nbytes
