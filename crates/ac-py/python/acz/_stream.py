"""What files for reading and for writing have in common."""

import io
import os
import threading
import weakref
from typing import IO, Any, NoReturn

from . import _native


class _Nameless(ValueError, AttributeError):
    """What lzma raises for the name of a closed file: before Python 3.13, and since."""


class Stream(io.BufferedIOBase):
    """It is no `BufferedReader` or `BufferedWriter`, or NumPy would take its descriptor.

    A file left open may be closed so late that Python has cleared its built-ins and every module.
    So `flush` and `close` use neither on their way to a whole frame.
    """

    # The inherited property is slow. If `__init__` fails, the finalizer finds nothing to close.
    closed = True

    def __init__(
        self, native: _native.Reader | _native.Writer, file: IO[bytes], owns_file: bool
    ) -> None:
        self._native, self._file, self._owns_file = native, file, owns_file
        self._lock, self.closed = threading.RLock(), False
        _streams.add(self)

    @property
    def name(self) -> Any:
        """The name of the compressed file."""
        if self.closed:
            raise _Nameless("I/O operation on closed file")
        return self._file.name

    def fileno(self) -> int:
        """The descriptor of the compressed file."""
        self._check_open()
        if not hasattr(self._file, "fileno"):
            raise io.UnsupportedOperation("the underlying file has no descriptor")
        return self._file.fileno()

    def readable(self) -> bool:
        self._check_open()
        return False

    def writable(self) -> bool:
        self._check_open()
        return False

    def seekable(self) -> bool:
        self._check_open()
        return False

    def __reduce_ex__(self, protocol: object) -> NoReturn:
        # A shallow copy would close the file under the original.
        raise TypeError("an open file cannot be copied or pickled")

    def _before_fork(self) -> None:
        """Runs in the parent."""

    def _after_fork(self) -> None:
        """Runs in the child, where a thread that held the lock is no more."""
        self._lock = threading.RLock()

    def _check_open(self) -> None:
        if self.closed:
            raise ValueError("I/O operation on closed file")

    def _refuse(self, what: str) -> NoReturn:
        self._check_open()
        raise io.UnsupportedOperation(f"the file is not open for {what}")

    def _release(self) -> None:
        self.closed = True
        self._native.close()
        if self._owns_file:
            self._file.close()


class _Streams:
    """The streams that are alive. Unlike a `WeakSet`, it can be listed while other threads add."""

    def __init__(self) -> None:
        self._references: set[weakref.ref[Stream]] = set()

    def add(self, stream: Stream) -> None:
        self._references.add(weakref.ref(stream, self._references.discard))

    def before_fork(self) -> None:
        for stream in self._open():
            stream._before_fork()

    def after_fork(self) -> None:
        for stream in self._open():
            stream._after_fork()

    def _open(self) -> list[Stream]:
        streams = (reference() for reference in self._references.copy())
        return [stream for stream in streams if stream is not None and not stream.closed]


_streams = _Streams()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_streams.before_fork, after_in_child=_streams.after_fork)
