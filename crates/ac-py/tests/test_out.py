"""Decompressing into memory that the caller has."""

import array
import ctypes
import mmap
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import acz
import numpy as np
import pytest
from numeric_cases import DTYPES, GRID, noise, raw

DATA = GRID.tobytes()
CODE = acz.compress(GRID, block_size=1 << 16)


@pytest.mark.parametrize("dtype", DTYPES)
def test_an_array_of_any_type_and_order_comes_back(dtype):
    whole = noise(dtype)
    for part in [whole, whole.T, whole.transpose(1, 0, 2), whole[0, 0, 0, ...], whole[:, :0]]:
        out = np.empty_like(part)
        assert acz.decompress(acz.compress(part), out=out) == part.nbytes
        assert raw(out) == raw(part)


@pytest.mark.parametrize(
    "make",
    [
        bytearray,
        lambda size: mmap.mmap(-1, size),
        lambda size: array.array("d", bytes(size)),
        lambda size: (ctypes.c_int16 * (size // 2))(),
        lambda size: memoryview(bytearray(2 * size))[::2],
        lambda size: memoryview(np.zeros(size // 8, [("O", "f4"), ("Other", "i4")])),
        lambda size: np.zeros(size + 1, np.uint8)[1:].view(np.int32),
    ],
)
def test_any_writable_buffer_will_do(make):
    out = make(len(DATA))
    assert acz.decompress(CODE, out=out, threads=2) == len(DATA)
    assert memoryview(out).tobytes() == DATA


@pytest.mark.parametrize("columns", [slice(None), slice(None, None, -2)])
def test_a_larger_out_keeps_the_rest(columns):
    whole, expected = np.full((3, 4), -1), np.full((3, 4), -1)
    expected[:, columns].flat[:5] = range(5)
    assert acz.decompress(acz.compress(np.arange(5)), out=whole[:, columns]) == 5 * whole.itemsize
    assert np.array_equal(whole, expected)


def test_there_is_no_copy_between_and_out_does_not_count_as_memory():
    out = np.ones(1 << 24, np.uint8)
    code = acz.compress(bytes(len(out)), block_size=1 << 16)
    tracemalloc.start()
    acz.decompress(code, out=out, max_memory=1 << 23)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert not out.any() and peak < 1 << 20


@pytest.mark.parametrize("start", [0, 1000, len(DATA) - len(CODE)])
def test_out_may_overlap_the_code(start):
    memory = bytearray(len(DATA))
    memory[start : start + len(CODE)] = CODE
    acz.decompress(memoryview(memory)[start : start + len(CODE)], out=memory)
    assert memory == DATA


def test_threads_fill_parts_of_one_array():
    out = np.zeros((16, *GRID.shape), GRID.dtype)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda part: acz.decompress(CODE, out=part), out))
    assert (out == GRID).all()


@pytest.mark.parametrize(
    ("out", "error", "message"),
    [
        (np.ones(len(DATA) - 1, np.uint8), acz.DecodeError, "too small: it has 393215 bytes"),
        (np.ones((5, 5)).T, acz.DecodeError, "too small"),
        (np.ones(0), acz.DecodeError, "too small"),
        (bytes(len(DATA)), ValueError, "read-only"),
        (np.broadcast_to(1.0, len(DATA)), ValueError, "read-only"),
        (np.ones(GRID.size, object), TypeError, "objects"),
        (np.ones(GRID.size, [("a", "f4"), ("b", [("c", "O")])]), TypeError, "objects"),
        (memoryview(np.ones(GRID.size, "f8,O")), TypeError, "objects"),
        ([1, 2], TypeError, "an array or a buffer, not list"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_an_unfit_out_is_refused_and_left_as_it_was(out, error, message):
    before = np.array(out)
    with pytest.raises(error, match=message):
        acz.decompress(CODE, out=out)
    assert np.array_equal(out, before)


def test_a_large_out_does_not_lift_the_limit_on_memory():
    code = acz.compress(b"The mixer needs memory of its own. " * 300, 7)
    with pytest.raises(acz.DecodeError, match="memory"):
        acz.decompress(code, out=np.empty(1 << 26, np.uint8), max_memory=100_000)


def test_bad_input_and_limits_still_raise():
    out = np.zeros_like(GRID)
    for code, options in [(CODE[:-1], {}), (CODE, {"max_output": 10}), (CODE, {"max_memory": 10})]:
        with pytest.raises(acz.DecodeError):
            acz.decompress(code, out=out, **options)
    assert not out.any()
    with pytest.raises(acz.DecodeError, match="damaged"):
        acz.decompress(CODE[:500] + bytes([CODE[500] ^ 1]) + CODE[501:], out=out)
