"""A file of `acz.open` beside one of `lzma.open`, under any sequence of calls."""

import copy
import io
import lzma
import os
import pickle
import random
import sys

import acz
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from stalling import STALLS, Stalling, retried

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=200)


def outcome(file, name, *arguments):
    """What a call gives, or the kind of its exception."""
    try:
        if name == "readinto":
            buffer = bytearray(*arguments)
            return retried(file.readinto, buffer), buffer
        return retried(getattr(file, name), *arguments)
    except (io.UnsupportedOperation, StopIteration, TypeError, UnicodeError) as error:
        return type(error)
    except ValueError:
        return ValueError


def call(name, *arguments):
    return st.tuples(st.just(name), *arguments)


def sample(seed, pieces):
    generator = random.Random(seed)
    weights = [generator.random() ** 3 for _ in pieces]
    return "".join(generator.choices(pieces, weights, k=generator.choice([0, 3, 300, 1500])))


def packed(data, block_size):
    """Two frames. Only a flush makes blocks as short as these can be."""
    sink = io.BytesIO()
    for half in data[: len(data) // 2], data[len(data) // 2 :]:
        with acz.open(sink, "w") as file:
            for start in range(0, len(half), block_size):
                file.write(half[start : start + block_size])
                file.flush()
    return sink.getvalue()


def reference(data, mode="rb", **options):
    return lzma.open(io.BytesIO(lzma.compress(data, preset=0)), mode, **options)


seeds = st.integers(0, 10_000)
sizes = st.integers(-1, 20) | st.integers(0, 3000)
block_sizes = st.sampled_from([7, 100, 1000, 100_000])
plans = st.lists(st.integers(1, 200) | st.sampled_from(STALLS), max_size=8).map(
    lambda plan: [*plan, 50]
)
queries = st.one_of(*map(call, ["tell", "readable", "writable", "seekable", "fileno"]))
reads = st.one_of(
    *(call(name, sizes) for name in ["read", "readline", "readlines"]),
    *(call(name) for name in ["readline", "__next__"]),
    call("read", st.none()),
)
binary_reads = reads | call("readinto", st.integers(0, 3000)) | queries
glances = st.one_of(*(call(name, st.integers(0, 3000)) for name in ["read1", "readinto1", "peek"]))
seeks = call("seek", st.integers(-7000, 7000), st.integers(0, 2))
others = st.one_of(call("flush"), call("write", st.just(b"x")), call("truncate"))


def check_glance(ours, theirs, name, size):
    """These may give any number of bytes but none."""
    if name == "readinto1":
        buffer = bytearray(size)
        data = buffer[: retried(ours.readinto1, buffer)]
    else:
        data = retried(getattr(ours, name), size)
    assert bool(data) == bool(theirs.peek(1) and (size or name == "peek"))
    assert data == theirs.read(len(data))
    if name == "peek":
        theirs.seek(-len(data), io.SEEK_CUR)
    else:
        assert len(data) <= size


def compare_reading(source, data, calls, threads):
    ours, theirs = (
        acz.open(source, threads=threads),
        reference(data),
    )
    for name, *arguments in calls:
        if name in ("read1", "readinto1", "peek"):
            check_glance(ours, theirs, name, *arguments)
        else:
            assert outcome(ours, name, *arguments) == outcome(theirs, name, *arguments)
        assert ours.tell() == theirs.tell()
    assert retried(ours.read) == theirs.read()


@seeded
@given(seeds, block_sizes, st.lists(binary_reads | glances | seeks | others, max_size=30))
def test_binary_reading(seed, block_size, calls):
    data = sample(seed, ["\n", "a", "bc"]).encode()
    compare_reading(io.BytesIO(packed(data, block_size)), data, calls, threads=1 + seed % 2)


@seeded
@given(
    seeds,
    block_sizes,
    plans,
    st.booleans(),
    st.lists(reads | glances | call("readinto", st.integers(0, 3000)), max_size=30),
)
def test_binary_reading_from_a_source_that_stalls(seed, block_size, plan, is_buffered, calls):
    data = sample(seed, ["\n", "a", "bc"]).encode()
    source = Stalling(plan, packed(data, block_size))
    compare_reading(io.BufferedReader(source) if is_buffered else source, data, calls, 1 + seed % 2)


PIECES = ["\n", "\r", "\r\n", "a", "bc", "é", "日", "😀"]
text_options = st.fixed_dictionaries(
    {
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32", "gb18030"]),
        "newline": st.sampled_from([None, "", "\n", "\r", "\r\n"]),
    }
)


@seeded
@given(seeds, block_sizes, text_options, plans, st.lists(reads, max_size=30))
def test_text_reading_from_a_source_that_stalls(seed, block_size, options, plan, calls):
    data = sample(seed, PIECES).encode(options["encoding"])
    ours = acz.open(Stalling(plan, packed(data, block_size)), "rt", **options)
    theirs = reference(data, "rt", **options)
    for name, *arguments in [*calls, ("readlines",)]:
        assert outcome(ours, name, *arguments) == outcome(theirs, name, *arguments)


@seeded
@given(
    seeds,
    block_sizes,
    text_options,
    st.lists(st.tuples(st.sampled_from(["read", "readline"]), sizes), max_size=20),
)
def test_text_is_found_again_where_tell_said(seed, block_size, options, calls):
    data = sample(seed, PIECES).encode(options["encoding"])
    ours = acz.open(io.BytesIO(packed(data, block_size)), "rt", **options)
    theirs = reference(data, "rt", **options)
    steps = [(ours.tell(), name, size, getattr(ours, name)(size)) for name, size in calls]
    assert [step[-1] for step in steps] == [getattr(theirs, name)(size) for name, size in calls]
    for cookie, name, size, text in reversed(steps):
        ours.seek(cookie)
        assert getattr(ours, name)(size) == text


pieces = st.builds(lambda seed: sample(seed, ["\n", "a", "bc"]).encode(), seeds)
writes = st.one_of(
    call("write", pieces | pieces.map(bytearray) | pieces.map(memoryview)),
    call("flush"),
    call("close"),
)


@seeded
@given(
    st.sampled_from([1024, 100_000]),
    plans,
    st.booleans(),
    st.lists(writes | queries | reads | seeks, max_size=20),
)
def test_writing_to_a_sink_that_stalls(block_size, plan, is_threaded, calls):
    sink, their_sink = Stalling([50, *plan]), io.BytesIO()
    ours = acz.open(sink, "w", block_size=block_size, threads=1 + is_threaded)
    theirs = lzma.LZMAFile(their_sink, "w", preset=0)  # noqa: SIM115
    for name, *arguments in [*calls, ("close",)]:
        assert outcome(ours, name, *arguments) == outcome(theirs, name, *arguments)
        assert ours.closed == theirs.closed
    assert acz.decompress(sink.inner.getvalue()) == lzma.decompress(their_sink.getvalue())


EVERY_CALL = [
    *((name,) for name in ["tell", "readable", "writable", "seekable", "isatty", "flush"]),
    *((name,) for name in ["read", "readline", "readlines", "__next__", "truncate", "close"]),
    *[("read", 0), ("seek", 0), ("seek", 1), ("seek", 0, 2), ("seek", 0, 7)],
    *[("write", b"x"), ("writelines", [b"x"]), ("writelines", [])],
]
BINARY_CALLS = [("read1", 1), ("read1",), ("peek", 1), ("readinto", 2), ("readinto1", bytearray(2))]


@pytest.mark.parametrize("is_closed", [False, True])
@pytest.mark.parametrize("mode", ["rb", "wb", "ab", "rt", "wt", "at"])
def test_every_method(tmp_path, mode, is_closed):
    def outcomes(module):
        path = tmp_path / module.__name__
        calls = EVERY_CALL + (BINARY_CALLS if "b" in mode else [])
        for name, *arguments in calls + ([] if is_closed else [("read", "1"), ("write", "x")]):
            path.write_bytes(module.compress(b"one\ntwo\n"))
            with module.open(
                path, mode, **{"preset": 0} if module is lzma and mode[0] != "r" else {}
            ) as file:
                if is_closed:
                    file.close()
                yield name, arguments, outcome(file, name, *arguments)

    assert list(outcomes(acz)) == list(outcomes(lzma))


@pytest.mark.parametrize(("mode", "binary_mode"), [("r", "rb"), ("w", "wb"), ("ab", "wb")])
def test_name_mode_and_descriptor_are_those_of_the_compressed_file(tmp_path, mode, binary_mode):
    path = tmp_path / "data"
    path.write_bytes(acz.compress(b""))
    with acz.open(path, mode) as file:
        assert (file.name, file.mode) == (str(path), binary_mode)
        assert os.path.samestat(os.fstat(file.fileno()), path.stat())
        if sys.version_info >= (3, 13):
            with lzma.open(tmp_path / "data", mode) as theirs:
                assert (file.name, file.mode) == (theirs.name, theirs.mode)
    assert file.mode == binary_mode
    for ask in [file.fileno, file.tell, lambda: file.name]:
        with pytest.raises(ValueError, match="closed"):
            ask()
    assert getattr(file, "name", None) is None
    assert not hasattr(acz.open(io.BytesIO(), mode), "name")


@pytest.mark.parametrize("mode", ["rb", "wb", "rt", "wt"])
@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, pickle.dumps])
def test_a_file_cannot_be_copied(mode, duplicate):
    with acz.open(io.BytesIO(), mode) as file, pytest.raises(TypeError):
        duplicate(file)
