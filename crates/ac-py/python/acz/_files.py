"""The .acz format, in the manner of the standard library's gzip and lzma."""

import builtins
import contextlib
import io
import os
from collections.abc import Sequence
from typing import IO, TYPE_CHECKING, Any, overload

from numpy.typing import DTypeLike

from . import _native
from ._arrays import Array, integer, optional
from ._buffers import as_bytes
from ._layouts import UNKNOWN, Layout, layout_of
from ._outputs import as_output, fill
from ._reading import Reading
from ._text_reading import TextReading
from ._text_writing import TextWriting
from ._writing import Writing

if TYPE_CHECKING:
    from typing_extensions import Buffer

# The library's default for `max_memory`.
_MAX_MEMORY = 16 << 30
_LARGEST = 2**64 - 1


def compressor_for(
    level: int,
    model: str | None,
    stride: int | None,
    block_size: int | None,
    threads: int,
    layout: Layout = UNKNOWN,
) -> _native.Compressor:
    level, threads = integer(level, "level", 1, 9), integer(threads, "threads")
    stride, block_size = optional(stride, "stride"), optional(block_size, "block_size")
    return _native.Compressor(level, model, stride, block_size, threads, *layout)


def decompressor_for(
    max_output: int | None,
    max_memory: int | None,
    threads: int,
    single_frame: bool = False,
    lent: int = 0,
) -> _native.Decompressor:
    """`lent` is the size of the caller's own output, which does not count as memory."""
    return _native.Decompressor(
        optional(max_output, "max_output", _LARGEST),
        min(memory_limit(max_memory) + lent, _LARGEST),
        integer(threads, "threads"),
        bool(single_frame),
    )


def memory_limit(max_memory: int | None) -> int:
    return _MAX_MEMORY if max_memory is None else integer(max_memory, "max_memory", 0, _LARGEST)


def is_path(file: Any, method: str, name: str) -> bool:
    """Whether `file` is a path. If not, it must have `method`."""
    if isinstance(file, str | bytes | os.PathLike):
        return True
    if not hasattr(file, method):
        raise TypeError(f"{name} must be a path or a binary file object")
    return False


def compress(
    data: Any,
    level: int = 3,
    *,
    model: str | None = None,
    stride: int | None = None,
    dtype: DTypeLike | None = None,
    shape: int | Sequence[int] | None = None,
    block_size: int | None = None,
    threads: int = 1,
) -> bytes:
    """Compresses a bytes-like object, or an array's bytes in C order, as the program acz does.

    `level` runs from 1, the fastest, to 9, the smallest. `model` is "auto", "static", "adaptive",
    "order1", "numeric", "lz" or "mix", in place of the level's. `stride` is the length of the
    data's records, if known. `threads=0` takes all cores; the bytes are the same.

    An array's type and shape are used to predict it. For raw bytes, give `dtype`, as for
    `numpy.dtype` or "bfloat16", and `shape` in C order. If they are wrong, that costs only size.
    Neither comes back from `decompress`: for that, see `save`.
    """
    source, layout = as_bytes(data), layout_of(data, dtype, shape)
    return compressor_for(level, model, stride, block_size, threads, layout).compress(source)


@overload
def decompress(
    data: Any,
    *,
    out: None = None,
    max_output: int | None = None,
    max_memory: int | None = None,
    threads: int = 1,
) -> bytes: ...
@overload
def decompress(
    data: Any,
    *,
    out: "Array | Buffer",
    max_output: int | None = None,
    max_memory: int | None = None,
    threads: int = 1,
) -> int: ...
def decompress(
    data: Any,
    *,
    out: Any = None,
    max_output: int | None = None,
    max_memory: int | None = None,
    threads: int = 1,
) -> bytes | int:
    """Decompresses one frame or several. It raises `DecodeError` for bad input.

    So it does for input that needs more than `max_output` or `max_memory` bytes, before taking
    them. By default they are unlimited and 16 GiB.

    With `out`, an array or a writable buffer, it fills that from the start in C order, and returns
    the number of bytes. If `out` is C-contiguous, there is no copy between, and it does not count
    as memory. One that is too small, read-only or of objects raises, and is left as it was. After
    damaged input it may hold anything.
    """
    if out is None:
        return decompressor_for(max_output, max_memory, threads).decompress(as_bytes(data))[0]
    output = as_output(out)
    data, lent = as_bytes(data), output.nbytes if output.flags.c_contiguous else 0
    if max_memory is not None:
        # Only the part that is filled is lent, or a large `out` would lift the limit.
        lent = min(lent, decompressor_for(max_output, _LARGEST, threads).measure(data))
    return fill(output, data, decompressor_for(max_output, max_memory, threads, lent=lent))


def decompress_frame(
    data: Any, *, max_output: int | None = None, max_memory: int | None = None, threads: int = 1
) -> tuple[bytes, int]:
    """Decompresses the frame that `data` starts with, whatever follows it.

    Returns its bytes, and the offset in `data` at which it ends. It is otherwise as `decompress`.
    """
    return decompressor_for(max_output, max_memory, threads, True).decompress(as_bytes(data))


def open(
    filename: Any,
    mode: str = "rb",
    level: int = 3,
    *,
    model: str | None = None,
    stride: int | None = None,
    dtype: DTypeLike | None = None,
    shape: int | Sequence[int] | None = None,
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
    `dtype` and `shape` describe all that will be written, and the first length may be -1.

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
    layout = layout_of(b"", dtype, shape)
    compressor = compressor_for(level, model, stride, block_size, threads, layout)
    decompressor = decompressor_for(max_output, max_memory, threads, single_frame)

    has_path = is_path(filename, "read" if mode[0] == "r" else "write", "filename")
    with contextlib.ExitStack() as on_failure:
        # A buffered write can be cut short by Ctrl-C, which would leave the frame unfinished.
        buffering = -1 if mode[0] == "r" else 0
        file = filename
        if has_path:
            file = on_failure.enter_context(builtins.open(filename, mode[0] + "b", buffering))
        stream: Any
        if mode[0] == "r" and "t" in mode:
            stream = TextReading(file, has_path, decompressor, encoding, errors, newline)
        elif mode[0] == "r":
            stream = Reading(file, has_path, decompressor)
        else:
            appends = "a" in mode or "a" in str(getattr(file, "mode", ""))
            continues_text = "t" in mode and appends and _holds_data(file, has_path)
            stream = Writing(file, has_path, compressor, bool(flush_ends_block), threads != 1)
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
