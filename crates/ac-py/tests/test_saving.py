"""`save` and `load`."""

import io
import os
import subprocess
import sys
import tracemalloc

import acz
import numpy as np
import pytest
from numeric_cases import DTYPES, GRID, bfloat16, noise, raw

needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs /proc or Unix's rights")


def saved(array, **options):
    sink = io.BytesIO()
    acz.save(sink, array, **options)
    return sink.getvalue()


def npy(array, **options):
    sink = io.BytesIO()
    np.lib.format.write_array(sink, array, **options)
    return sink.getvalue()


def with_header(text):
    return b"\x93NUMPY\1\0" + len(text).to_bytes(2, "little") + text.encode()


def claiming(shape, descr="<f8"):
    return with_header(repr({"descr": descr, "fortran_order": False, "shape": shape}))


class Pipe:
    def __init__(self, data):
        self.read = io.BytesIO(data).read


@pytest.mark.parametrize("dtype", DTYPES)
def test_an_array_of_any_type_and_order_comes_back(dtype):
    whole = noise(dtype)
    for part in [whole, whole.T, whole[::-1, ::2], whole[0, 0, 0, ...], whole[:, :0]]:
        code = saved(part)
        for loaded in acz.load(io.BytesIO(code)), np.load(io.BytesIO(acz.decompress(code))):
            assert loaded.dtype == ("V2" if dtype is bfloat16 else dtype)
            assert loaded.shape == part.shape and np.isfortran(loaded) == np.isfortran(part)
            assert loaded.flags.writeable
            assert loaded.dtype.names or raw(loaded) == raw(part)
        assert raw(acz.load(Pipe(code))) == raw(part)


@pytest.mark.parametrize(
    "array", [GRID, GRID.T, GRID[::2], np.array(1.5), np.zeros(2, "i8,3f4"), np.zeros(3, [])]
)
def test_the_file_is_numpys_own_compressed(array, tmp_path):
    acz.save(tmp_path / "array", array, threads=2)
    assert (tmp_path / "array").read_bytes() == acz.compress(npy(array))
    assert acz.load(str(tmp_path / "array"), threads=2).shape == array.shape


def test_the_shape_makes_the_file_small():
    assert max(len(saved(GRID)), len(saved(GRID.T))) < 0.15 * GRID.nbytes


@pytest.mark.parametrize("shape", [(1100, 2000), (2, 1, 1_100_000)])
def test_a_strided_array_goes_in_pieces(shape):
    array = np.arange(np.prod(shape), dtype=np.int32).reshape(shape)[..., ::-1]
    assert np.array_equal(acz.load(io.BytesIO(saved(array, level=1))), array)


@pytest.mark.parametrize("names", [["温度", "é"], [f"field {number}" for number in range(3500)]])
def test_any_names_of_fields_come_back(names):
    array = noise([(name, "u1") for name in names], (2,))
    for code in saved(array), acz.compress(npy(array, version=(3, 0))):
        loaded = acz.load(io.BytesIO(code))
        assert loaded.dtype == array.dtype and raw(loaded) == raw(array)


def test_names_that_came_from_an_array_come_back():
    array = np.zeros(3, [(name, [(name, "f4")]) for name in np.array(["a", "b"])])
    assert acz.load(io.BytesIO(saved(array))).dtype == array.dtype


def test_an_empty_file_that_is_open_gets_the_array(tmp_path):
    with open(tmp_path / "array", "w+b") as file:
        acz.save(file.name, [1, 2])
        assert acz.load(file).tolist() == [1, 2]


def test_a_file_that_cannot_be_renamed_over_is_overwritten(tmp_path, monkeypatch):
    def busy(*_):
        raise OSError("a mount point")

    path = tmp_path / "array"
    path.write_bytes(b"old")
    monkeypatch.setattr(os, "replace", busy)
    acz.save(path, [1, 2])
    assert acz.load(path).tolist() == [1, 2] and list(tmp_path.iterdir()) == [path]


def test_lists_and_files_of_python_2_will_do():
    assert acz.load(io.BytesIO(saved([[1, 2]]))).tolist() == [[1, 2]]
    old = with_header("{'descr': '|u1', 'fortran_order': False, 'shape': (1L, 2L), }") + b"\1\2"
    assert acz.load(io.BytesIO(acz.compress(old))).tolist() == [[1, 2]]


@pytest.mark.parametrize(
    ("array", "options", "error", "message"),
    [
        (np.array([None]), {}, TypeError, "objects"),
        (np.zeros(2, "f4,O"), {}, TypeError, "objects"),
        (np.zeros(2, "f4,i4")[["f1", "f0"]], {}, ValueError, "out of order"),
        (GRID, {"level": 10}, ValueError, "level"),
    ],
)
def test_what_cannot_be_saved_is_refused_before_the_file_is_touched(array, options, error, message):
    sink = io.BytesIO()
    with pytest.raises(error, match=message):
        acz.save(sink, array, **options)
    assert not sink.getvalue()


def test_a_save_that_is_cut_off_leaves_the_old_file_and_no_whole_frame(tmp_path, monkeypatch):
    def interrupted(array):
        yield array[:1]
        raise KeyboardInterrupt

    path, sink = tmp_path / "array", io.BytesIO()
    path.write_bytes(b"old")
    monkeypatch.setattr("acz._saving._pieces", interrupted)
    for file in path, tmp_path / "new", sink:
        with pytest.raises(KeyboardInterrupt):
            acz.save(file, GRID)
    assert path.read_bytes() == b"old" and list(tmp_path.iterdir()) == [path]
    with pytest.raises(acz.DecodeError, match="truncated"):
        acz.decompress(sink.getvalue())


@needs_linux
def test_a_link_and_permissions_stay_and_a_pipe_is_written_in_place(tmp_path):
    path, link, pipe = tmp_path / "array", tmp_path / "link", tmp_path / "pipe"
    path.touch(0o640)
    path.write_bytes(b"old")
    link.symlink_to(path)
    acz.save(link, [1])
    assert link.is_symlink() and path.stat().st_mode & 0o777 == 0o640
    os.mkfifo(pipe)
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        acz.save(pipe, [1])
        assert reader.read() == path.read_bytes() == saved([1])


def test_a_bad_place_is_named(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"missing.+array"):
        acz.save(tmp_path / "missing" / "array", GRID)
    with pytest.raises(TypeError, match="path or a binary file"):
        acz.save(GRID, "array")


BAD = {
    "foreign": (b"some text", "not a .npy"),
    "version": (b"\x93NUMPY\4\0", "version 4.0"),
    "cut header": (npy(GRID)[:50], "ends inside"),
    "long header": (b"\x93NUMPY\2\0\xff\xff\xff\xff", "are allowed"),
    "code": (with_header("__import__('os')"), "invalid"),
    "deep": (with_header("(" * 5000), "invalid"),
    "type": (claiming((1,), "<f3"), "invalid"),
    "negative": (claiming((-1, -1)), "invalid"),
    "fraction": (claiming((1.0,)), "invalid"),
    "axes": (claiming((1,) * 100), "invalid"),
    "empty and vast": (claiming((0, 2**62)), "invalid"),
    "pickle": (npy(np.array([None])), "pickled objects"),
    "vast": (claiming((10**12,)), "memory limit"),
    "large": (claiming((10**8,)) + bytes(8), "needs 800000000 bytes, but the file holds only 8"),
    "short": (npy(GRID)[:-1], "holds only"),
    "long": (npy(GRID) + b"\0", "more data follows"),
}


@pytest.mark.parametrize(("data", "message"), BAD.values(), ids=BAD)
def test_a_bad_npy_is_refused_without_taking_memory(data, message):
    code = acz.compress(data)
    tracemalloc.start()
    with pytest.raises(acz.DecodeError, match=message):
        acz.load(io.BytesIO(code))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1 << 23


@pytest.mark.parametrize("source", [io.BytesIO, Pipe])
def test_the_frame_is_checked_to_its_end(source):
    code = saved(GRID)
    flipped = [code[:at] + bytes([code[at] ^ 1]) + code[at:][1:] for at in range(-60, 0, 5)]
    for damaged in [code[:-1], code + b"junk", code + code, *flipped]:
        with pytest.raises(acz.DecodeError):
            acz.load(source(damaged))


@pytest.mark.parametrize("limit", ["max_output", "max_memory"])
def test_the_limits_count_the_array(limit):
    code = acz.compress(claiming((1 << 21,)) + bytes(1 << 24), block_size=1 << 16)
    with pytest.raises(acz.DecodeError, match="limit"):
        acz.load(Pipe(code), **{limit: 1 << 23})
    assert acz.load(io.BytesIO(code), **{limit: 1 << 25}).shape == (1 << 21,)


MEASURE = """
import re, sys, acz, numpy as np
def peak():
    return 1024 * int(re.search("VmHWM:(.*)kB", open("/proc/self/status").read())[1])
before = peak()
array = np.full((2, 3000, 2000), 1.5)
acz.save(sys.argv[1], array)
acz.save(sys.argv[1], array.transpose(0, 2, 1))
del array
array = acz.load(sys.argv[1])
assert array.min() == array.max() == 1.5
print(peak() - before - array.nbytes)
"""


@needs_linux
def test_a_large_array_is_never_copied(tmp_path):
    beside = subprocess.check_output([sys.executable, "-c", MEASURE, tmp_path / "array"])
    assert int(beside) < 40 << 20
