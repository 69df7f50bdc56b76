"""A binary file that compresses."""

import io
import os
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
_STALLS = (BlockingIOError, TimeoutError, InterruptedError)
_INTERRUPTS = (KeyboardInterrupt, SystemExit)


def _harmless(file: object) -> tuple[type[BaseException], ...]:
    """The exceptions after which `file.write` has taken nothing."""
    module = type(file).__module__.partition(".")[0]
    if module == "socket":
        # It is written in Python, where Ctrl-C can fall after the bytes have gone.
        return _STALLS
    # The standard library's other files write in several steps, and do not tell which failed.
    is_layered = module in sys.stdlib_module_names and not isinstance(file, io.RawIOBase)
    return () if is_layered else _STALLS + _INTERRUPTS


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
        custody = Custody()
        # Its buffer would hide how much a write that fails has taken.
        target = file.raw if type(file) is io.BufferedWriter else file

        def prepare() -> None:
            if target is not file:
                file.flush()
            custody.take_turn()

        writer = compressor.writer(target, _harmless(target), prepare, flush_ends_block)
        # This loads NumPy's C interface, which cannot be done at exit.
        writer.write(np.empty(0, np.uint8), True)
        self._writer, self._custody, self._is_threaded = writer, custody, is_threaded
        self._is_exposed = False
        # No write is under way or has been cut off, and there has been no fork since the last.
        self._is_calm = True
        self._interrupted: tuple[int, object] | None = None
        super().__init__(file, owns_file)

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
        return (self._is_calm and self._writer.stage(data)) or self._write(as_bytes(data))

    def _write(self, flat: bytes | Array) -> int:
        with self._lock:
            self._is_calm = False
            if self._custody.is_inherited:
                self._inherit()
            done = self._taken_before(flat) if self._interrupted else 0
            start = self._writer.position() - done
            try:
                self._interrupted = None
                if len(flat) <= _PIECE and not done:
                    self._writer.write(flat, False)
                else:
                    self._write_pieces(np.frombuffer(flat, np.uint8)[done:])
            except BaseException:
                if taken := self._writer.position() - start:
                    self._interrupted = taken, _fingerprint(flat, taken)
                raise
            self._is_calm = True
        return len(flat)

    def flush(self) -> None:
        """Ends the block, so that all data so far can be decoded, unless that was turned off."""
        if hasattr(self, "_lock"):
            with self._lock:
                if not self.closed and self._is_ours():
                    self._writer.flush()
                    self._flush_file()

    def close(self) -> None:
        """Ends the frame. After a stall or Ctrl-C the file is still open, for another try."""
        # If `__init__` has failed, there is nothing to close.
        if not hasattr(self, "_lock"):
            return
        with self._lock:
            if self.closed:
                return
            try:
                self._finish()
            except _STALLS + _INTERRUPTS:
                if self._writer.has_failed():
                    self._release()
                raise
            except BaseException:
                self._release()
                raise
            self._release()

    def read(self, size: int | None = -1) -> NoReturn:
        self._refuse("reading")

    read1 = readline = peek = read

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> NoReturn:
        self._refuse("seeking")

    def before_fork(self) -> None:
        self._custody.share()

    def after_fork(self) -> None:
        super().after_fork()
        self._custody.is_inherited, self._is_calm = True, False

    def _write_pieces(self, data: Array) -> None:
        for start in range(0, len(data) or 1, _PIECE):
            self._writer.write(data[start : start + _PIECE], start > 0)

    def _taken_before(self, data: bytes | Array) -> int:
        """If `data` is that of the write which was interrupted, how much of it that has taken."""
        taken, fingerprint = self._interrupted or (0, None)
        return taken if _fingerprint(data, taken) == fingerprint else 0

    def _finish(self) -> None:
        # A parent that has left the writing to a child has nothing to add.
        if not self._is_ours() or (self._custody.is_outdated() and not self._writer.position()):
            return
        size = self._writer.finish()
        self._flush_file()
        is_new = self._is_exposed and self._owns_file and "a" not in self._file.mode
        if is_new and os.fstat(self._file.fileno()).st_size > size:
            raise OSError("the file is damaged: something wrote to fileno(), past the compressor")

    def _flush_file(self) -> None:
        if hasattr(self._file, "flush"):
            self._file.flush()

    def _release(self) -> None:
        self._writer.close()
        super()._release()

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
