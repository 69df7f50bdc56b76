"""Decompressing into memory that the caller has."""

from typing import Any

import numpy as np

from . import _native
from ._arrays import Array
from ._buffers import as_bytes, bytes_in, holds_objects, opaque


def as_output(out: Any) -> Array:
    """A plain array over the memory of `out`, which must be fit to take any bytes."""
    try:
        view = out if isinstance(out, np.ndarray) else memoryview(out)
    except TypeError:
        raise TypeError(f"out must be an array or a buffer, not {type(out).__name__}") from None
    if view.dtype.hasobject if isinstance(view, np.ndarray) else holds_objects(view):
        raise TypeError("out must not be an array of objects")
    is_plain = isinstance(view, memoryview) and view.c_contiguous
    array = np.frombuffer(view, np.uint8) if is_plain else np.asarray(view)
    if not array.flags.writeable:
        raise ValueError("out is read-only")
    return array


def fill(out: Array, data: Any, decompressor: _native.Decompressor, is_exact: bool = False) -> int:
    """Decompresses into the start of `out`, in C order, and returns the number of bytes."""
    code = as_bytes(data)
    size = decompressor.measure(code)
    if size > out.nbytes:
        raise _native.DecodeError(
            f"out is too small: it has {out.nbytes} bytes, but the data has {size}"
        )
    if is_exact and size < out.nbytes:
        raise ValueError(f"out has {out.nbytes} bytes, but the data has {size}")
    # The native half must never hold the same memory for reading and for writing.
    if not isinstance(code, bytes) and np.may_share_memory(code, out):
        code = code.tobytes()
    if out.flags.c_contiguous:
        return decompressor.decompress_into(code, bytes_in(out))
    elements = opaque(out)
    staged = np.empty(out.shape, elements.dtype) if size == out.nbytes else elements.copy()
    size = decompressor.decompress_into(code, bytes_in(staged)[:size])
    elements[...] = staged
    return size
