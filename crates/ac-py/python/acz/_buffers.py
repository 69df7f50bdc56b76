"""The bytes of whatever can be compressed."""

import contextlib
import pickle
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
        return np.ascontiguousarray(data).reshape(-1).view(np.uint8)
    if isinstance(data, pickle.PickleBuffer):
        # It stands for memory, which pickle puts back in the order in which it lay.
        with contextlib.suppress(BufferError):
            data = data.raw()
    view = memoryview(data)
    if view.format == "O":
        raise TypeError("an array of objects has no bytes to compress")
    if view.nbytes <= _SHORT:
        return view.tobytes()
    return np.frombuffer(view if view.c_contiguous else view.tobytes(), np.uint8)
