"""A binary file that decompresses."""

import io
import operator
import sys
from typing import IO, Any, NoReturn

import numpy as np

from . import _native
from ._buffers import holds_objects
from ._stream import Stream

# The most that `peek` gives, and `read1` unasked.
_GLANCE = 1 << 16


def _limit(size: int | None) -> int:
    return sys.maxsize if size is None or operator.index(size) < 0 else size


def _has_read1(file: object) -> bool:
    """Whether `read1` may stand in for `read`, which a subclass may have changed alone."""
    for namespace in [getattr(file, "__dict__", {}), *map(vars, type(file).__mro__)]:
        if "read" in namespace:
            return "read1" in namespace
    return False


class Reading(Stream):
    """A read that raises has taken nothing, so it can be made again."""

    mode = "rb"

    def __init__(
        self, file: IO[bytes], owns_file: bool, decompressor: _native.Decompressor
    ) -> None:
        self._is_seekable = hasattr(file, "seekable") and bool(file.seekable())
        start = file.tell() if self._is_seekable else 0
        self._reader = decompressor.reader(file, _has_read1(file), start)
        super().__init__(self._reader, file, owns_file)

    def readable(self) -> bool:
        self._check_open()
        return True

    def seekable(self) -> bool:
        self._check_open()
        return self._is_seekable

    def read(self, size: int | None = -1) -> bytes:
        if data := self._reader.ready_bytes(size):
            return data
        with self._lock:
            return self._reader.read(_limit(size))

    def readline(self, size: int | None = -1) -> bytes:
        if size == -1 and (line := self._reader.ready_line()):
            return line
        with self._lock:
            return self._reader.readline(_limit(size))

    def __next__(self) -> bytes:
        if line := self._reader.ready_line() or self.readline():
            return line
        raise StopIteration

    def readlines(self, hint: int | None = -1) -> list[bytes]:
        with self._lock:
            data = self.read(hint or None)
            try:
                data += self.readline()
                return io.BytesIO(data).readlines()
            except BaseException:
                self._reader.unread(data)
                raise

    def peek(self, size: int = -1) -> bytes:
        """Some of the bytes to come, and at least one unless the data has ended."""
        with self._lock:
            return self._reader.peek(_GLANCE)

    def read1(self, size: int | None = -1) -> bytes:
        size = _GLANCE if size is None or size < 0 else size
        with self._lock:
            return self._reader.read(min(size, self._ready()) if size else 0)

    def readinto(self, buffer: Any) -> int:
        is_short = type(buffer) is bytearray and len(buffer) < 4096
        if is_short and (data := self._reader.ready_bytes(len(buffer))):
            buffer[:] = data
            return len(data)
        with self._lock:
            return self._reader.readinto(_writable(buffer))

    def readinto1(self, buffer: Any) -> int:
        output = _writable(buffer)
        with self._lock:
            return self._reader.readinto(output[: len(output) and self._ready()])

    def tell(self) -> int:
        self._check_open()
        return self._reader.position()

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        """Goes to `offset`, or to the nearest end of the data, and returns the position."""
        if not self.seekable():
            raise io.UnsupportedOperation("the underlying file cannot seek")
        if whence not in (io.SEEK_SET, io.SEEK_CUR, io.SEEK_END):
            raise ValueError(f"invalid whence: {whence!r}")
        with self._lock:
            offset = operator.index(offset) + (self.tell() if whence == io.SEEK_CUR else 0)
            return self._reader.seek(max(-(2**64), min(offset, 2**64)), whence == io.SEEK_END)

    def write(self, data: Any) -> NoReturn:
        self._refuse("writing")

    def flush(self) -> None:
        """Does nothing."""

    def close(self) -> None:
        if not self.closed:
            with self._lock:
                self._release()

    # In 0.1.0 this was a `BufferedReader`, with a raw file under it. Now it is both.
    @property
    def raw(self) -> Any:
        return self

    def detach(self) -> Any:
        return self

    def readall(self) -> bytes:
        return self.read()

    def _ready(self) -> int:
        """How many bytes are in hand, after waiting for some if there are none."""
        self._reader.peek(0)
        return self._reader.ready()


def _writable(buffer: Any) -> Any:
    view = memoryview(buffer)
    if view.readonly or not view.c_contiguous or holds_objects(view):
        raise TypeError("the buffer must be writable, contiguous and not of objects")
    return np.frombuffer(view, np.uint8)
