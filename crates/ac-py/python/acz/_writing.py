"""A binary file that compresses."""

import io
import sys
import zlib
from typing import IO, Any, NoReturn

import numpy as np

from . import _native
from ._arrays import Array, warn
from ._buffers import as_bytes
from ._custody import Custody
from ._stream import Stream

# A long write goes in pieces, which bounds its memory and lets Ctrl-C through.
_PIECE = 1 << 22
STALLS = (BlockingIOError, TimeoutError, InterruptedError)
_INTERRUPTS = (KeyboardInterrupt, SystemExit)


def _harmless(file: object) -> tuple[type[BaseException], ...]:
    """The exceptions after which `file.write` has taken nothing."""
    module = type(file).__module__.partition(".")[0]
    if module == "socket":
        # It is written in Python, where Ctrl-C can fall after the bytes have gone.
        return STALLS
    # The standard library's other files write in several steps, and do not tell which failed.
    is_layered = module in sys.stdlib_module_names and not isinstance(file, io.RawIOBase)
    return () if is_layered else STALLS + _INTERRUPTS


def _fingerprint(data: bytes | Array, taken: int) -> tuple[int, int, int]:
    """It leaves out the middle of a long write, since Ctrl-C is waiting."""
    view = memoryview(data)[:taken]  # type: ignore[arg-type, unused-ignore]
    return len(data), zlib.crc32(view[:_PIECE]), zlib.crc32(view[-_PIECE:])


class Writing(Stream):
    """A call that raises a stall or Ctrl-C can be made again.

    A stall waits for the next call once data has been taken. Ctrl-C cannot, so the write that it
    cuts off is known again if it is repeated, and goes on from where it was.
    """

    mode = "wb"

    def __init__(
        self,
        file: IO[bytes],
        owns_file: bool,
        compressor: _native.Compressor,
        flush_ends_block: bool,
        is_threaded: bool,
    ) -> None:
        # A buffer would hide how much a write that fails has taken.
        target, buffered = (file.raw, file) if type(file) is io.BufferedWriter else (file, None)
        self._writer = compressor.writer(target, _harmless(target), buffered, flush_ends_block)
        # This loads NumPy's C interface, which cannot be done at exit.
        self._writer.take(np.empty(0, np.uint8))
        self._custody, self._is_threaded = Custody(), is_threaded
        self._can_flush, self._is_exposed = hasattr(file, "flush"), False
        # No write is under way or has been cut off, and there has been no fork since the last.
        self._is_calm = True
        self._interrupted: tuple[int, object] | None = None
        super().__init__(self._writer, file, owns_file)

    def writable(self) -> bool:
        self._check_open()
        return True

    def fileno(self) -> int:
        self._is_exposed = True
        return super().fileno()

    def tell(self) -> int:
        self._check_open()
        # The caller now knows how far an interrupted write came.
        self._interrupted = None
        return self._writer.position()

    def write(self, data: Any) -> int:
        if type(data) is not bytes:
            data = as_bytes(data)
        return (self._is_calm and self._writer.stage(data)) or self._write(data)

    def flush(self) -> None:
        """Ends the block, so that all data so far can be decoded, unless that was turned off."""
        with self._lock:
            if not self.closed and self._is_ours():
                self._writer.flush()
                self._send()
                self._flush_file()

    def close(self) -> None:
        """Ends the frame. After a stall or Ctrl-C the file is still open, for another try."""
        with self._lock:
            if self.closed:
                return
            try:
                self._finish()
            except BaseException as error:
                if self.closed or not self._can_go_on(error):
                    self._release()
                raise
            self._release()

    def read(self, size: int | None = -1) -> NoReturn:
        self._refuse("reading")

    read1 = readline = peek = read

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> NoReturn:
        self._refuse("seeking")

    def _before_fork(self) -> None:
        self._custody.share()

    def _after_fork(self) -> None:
        super()._after_fork()
        self._custody.is_inherited, self._is_calm = True, False

    def _write(self, data: bytes | Array) -> int:
        with self._lock:
            self._is_calm = False
            if self._custody.is_inherited:
                self._inherit()
            self._check_open()
            self._send()
            if len(data):
                self._take(data)
            self._is_calm = not self._interrupted
        return len(data)

    def _take(self, data: bytes | Array) -> None:
        done = self._taken_before(data)
        start = self._writer.position() - done
        view = data if len(data) <= _PIECE and not done else np.frombuffer(data, np.uint8)
        try:
            self._interrupted = None
            for offset in range(done, len(data), _PIECE):
                self._writer.take(view[offset : offset + _PIECE])
                self._send(defers=True)
        except BaseException:
            if taken := self._writer.position() - start:
                self._interrupted = taken, _fingerprint(data, taken)
            raise

    def _send(self, defers: bool = False) -> None:
        while self._writer.is_behind():
            self._custody.take_turn()
            if not self._writer.send(defers):
                break

    def _taken_before(self, data: bytes | Array) -> int:
        """If `data` is that of the write which was interrupted, how much of it that has taken."""
        if not self._interrupted:
            return 0
        taken, fingerprint = self._interrupted
        return taken if _fingerprint(data, taken) == fingerprint else 0

    def _finish(self) -> None:
        # A parent that has left all the writing to a child has nothing to add.
        is_done = self._custody.is_finished_elsewhere() and not self._writer.position()
        if is_done or not self._is_ours():
            return
        self._writer.finish()
        self._send()
        if self.closed:  # By a signal handler.
            return
        self._custody.mark_finished()
        self._flush_file()
        is_new = self._is_exposed and self._owns_file and "a" not in self._file.mode
        if is_new and self._file.seekable() and self._file.tell() > self._writer.total_sent():
            raise OSError("the file is damaged: something wrote to fileno(), past the compressor")

    def _can_go_on(self, error: BaseException) -> bool:
        if self._writer.has_failed() or self._custody.is_outdated():
            return False
        return self._writer.is_behind() or isinstance(error, STALLS + _INTERRUPTS)

    def _flush_file(self) -> None:
        if self._can_flush and not self.closed:
            self._file.flush()

    def _is_ours(self, is_patient: bool = False) -> bool:
        """Whether the frame is this process's to write, as it may not be in a forked child."""
        if self._custody.is_inherited:
            try:
                self._file.fileno()
            except (AttributeError, OSError, ValueError):
                # It lies in memory, so the child has a copy of its own.
                self._custody.take_over(is_shared=False)
            else:
                if self._custody.is_orphaned(is_patient):
                    self._custody.take_over()
        return not self._custody.is_inherited

    def _inherit(self) -> None:
        is_unused = not (
            self._writer.position() or self._is_threaded or self._custody.is_outdated()
        )
        if self._is_ours(is_patient=not is_unused):
            return
        if not is_unused:
            raise OSError("the file belongs to the process from which this one was forked")
        warn("the file was opened before a fork, and only one process can write to it")
        self._custody.take_over()
