"""The .acz format, in the manner of the standard library's gzip and lzma."""

import builtins
import io
import os
import sys
import threading
from typing import IO, Any

import numpy as np

from . import _native
from ._arrays import Array, integer, optional

# A long write goes in pieces, which bounds its memory and lets Ctrl-C through.
_PIECE = 1 << 22


def _as_bytes(data: Any) -> Array:
    if isinstance(data, np.ndarray):
        if data.dtype.hasobject:
            raise TypeError("an array of objects has no bytes to compress")
        return np.ascontiguousarray(data).reshape(-1).view(np.uint8)
    view = memoryview(data)
    return np.frombuffer(view if view.c_contiguous else view.tobytes(), np.uint8)


def _compressor(
    level: int, model: str | None, stride: int | None, block_size: int | None, threads: int
) -> _native.Compressor:
    level, threads = integer(level, "level", 1, 9), integer(threads, "threads")
    return _native.Compressor(
        level, model, optional(stride, "stride"), optional(block_size, "block_size"), threads
    )


def _decompressor(
    max_output: int | None, max_memory: int | None, threads: int
) -> _native.Decompressor:
    return _native.Decompressor(
        optional(max_output, "max_output", 2**64 - 1),
        optional(max_memory, "max_memory", 2**64 - 1),
        integer(threads, "threads"),
    )


def compress(
    data: Any,
    level: int = 3,
    *,
    model: str | None = None,
    stride: int | None = None,
    block_size: int | None = None,
    threads: int = 1,
) -> bytes:
    """Compresses a bytes-like object, or an array's bytes in C order, as the program acz does.

    `level` runs from 1, the fastest, to 9, the smallest. `model` is "auto", "static", "adaptive",
    "order1" or "mix", in place of the level's. `stride` is the length of the data's records, if
    known. `threads=0` takes all cores; the bytes are the same.
    """
    return _compressor(level, model, stride, block_size, threads).compress(_as_bytes(data))


def decompress(
    data: Any, *, max_output: int | None = None, max_memory: int | None = None, threads: int = 1
) -> bytes:
    """Decompresses one frame or several. It raises `DecodeError` for bad input.

    So it does for input that needs more than `max_output` or `max_memory` bytes, before taking
    them. By default they are unlimited and 16 GiB.
    """
    return _decompressor(max_output, max_memory, threads).decompress(_as_bytes(data))


def open(
    filename: Any,
    mode: str = "rb",
    level: int = 3,
    *,
    model: str | None = None,
    stride: int | None = None,
    block_size: int | None = None,
    max_output: int | None = None,
    max_memory: int | None = None,
    threads: int = 1,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> IO[Any]:
    """Opens an .acz file by its path, or over a binary file object, which it leaves open.

    `mode` is "r", "w", "x" or "a", and then "b" (the default) or "t". When reading, `seek`
    decodes only the block that it lands in. The options are those of `compress` and `decompress`.
    """
    if mode[:1] not in ("r", "w", "x", "a") or mode[1:] not in ("", "b", "t"):
        raise ValueError(f"invalid mode: {mode!r}")
    if "t" in mode:
        # A bad option has to show before a file is opened, and so emptied.
        io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)
    elif (encoding, errors, newline) != (None, None, None):
        raise ValueError("encoding, errors and newline need a text mode")
    compressor = _compressor(level, model, stride, block_size, threads)
    decompressor = _decompressor(max_output, max_memory, threads)

    is_path = isinstance(filename, str | bytes | os.PathLike)
    if not is_path and not hasattr(filename, "read" if mode[0] == "r" else "write"):
        raise TypeError("filename must be a path or a binary file object")
    # A buffered write can be cut short by Ctrl-C, which would leave the frame unfinished.
    buffering = -1 if mode[0] == "r" else 0
    file = builtins.open(filename, mode[0] + "b", buffering) if is_path else filename  # noqa: SIM115
    stream: Any
    if mode[0] == "r":
        stream = io.BufferedReader(_Reading(file, is_path, decompressor), 1 << 16)
    else:
        stream = _Writing(file, is_path, compressor.writer(file))
    if "t" in mode:
        # Text held back up there is lost if the garbage collector closes the stream first.
        stream = io.TextIOWrapper(stream, encoding, errors, newline, write_through=True)
    opened: IO[Any] = stream
    return opened


class _Reading(io.RawIOBase):
    """Reads straight through until the first seek, so that a pipe or a cut file needs no index."""

    def __init__(
        self, file: IO[bytes], owns_file: bool, decompressor: _native.Decompressor
    ) -> None:
        self._file, self._owns_file, self._decompressor = file, owns_file, decompressor
        self._start = file.tell() if hasattr(file, "seekable") and file.seekable() else None
        self._reader = decompressor.reader(file, None)
        self._is_indexed, self._position = False, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._start is not None

    def tell(self) -> int:
        return self._position

    def readinto(self, buffer: Any) -> int:
        view = memoryview(buffer).cast("B")
        data = self._read(len(view))
        view[: len(data)] = data
        return len(data)

    def readall(self) -> bytes:
        return b"".join(iter(lambda: self._read(sys.maxsize), b""))

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if self._start is None:
            raise io.UnsupportedOperation("the underlying file cannot seek")
        if not self._is_indexed:
            resume = self._file.tell()
            try:
                self._reader = self._decompressor.reader(self._file, self._start)
            except BaseException:
                self._file.seek(resume)
                raise
            self._is_indexed = True
            self._reader.seek(self._position, False)
        offset += self._position if whence == io.SEEK_CUR else 0
        self._position = self._reader.seek(offset, whence == io.SEEK_END)
        return self._position

    def close(self) -> None:
        super().close()
        if self._owns_file:
            self._file.close()

    def _read(self, most: int) -> bytes:
        data = self._reader.read(most)
        self._position += len(data)
        return data


class _Writing(io.BufferedIOBase):
    def __init__(self, file: IO[bytes], owns_file: bool, writer: _native.Writer) -> None:
        self._file, self._owns_file, self._writer = file, owns_file, writer
        self._position, self._lock = 0, threading.RLock()
        # This writes the header. It also loads NumPy's C interface, which cannot be done at exit.
        writer.write(np.empty(0, np.uint8))

    def writable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def write(self, data: Any) -> int:
        flat = _as_bytes(data)
        with self._lock:
            for start in range(0, len(flat) or 1, _PIECE):
                piece = flat[start : start + _PIECE]
                self._writer.write(piece)
                self._position += len(piece)
        return len(flat)

    def flush(self) -> None:
        """Ends the block, so that all data so far can be decoded."""
        with self._lock:
            self._writer.flush()

    def close(self) -> None:
        with self._lock:
            if self.closed:
                return
            try:
                self._writer.finish()
            finally:
                super().close()
                if self._owns_file:
                    self._file.close()
