"""Signals that arrive while a file is busy computing, at whatever moment."""

import codecs
import contextlib
import io
import signal

import acz
import numpy as np
import pytest

pytestmark = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="it needs a timer")

PIECE = np.random.default_rng(1).integers(0, 50, 1 << 16, np.uint8).tobytes()
LINES = [f"línea {number}\n" for number in range(200_000)]
DELAYS = [0.001 * 1.5**step for step in range(10)]


class Stop(Exception):
    pass


def stop():
    raise Stop


@contextlib.contextmanager
def alarm(delay, handler):
    old = signal.signal(signal.SIGALRM, lambda *_: handler())
    try:
        with contextlib.suppress(Stop):
            signal.setitimer(signal.ITIMER_REAL, delay)
            yield
            signal.setitimer(signal.ITIMER_REAL, 0)
    finally:
        signal.signal(signal.SIGALRM, old)


@pytest.mark.parametrize("action", ["close", "flush", "write", "tell"])
def test_a_handler_may_use_the_file_and_raise(tmp_path, action):
    def handler():
        getattr(file, action)(*[PIECE] * (action == "write"))
        stop()

    for delay in DELAYS[3:]:
        with acz.open(tmp_path / "file", "w") as file, alarm(delay, handler):
            while True:
                file.write(PIECE)
        data = acz.decompress((tmp_path / "file").read_bytes())
        assert data == PIECE * (len(data) // len(PIECE))


@pytest.mark.parametrize("method", ["read", "readlines"])
@pytest.mark.parametrize("mode", ["rb", "rt"])
def test_reading_everything_can_be_made_again(method, mode):
    options = {"encoding": "utf-8"} if mode == "rt" else {}
    packed = acz.compress("".join(LINES).encode())
    expected = getattr(acz.open(io.BytesIO(packed), mode, **options), method)()
    outcomes = []
    for delay in DELAYS:
        read, results = getattr(acz.open(io.BytesIO(packed), mode, **options), method), []
        with alarm(delay, stop):
            results.append(read())
        outcomes.append((results or [read()]) == [expected])
    # A signal can fall after the read has returned, and before its result is stored.
    assert sum(outcomes) >= len(DELAYS) - 1


def test_text_that_an_interrupt_takes_is_missed():
    # An error handler runs inside the decoder, as a signal handler can.
    codecs.register_error("stop", lambda error: stop())
    file = acz.open(
        io.BytesIO(acz.compress(b"a" * 99_999 + b"\xff")), "rt", encoding="ascii", errors="stop"
    )
    with pytest.raises(Stop):
        file.readline()
    with pytest.raises(OSError, match="text was lost"):
        file.readline()
    file.seek(0)
    assert file.read(5) == "aaaaa"
