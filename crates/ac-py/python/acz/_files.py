"""The .acz format, in the manner of the standard library's gzip and lzma."""

import builtins
import contextlib
import io
import os
from typing import IO, Any

from . import _native
from ._arrays import integer, optional
from ._buffers import as_bytes
from ._reading import Reading
from ._text_reading import TextReading
from ._text_writing import TextWriting
from ._writing import Writing


def _compressor(
    level: int, model: str | None, stride: int | None, block_size: int | None, threads: int
) -> _native.Compressor:
    level, threads = integer(level, "level", 1, 9), integer(threads, "threads")
    return _native.Compressor(
        level, model, optional(stride, "stride"), optional(block_size, "block_size"), threads
    )


def _decompressor(
    max_output: int | None, max_memory: int | None, threads: int, single_frame: bool = False
) -> _native.Decompressor:
    return _native.Decompressor(
        optional(max_output, "max_output", 2**64 - 1),
        optional(max_memory, "max_memory", 2**64 - 1),
        integer(threads, "threads"),
        bool(single_frame),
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
    return _compressor(level, model, stride, block_size, threads).compress(as_bytes(data))


def decompress(
    data: Any, *, max_output: int | None = None, max_memory: int | None = None, threads: int = 1
) -> bytes:
    """Decompresses one frame or several. It raises `DecodeError` for bad input.

    So it does for input that needs more than `max_output` or `max_memory` bytes, before taking
    them. By default they are unlimited and 16 GiB.
    """
    return _decompressor(max_output, max_memory, threads).decompress(as_bytes(data))[0]


def decompress_frame(
    data: Any, *, max_output: int | None = None, max_memory: int | None = None, threads: int = 1
) -> tuple[bytes, int]:
    """Decompresses the frame that `data` starts with, whatever follows it.

    Returns its bytes, and the offset in `data` at which it ends. It is otherwise as `decompress`.
    """
    return _decompressor(max_output, max_memory, threads, True).decompress(as_bytes(data))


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
    single_frame: bool = False,
    flush_ends_block: bool = True,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> IO[Any]:
    """Opens an .acz file by its path, or over a binary file object, which it leaves open.

    `mode` is "r", "w", "x" or "a", and then "b" (the default) or "t". When reading, `seek`
    decodes only the block that it lands in. The options are those of `compress` and `decompress`.

    With `single_frame`, the data ends with the first frame. A read that meets that end leaves a
    file object just after the frame.
    Without `flush_ends_block`, `flush` writes only the blocks that are full, and costs no size.
    """
    if mode[:1] not in ("r", "w", "x", "a") or mode[1:] not in ("", "b", "t"):
        raise ValueError(f"invalid mode: {mode!r}")
    if "t" in mode:
        # A bad option has to show before a file is opened, and so emptied.
        io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)
    elif (encoding, errors, newline) != (None, None, None):
        raise ValueError("encoding, errors and newline need a text mode")
    compressor = _compressor(level, model, stride, block_size, threads)
    decompressor = _decompressor(max_output, max_memory, threads, single_frame)

    is_path = isinstance(filename, str | bytes | os.PathLike)
    if not is_path and not hasattr(filename, "read" if mode[0] == "r" else "write"):
        raise TypeError("filename must be a path or a binary file object")
    with contextlib.ExitStack() as on_failure:
        # A buffered write can be cut short by Ctrl-C, which would leave the frame unfinished.
        buffering = -1 if mode[0] == "r" else 0
        file = filename
        if is_path:
            file = on_failure.enter_context(builtins.open(filename, mode[0] + "b", buffering))
        stream: Any
        if mode[0] == "r" and "t" in mode:
            stream = TextReading(file, is_path, decompressor, encoding, errors, newline)
        elif mode[0] == "r":
            stream = Reading(file, is_path, decompressor)
        else:
            appends = "a" in mode or "a" in str(getattr(file, "mode", ""))
            continues_text = "t" in mode and appends and _holds_data(file, is_path)
            stream = Writing(file, is_path, compressor, bool(flush_ends_block), threads != 1)
            if "t" in mode:
                stream = TextWriting(stream, continues_text, encoding, errors, newline)
        on_failure.pop_all()
    opened: IO[Any] = stream
    return opened


def _holds_data(file: IO[bytes], has_path: bool) -> bool:
    """Whether a file that is being appended to has more than empty frames."""
    if not (hasattr(file, "seekable") and file.seekable() and file.tell()):
        return False
    with contextlib.suppress(OSError, _native.DecodeError):
        if has_path:
            # The limit refuses the first block before it is decoded.
            with open(file.name, max_output=0) as earlier:
                return bool(earlier.read(1))
    return True
