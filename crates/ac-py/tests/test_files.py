"""compress, decompress and open."""

import io
import logging
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import acz
import numpy as np
import pytest

DATA = b"".join(b"line %d\n" % number for number in range(20_000))


@pytest.mark.parametrize("model", ["auto", "static", "adaptive", "order1", "lz", "mix"])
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
    [
        "",
        "def f(): pass",
        "file.me = file",
        "c = [file]; c.append(c); del c, file; gc.collect()",
        # These keep it until the built-ins have gone.
        "import logging; logging.basicConfig(stream=file)",
        "import logging; logging.root.addFilter(lambda record: file)",
    ],
)
def test_a_file_left_open_ends_up_whole(tmp_path, mode, data, ending):
    script = f"import acz, gc; file = acz.open('a.acz', {mode!r}); file.write({data!r})\n{ending}"
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    assert acz.decompress((tmp_path / "a.acz").read_bytes()) == b"hello"


@pytest.mark.parametrize("encoding", ["utf-16", "utf-32", "utf-8-sig", "utf-16-be", "iso2022_jp"])
@pytest.mark.parametrize(
    "sessions",
    [["w:日本"], ["x:"], ["a:one"], ["w:one", "a:二"], ["w", "a", "a:one"], ["w:one", "w:two"]],
    ids=" ".join,
)
def test_text_has_the_bytes_that_the_built_in_open_writes(tmp_path, encoding, sessions):
    for opener, name in [(open, "plain"), (acz.open, "packed")]:
        for mode, *texts in (session.split(":") for session in sessions):
            with opener(tmp_path / name, mode + "t", encoding=encoding) as file:
                file.writelines(texts * 2)
    assert acz.decompress((tmp_path / "packed").read_bytes()) == (tmp_path / "plain").read_bytes()


def test_text_in_a_file_object_has_one_byte_order_mark():
    sink = io.BytesIO()
    for mode in ["wt", "at"]:
        with acz.open(sink, mode, encoding="utf-16") as file:
            file.write(mode)
    assert acz.decompress(sink.getvalue()) == "wtat".encode("utf-16")


def test_text_in_a_file_that_is_open_for_appending_has_one_byte_order_mark(tmp_path):
    for _ in range(2):
        with open(tmp_path / "a", "ab") as sink, acz.open(sink, "wt", encoding="utf-16") as file:
            file.write("x")
    assert acz.decompress((tmp_path / "a").read_bytes()) == "xx".encode("utf-16")


@pytest.mark.parametrize("newline", [None, "", "\r\n"])
def test_short_texts_are_encoded_as_long_ones(newline):
    sinks = io.BytesIO(), io.BytesIO()
    options = {"encoding": "utf-8", "errors": "surrogateescape", "newline": newline}
    files = acz.open(sinks[0], "wt", **options), io.TextIOWrapper(sinks[1], **options)
    for file in files:
        for change in [{}, {"newline": "\r"}, {"encoding": "utf-16-le", "errors": "replace"}]:
            file.reconfigure(**change)
            for text in ["a\n", "日本😀", "\udc80", "", "é\n" * 5000]:
                assert file.write(text) == len(text)
    files[0].close()
    files[1].flush()
    assert acz.decompress(sinks[0].getvalue()) == sinks[1].getvalue()


def test_a_log_that_flushes_each_line_can_keep_its_blocks():
    sizes = []
    for flush_ends_block in [True, False]:
        sink = io.BytesIO()
        with acz.open(sink, "wt", flush_ends_block=flush_ends_block) as file:
            handler = logging.StreamHandler(file)
            for line in DATA.decode().splitlines():
                handler.emit(logging.makeLogRecord({"msg": line}))
        assert acz.decompress(sink.getvalue()) == DATA
        sizes.append(len(sink.getvalue()))
    assert sizes[0] > 2 * len(DATA)
    assert sizes[1] == len(acz.compress(DATA)) < len(DATA) / 2


def test_small_writes_make_the_same_frame_without_an_array_each(monkeypatch):
    sink = io.BytesIO()
    with acz.open(sink, "w", block_size=5000) as file:
        # Making one took most of the time of a small write.
        monkeypatch.delattr(np, "frombuffer")
        for start in range(0, len(DATA), 20):
            file.write([bytes, bytearray, memoryview][start % 3](DATA[start : start + 20]))
    assert sink.getvalue() == acz.compress(DATA, block_size=5000)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("after", [b"", b"trailer", bytes(512), acz.compress(b"another")])
@pytest.mark.parametrize("seeks", [False, True])
def test_a_frame_is_read_from_inside_other_data(threads, after, seeks):
    data = DATA * 20
    frame = acz.compress(data)
    assert acz.decompress_frame(frame + after, threads=threads) == (data, len(frame))
    source = io.BytesIO(b"before" + frame + after)
    source.seek(6)
    with acz.open(source, single_frame=True, threads=threads) as file:
        if seeks:
            assert file.seek(-6, io.SEEK_END) == len(data) - 6
            file.seek(0)
        assert file.read() == data
    assert source.read() == after


def test_a_frame_may_be_padded_as_on_a_tape():
    padded = acz.compress(DATA[:5000]).ljust(10_240, b"\0")
    assert acz.decompress(padded) == acz.open(io.BytesIO(padded)).read() == DATA[:5000]
    assert acz.open(io.BytesIO(padded)).seek(0, io.SEEK_END) == 5000
    with pytest.raises(acz.DecodeError, match="trailing junk"):
        acz.decompress(padded[:-1])


def test_the_whole_blocks_of_a_cut_file_can_be_sought():
    packed = acz.compress(DATA, block_size=4096)
    with acz.open(io.BytesIO(packed[: len(packed) // 2])) as file:
        assert file.read(5) == DATA[:5]
        for position in [50_000, 10, 20_000]:
            for beyond in [(0, io.SEEK_END), (len(DATA) - 1,)]:
                with pytest.raises(acz.DecodeError, match="truncated"):
                    file.seek(*beyond)
            assert file.seek(position) == position
            assert file.read(9000) == DATA[position : position + 9000]
        with pytest.raises(acz.DecodeError, match="truncated"):
            file.read()
        assert file.read(9000) == DATA[29_000:38_000]


@pytest.mark.skipif(sys.platform != "linux", reason="it counts threads in /proc")
@pytest.mark.parametrize("mode", ["rb", "rt", "wb"])
def test_closing_ends_the_threads(mode):
    data, files, before = DATA * 20, [], set(os.listdir("/proc/self/task"))
    for _ in range(10):
        file = acz.open(io.BytesIO(acz.compress(data) if "r" in mode else b""), mode, threads=2)
        file.read(3_000_000) if "r" in mode else file.write(data)
        files.append(file)
    assert len(set(os.listdir("/proc/self/task")) - before) >= 10
    for file in files:
        file.close()
    # The system may list a thread for a moment after it has been joined.
    for _ in range(500):
        if not (left := set(os.listdir("/proc/self/task")) - before):
            break
        time.sleep(0.01)
    assert not left


def test_threads_share_a_file():
    sink, pieces = io.BytesIO(), [bytes([byte]) * 5000 for byte in range(200)]
    with acz.open(sink, "w", block_size=4096) as file, ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(file.write, pieces)) == file.tell()
    with acz.open(io.BytesIO(sink.getvalue())) as file, ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(file.read, [5000] * 200)) == pieces


def test_writing_past_the_compressor_is_an_error(tmp_path):
    with acz.open(tmp_path / "synced", "w") as file:
        file.write(DATA)
        file.flush()
        os.fsync(file.fileno())
    with pytest.raises(OSError, match="fileno"), acz.open(tmp_path / "damaged", "w") as file:
        os.write(file.fileno(), b"plain")
    assert file.closed


def test_a_raw_file_that_is_not_ready_is_an_error():
    class Busy(io.RawIOBase):
        def write(self, data):
            return None

    with pytest.raises(BlockingIOError):
        acz.open(Busy(), "w")
