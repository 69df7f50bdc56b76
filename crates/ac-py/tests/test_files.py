"""compress, decompress and open."""

import io
import subprocess
import sys

import acz
import numpy as np
import pytest

DATA = b"".join(b"line %d\n" % number for number in range(20_000))


@pytest.mark.parametrize("model", ["auto", "static", "adaptive", "order1", "mix"])
def test_every_model_round_trips_on_any_threads(model):
    packed = acz.compress(DATA, model=model, block_size=50_000)
    assert len(packed) < len(DATA) * 0.6
    assert acz.compress(bytearray(DATA), model=model, block_size=50_000, threads=2) == packed
    assert acz.decompress(memoryview(packed + packed), threads=2) == DATA + DATA


def test_an_array_stands_for_its_bytes_in_c_order():
    array = np.arange(6000, dtype=np.float32).reshape(3, -1).T
    for data in [array, array[0, 0], array[:0], memoryview(array)]:
        assert acz.decompress(acz.compress(data, 9)) == data.tobytes()
    with pytest.raises(TypeError):
        acz.compress("text")


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda packed: packed[:-1], "truncated"),
        (lambda packed: DATA, "not in the .acz format"),
        (lambda packed: packed[:99] + bytes([packed[99] ^ 1]) + packed[100:], "damaged"),
        (lambda packed: packed + b"junk", "trailing junk"),
        (lambda packed: packed * 2, "over the output size limit"),
    ],
)
def test_bad_input_is_named(spoil, cause):
    packed = spoil(acz.compress(DATA))
    with pytest.raises(acz.DecodeError, match=cause):
        acz.decompress(packed, max_output=len(DATA))
    with pytest.raises(acz.DecodeError, match=cause):
        acz.open(io.BytesIO(packed), max_output=len(DATA)).read()


def test_files_are_written_appended_to_and_read_as_text(tmp_path):
    path = tmp_path / "notes.acz"
    with acz.open(path, "x") as file:
        assert file.write(DATA) == len(DATA)
    assert path.read_bytes() == acz.compress(DATA)
    with acz.open(str(path), "at", encoding="utf-8") as file:
        print("ünïcode", file=file)
    with acz.open(path, "rt", encoding="utf-8") as file:
        assert list(file)[-2:] == ["line 19999\n", "ünïcode\n"]
    with pytest.raises(FileExistsError):
        acz.open(path, "x")


@pytest.mark.parametrize(
    "option", [{"level": 10}, {"model": "best"}, {"stride": 0}, {"encoding": "x"}]
)
def test_a_bad_option_does_not_empty_the_file(tmp_path, option):
    path = tmp_path / "kept"
    path.write_bytes(b"kept")
    with pytest.raises((ValueError, LookupError)):
        acz.open(path, "wt", **option)
    assert path.read_bytes() == b"kept"


def test_reading_can_seek_in_data_that_starts_late():
    source = io.BytesIO(b"header" + acz.compress(DATA, block_size=4096))
    source.seek(6)
    with acz.open(source) as file:
        assert file.readline() == b"line 0\n"
        assert file.seek(100_000, io.SEEK_CUR) == 100_007
        assert file.read(9000) == DATA[100_007:109_007]
        file.seek(-6, io.SEEK_END)
        assert file.read() == b"19999\n"
    assert not source.closed


def test_flush_makes_the_data_so_far_readable():
    sink = io.BytesIO()
    file = acz.open(sink, "w")
    file.write(b"so far")
    file.flush()
    assert acz.open(io.BytesIO(sink.getvalue())).read(6) == b"so far"
    file.close()
    with pytest.raises(ValueError, match="closed"):
        file.write(b"more")


def test_an_error_of_the_file_comes_through():
    class Full(io.BytesIO):
        def write(self, data):
            if self.tell():
                raise OSError(28, "No space left on device")
            return super().write(data)

    with pytest.raises(OSError, match="No space") as caught, acz.open(Full(), "w") as file:
        file.write(DATA)
    assert caught.value.errno == 28


def test_an_error_of_the_file_being_read_comes_through():
    class Broken(io.BytesIO):
        def read(self, size):
            raise KeyError("its own")

    with pytest.raises(KeyError, match="its own"):
        acz.open(Broken()).read()


def test_short_writes_lose_nothing():
    class Slow(io.BytesIO):
        def write(self, data):
            return super().write(data[:999])

    sink = Slow()
    with acz.open(sink, "w") as file:
        file.write(DATA)
    assert acz.decompress(sink.getvalue()) == DATA


@pytest.mark.parametrize(("mode", "data"), [("wt", "hello"), ("wb", b"hello")])
@pytest.mark.parametrize(
    "ending",
    ["", "def f(): pass", "file.me = file", "c = [file]; c.append(c); del c, file; gc.collect()"],
)
def test_a_file_left_open_ends_up_whole(tmp_path, mode, data, ending):
    script = f"import acz, gc; file = acz.open('a.acz', {mode!r}); file.write({data!r})\n{ending}"
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    assert acz.decompress((tmp_path / "a.acz").read_bytes()) == b"hello"


def test_a_raw_file_that_is_not_ready_is_an_error():
    class Busy(io.RawIOBase):
        def write(self, data):
            return None

    with pytest.raises(BlockingIOError):
        acz.open(Busy(), "w")
