"""The bytes of whatever can be compressed."""

import contextlib
import pickle
import re
from typing import Any

import numpy as np

from ._arrays import Array, warn_if_masked

# Up to here, a copy is cheaper than an array over the same memory.
_SHORT = 4096


def as_bytes(data: Any) -> bytes | Array:
    """A bytes-like object, or an array's bytes in C order, with no long copy if they lie so."""
    if type(data) is bytes:
        return data
    if isinstance(data, np.ndarray):
        if data.dtype.hasobject:
            raise TypeError("an array of objects has no bytes to compress")
        if type(data) is np.ndarray and data.nbytes <= _SHORT:
            return data.tobytes()
        warn_if_masked(data)
        return bytes_in(np.ascontiguousarray(opaque(np.asarray(data))))
    if isinstance(data, pickle.PickleBuffer):
        # It stands for memory, which pickle puts back in the order in which it lay.
        with contextlib.suppress(BufferError):
            data = data.raw()
    view = memoryview(data)
    if holds_objects(view):
        raise TypeError("an array of objects has no bytes to compress")
    if view.nbytes <= _SHORT:
        return view.tobytes()
    return np.frombuffer(view if view.c_contiguous else view.tobytes(), np.uint8)


def bytes_in(array: Array) -> Array:
    """The memory of a C-contiguous array."""
    return array.reshape(-1).view(np.uint8) if array.nbytes else np.empty(0, np.uint8)


def opaque(array: Array) -> Array:
    """A view whose elements are copied whole. NumPy skips the padding of records."""
    return array.view(f"V{array.itemsize}") if array.dtype.names and array.itemsize else array


def holds_objects(view: memoryview) -> bool:
    """Whether it has references to Python objects, be it in a field of a record."""
    # The names of fields stand between colons.
    return "O" in view.format and "O" in re.sub(":[^:]*:", "", view.format)
