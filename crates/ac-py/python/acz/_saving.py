"""Arrays in files: a .npy inside an .acz."""

import contextlib
import io
from collections.abc import Iterator
from typing import IO, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _files
from ._arrays import Array, as_array
from ._buffers import bytes_in, opaque
from ._native import DecodeError
from ._npy import Header, header_for, read_header
from ._replacing import replacing
from ._writing import Writing

# The most that is copied at once.
_PIECE = 1 << 22
# Past this size, a header's claim is checked before memory is taken for it.
_TRUSTED = 1 << 24


def save(file: Any, array: ArrayLike, level: int = 3, *, threads: int = 1) -> None:
    """Writes an array as a compressed .npy, to a path or to a binary file object.

    The path is taken as it is, and a file there is replaced only once the new one is whole.
    Nothing is pickled, so an array of objects raises `TypeError`. .npy has no name for bfloat16,
    which loads as a void type: take `.view(ml_dtypes.bfloat16)`. The options are as in `compress`.
    """
    compressor = _files.compressor_for(level, None, None, None, threads)
    array = as_array(array)
    if array.dtype.hasobject:
        raise TypeError("an array of objects cannot be saved")
    is_fortran = array.flags.f_contiguous and not array.flags.c_contiguous
    header = header_for(array, is_fortran)
    is_path = _files.is_path(file, "write", "file")
    with replacing(file) if is_path else contextlib.nullcontext(file) as output:
        stream = Writing(output, False, compressor, True, threads != 1)
        try:
            stream.write(header)
            if array.nbytes:
                for piece in _pieces(opaque(array.T if is_fortran else array)):
                    stream.write(piece)
            stream.close()
        finally:
            # Closing would end the frame, and so make a part look whole.
            stream._release()


def _pieces(array: Array) -> Iterator[Array]:
    """Views that cover `array` in C order, each contiguous or small enough to copy."""
    if array.flags.c_contiguous or array.nbytes <= _PIECE:
        yield array
    elif rows := _PIECE * len(array) // array.nbytes:
        for start in range(0, len(array), rows):
            yield array[start : start + rows]
    else:
        for row in range(len(array)):
            yield from _pieces(array[row, ...])


def load(
    file: Any, *, max_output: int | None = None, max_memory: int | None = None, threads: int = 1
) -> Array:
    """Reads the array in a compressed .npy, from a path or from a binary file object.

    It raises `DecodeError` if the file is damaged, holds more or less than one array, or holds
    pickled objects. The options are those of `decompress`: the array and the decoder may each
    take `max_memory`.
    """
    is_path = _files.is_path(file, "read", "file")
    with open(file, "rb") if is_path else contextlib.nullcontext(file) as source:
        start = source.tell() if hasattr(source, "seekable") and source.seekable() else None
        limits: dict[str, Any] = {"max_output": max_output, "max_memory": max_memory}
        with _files.open(source, threads=threads, **limits) as stream:
            header = read_header(stream)
            _check_limit("output size", stream.tell() + header.nbytes, max_output)
            _check_limit("memory", header.nbytes, _files.memory_limit(max_memory))
            if start is not None and header.nbytes > _TRUSTED:
                _check_size(header, _size(source, start, limits) - stream.tell())
            return _read_elements(stream, header)


def _check_limit(name: str, needed: int, allowed: int | None) -> None:
    if allowed is not None and needed > allowed:
        raise DecodeError(f"over the {name} limit: needs {needed} bytes, and {allowed} are allowed")


def _check_size(header: Header, found: int) -> None:
    if found < header.nbytes:
        raise DecodeError(f"the array needs {header.nbytes} bytes, but the file holds only {found}")


def _size(source: IO[bytes], start: int, limits: dict[str, Any]) -> int:
    """What `source` decompresses to from `start` on, by its index. It is left where it was."""
    position = source.tell()
    source.seek(start)
    with _files.open(source, **limits) as stream:
        size = stream.seek(0, io.SEEK_END)
    source.seek(position)
    return size


def _read_elements(stream: Any, header: Header) -> Array:
    try:
        # Unlike `empty`, this keeps a string type of no length as it is.
        array: Array = np.ndarray(
            header.shape, header.dtype, order="F" if header.is_fortran else "C"
        )
    except ValueError as error:
        raise DecodeError(f"the .npy header is invalid: {error}") from None
    memory = bytes_in(array.T if header.is_fortran else array)
    # A read that fails keeps a copy of what it had, so each is short.
    starts = range(0, len(memory), _PIECE)
    _check_size(header, sum(stream.readinto(memory[start : start + _PIECE]) for start in starts))
    # This also reads the end of the frame, and checks it.
    if stream.read(1):
        raise DecodeError("more data follows the array: to read on, give acz.open to numpy.load")
    return array
