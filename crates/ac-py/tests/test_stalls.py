"""Timeouts, Ctrl-C and odd answers from the file underneath. See also test_like_lzma."""

import io
import os
import signal
import socket
import threading

import acz
import numpy as np
import pytest
from stalling import STALLS, Stalling, retried

# Long enough for threads to start.
DATA = np.random.default_rng(1).integers(0, 50, 5_000_000, np.uint8).tobytes()
PACKED = acz.compress(DATA, block_size=200_000)
RETRY_KINDS = (TimeoutError, BlockingIOError, InterruptedError)


@pytest.mark.parametrize("stall", STALLS)
@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("size", [-1, 300_000])
def test_reading_goes_on(stall, threads, size):
    file = acz.open(Stalling([70_000, 5, 70_000, stall], PACKED), threads=threads)
    assert b"".join(iter(lambda: retried(file.read, size), b"")) == DATA


@pytest.mark.parametrize("stall", [TimeoutError, KeyboardInterrupt, ConnectionResetError])
@pytest.mark.parametrize("threads", [1, 2])
def test_each_exception_of_the_source_is_raised_once(stall, threads):
    source = Stalling([70_000] * 30 + [stall], PACKED)
    file, raised = acz.open(source, threads=threads), 0
    while True:
        try:
            if not file.read(100_000):
                break
        except stall:
            raised += 1
    assert raised == source.stalls > 1


@pytest.mark.parametrize("calm_reads", range(12))
def test_seeking_goes_on(calm_reads):
    source = Stalling([100_000] * calm_reads + [TimeoutError] + [100_000] * 1000, PACKED, True)
    with acz.open(source) as file:
        for position in [0, 3_000_000, 1_000_000]:
            retried(file.seek, position)
            assert retried(file.read, 300_000) == DATA[position : position + 300_000]
    assert source.stalls == 1


@pytest.mark.parametrize("stall", STALLS)
@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("is_buffered", [False, True])
def test_writing_goes_on_from_where_tell_says(stall, threads, is_buffered):
    sink = Stalling([70_000, 5, 70_000, stall])
    target = io.BufferedWriter(sink) if is_buffered else sink
    file = acz.open(target, "w", block_size=200_000, threads=threads)
    while file.tell() < len(DATA):
        retried(lambda: file.write(DATA[file.tell() :]))
    retried(file.close)
    assert sink.inner.getvalue() == PACKED


@pytest.mark.parametrize("size", [100_000, len(DATA)])
@pytest.mark.parametrize("stall", STALLS)
def test_a_write_that_stalls_can_be_made_again(size, stall):
    sink = Stalling([70_000, 5, 70_000, stall])
    file = acz.open(sink, "w", block_size=200_000)
    for start in range(0, len(DATA), size):
        assert retried(file.write, DATA[start : start + size]) == size
    retried(file.close)
    assert sink.inner.getvalue() == PACKED


@pytest.mark.parametrize("asks", [False, True])
def test_after_ctrl_c_only_a_repeat_is_skipped(asks):
    sink = Stalling([50, KeyboardInterrupt] + [100_000] * 100)
    first, buffer = DATA[:5000], bytearray(DATA[:5000])
    with acz.open(sink, "w", block_size=1024) as file:
        with pytest.raises(KeyboardInterrupt):
            file.write(buffer)
        if asks:
            assert file.tell() == 5000
        else:
            buffer[2500] ^= 1
        file.write(buffer)
    assert acz.decompress(sink.inner.getvalue()) == first + buffer


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "iso2022_jp"])
@pytest.mark.parametrize("line_buffering", [False, True])
@pytest.mark.parametrize("stall", [TimeoutError, None])
def test_a_text_write_that_stalls_can_be_made_again(encoding, line_buffering, stall):
    sink, texts = Stalling([50, stall, 5000]), ["a" * 9000, "日本語\n", "b", "語\n" * 3000] * 3
    file = acz.open(sink, "wt", encoding=encoding, block_size=1024)
    file.reconfigure(line_buffering=line_buffering)
    for text in texts:
        retried(file.write, text)
    retried(file.flush)
    retried(file.buffer.close)
    assert acz.decompress(sink.inner.getvalue()).decode(encoding) == "".join(texts)


def test_a_first_text_write_that_ctrl_c_cut_off_can_be_made_again():
    sink, text = Stalling([50, KeyboardInterrupt] + [100_000] * 100), "text" * 5000
    with acz.open(sink, "wt", encoding="utf-16", block_size=1024) as file:
        retried(file.write, text)
    assert acz.decompress(sink.inner.getvalue()) == text.encode("utf-16")


def test_sockets_with_timeouts():
    near, far = socket.socketpair()
    near.settimeout(0.001)
    far.setblocking(False)
    with near, far, near.makefile("wb") as sink, far.makefile("rb") as source:
        writer, reader = acz.open(sink, "w"), acz.open(source, single_frame=True)
        stalls, data = 0, None
        while data is None:
            try:
                writer.write(DATA) if not writer.closed and not writer.tell() else writer.close()
            except TimeoutError:
                stalls += 1
            try:
                data = reader.read()
            except BlockingIOError:
                stalls += 1
    assert data == DATA
    assert stalls > 5


@pytest.fixture
def ctrl_c():
    """Under a shell's `&`, Python starts with SIGINT ignored."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


@pytest.mark.skipif(os.name != "posix", reason="it needs signals")
@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_in_a_read_from_a_pipe(threads, ctrl_c):
    source, sink = map(os.fdopen, os.pipe(), ["rb", "wb"])
    interrupted = threading.Event()

    def feed():
        with sink:
            sink.write(PACKED[:2_000_000])
            sink.flush()
            while not interrupted.wait(0.2):
                signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
            sink.write(PACKED[2_000_000:])

    thread = threading.Thread(target=feed)
    with source, acz.open(source, threads=threads) as file:
        with pytest.raises(KeyboardInterrupt):
            thread.start()
            file.read()
        interrupted.set()
        assert file.read() == DATA
    thread.join()


class Answering:
    """Takes everything, and gives an answer of its own."""

    def __init__(self, answer, stall=None):
        self.answer, self.stall, self.data = answer, stall, b""

    def write(self, data):
        if self.stall and self.data:
            self.data += data[:10]
            raise self.stall
        self.data += data
        return self.answer


@pytest.mark.parametrize("answer", [True, None, "done"])
def test_an_answer_that_is_no_count_means_all_written(answer):
    sink = Answering(answer)
    with acz.open(sink, "w", block_size=200_000) as file:
        file.write(DATA)
    assert sink.data == PACKED


@pytest.mark.parametrize("answer", [False, -1])
def test_an_answer_that_means_failure_is_an_error(answer):
    with pytest.raises(OSError, match=f"returned {answer}") as caught:
        acz.open(Answering(answer), "w")
    assert not isinstance(caught.value, RETRY_KINDS)


@pytest.mark.parametrize("stall", RETRY_KINDS)
def test_a_stall_after_an_unknown_number_of_bytes_is_final_and_invites_no_retry(stall):
    file = acz.open(Answering(None, stall), "w")
    for call in [lambda: file.write(DATA), lambda: file.write(b"more"), file.flush, file.close]:
        with pytest.raises(OSError, match="cut off") as caught:
            call()
        assert not isinstance(caught.value, RETRY_KINDS)
        assert isinstance(caught.value.__cause__, stall)
    assert file.closed
