"""A binary file that compresses."""

import io
import os
import sys
from typing import IO, Any, NoReturn

import numpy as np

from . import _native
from ._arrays import warn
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


class Writing(Stream):
    """A call that raises a stall has taken nothing, so it can be made again."""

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
        self._is_exposed = self._is_released = False
        super().__init__(file, owns_file)

    def writable(self) -> bool:
        self._check_open()
        return True

    def fileno(self) -> int:
        self._is_exposed = True
        return super().fileno()

    def tell(self) -> int:
        self._check_open()
        return self._writer.position()

    def write(self, data: Any) -> int:
        flat = data if type(data) is bytes else as_bytes(data)
        size = len(flat)
        with self._lock:
            if self._custody.is_inherited:
                self._inherit()
            if size <= _PIECE:
                self._writer.write(flat, False)
            else:
                array = np.frombuffer(flat, np.uint8)
                for start in range(0, size, _PIECE):
                    self._writer.write(array[start : start + _PIECE], start > 0)
        return size

    def flush(self) -> None:
        """Ends the block, so that all data so far can be decoded, unless that was turned off."""
        if hasattr(self, "_lock"):
            with self._lock:
                if not self._is_released and self._is_ours():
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
        self._custody.is_inherited = True

    def _finish(self) -> None:
        # A parent that has left the writing to a child has nothing to add.
        if not self._is_ours() or (self._custody.is_outdated() and not self.tell()):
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
        self._is_released = True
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
        is_unused = not (self.tell() or self._is_threaded or self._custody.is_outdated())
        if self._is_ours(is_patient=not is_unused):
            return
        if not is_unused:
            raise OSError("the file belongs to the process from which this one was forked")
        warn("the file was opened before a fork, and only one process can write to it")
        self._custody.take_over()
